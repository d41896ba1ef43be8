#include "analyzer/input/logs/log_time.h"

#include <string.h>
#include <time.h>

#define DAY (86400 * BP_SECOND)
#define MOST_SECONDS INT64_C(0xFFFFFFFF) /* what a pcap can hold */

static bool is_digit(char character) { return character >= '0' && character <= '9'; }

static bool take(const char **at, char wanted) {
    const bool is_there = **at == wanted;
    *at += is_there;
    return is_there;
}

static bool read_number(const char **at, int64_t most, int64_t *number) {
    const char *start = *at;
    for (*number = 0; is_digit(**at) && *number <= most; (*at)++)
        *number = *number * 10 + (**at - '0');
    return *at > start && *number <= most;
}

static bool read_three(const char **at, char separator, const int64_t most[3], int64_t parts[3]) {
    return read_number(at, most[0], &parts[0]) && take(at, separator) &&
           read_number(at, most[1], &parts[1]) && take(at, separator) &&
           read_number(at, most[2], &parts[2]);
}

static bool read_date_as(const char **cursor, char separator, size_t year_at, bp_time *midnight) {
    const int64_t most[3] = {year_at == 0 ? 2105 : 31, 12, year_at == 0 ? 31 : 2105};
    const char *at = *cursor;
    int64_t parts[3];
    if (!read_three(&at, separator, most, parts) || parts[year_at] < 1970 || parts[1] == 0 ||
        parts[2 - year_at] == 0)
        return false;
    struct tm date = {.tm_year = (int)parts[year_at] - 1900,
                      .tm_mon = (int)parts[1] - 1,
                      .tm_mday = (int)parts[2 - year_at]};
    *midnight = timegm(&date) * BP_SECOND;
    *cursor = at;
    return true;
}

bool read_log_date(const char **cursor, bp_time *midnight) {
    const size_t size = strspn(*cursor, "0123456789-/.");
    if (size < sizeof "1.1.1970" - 1)
        return false;
    return read_date_as(cursor, '-', 0, midnight) || read_date_as(cursor, '/', 0, midnight) ||
           read_date_as(cursor, '.', 2, midnight);
}

static bool read_clock(const char **cursor, int64_t *seconds) {
    const char *at = *cursor;
    int64_t parts[3];
    if (!read_three(&at, ':', (const int64_t[]){99, 59, 60}, parts))
        return false;
    *seconds = parts[0] * 3600 + parts[1] * 60 + parts[2];
    *cursor = at;
    return true;
}

static bool read_fraction(const char **at, bp_time *time) {
    if ((**at != '.' && **at != ',') || !is_digit((*at)[1]))
        return false;
    bp_time weight = BP_SECOND;
    for ((*at)++; is_digit(**at); (*at)++) {
        weight /= 10;
        *time += weight * (**at - '0');
    }
    return true;
}

/* Spreadsheets and scripts write small times as 1.25E-02. */
static void read_exponent(const char **cursor, bp_time *time) {
    const char *at = *cursor;
    int64_t exponent;
    if (!take(&at, 'e') && !take(&at, 'E'))
        return;
    const bool is_negative = take(&at, '-');
    if (!(is_negative || take(&at, '+')) || !read_number(&at, 18, &exponent))
        return;
    bp_time scaled = *time;
    for (; exponent > 0 && (is_negative || scaled <= MOST_SECONDS * (BP_SECOND / 10)); exponent--)
        scaled = is_negative ? scaled / 10 : scaled * 10;
    if (exponent == 0) {
        *time = scaled;
        *cursor = at;
    }
}

static bool read_bare_time(const char **at, log_time *time) {
    int64_t seconds = 0;
    const bool has_date = read_log_date(at, &time->time);
    while (has_date && (**at == ' ' || **at == '\t' || **at == 'T'))
        (*at)++;
    const bool has_clock = read_clock(at, &seconds);
    if (!has_clock && (has_date || !read_number(at, MOST_SECONDS, &seconds)))
        return false;
    time->time += seconds * BP_SECOND;
    time->is_time_of_day = has_clock && !has_date;
    time->is_marked = read_fraction(at, &time->time) || has_date;
    if (!has_clock)
        read_exponent(at, &time->time);
    (void)take(at, has_date ? 'Z' : 's');
    return true;
}

bool read_log_time(const char **cursor, log_time *time) {
    const char *at = *cursor;
    const char closing = (char)(take(&at, '(') ? ')' : take(&at, '[') ? ']' : '\0');
    *time = (log_time){0};
    while (closing != '\0' && *at == ' ')
        at++;
    (void)take(&at, '+');
    if (!read_bare_time(&at, time) || (closing != '\0' && !take(&at, closing)))
        return false;
    time->is_marked |= closing != '\0';
    *cursor = at;
    return true;
}

void log_clock_set(log_clock *clock, const log_time *time) {
    if (time->is_time_of_day && clock->now - (time->time + clock->days) > DAY / 2 &&
        clock->days < BP_TIME_MAX / 2)
        clock->days += DAY;
    clock->now = time->time + (time->is_time_of_day ? clock->days : 0);
}
