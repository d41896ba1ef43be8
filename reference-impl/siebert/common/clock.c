#include "siebert/common/clock.h"

enum { DAY = 86400, CENTURY = 36525, LEAP_CYCLE = 1461, SATURDAY = 5 };

/* Without the time of day, midnight may come at any moment. */
#define DATE_LASTS (60 * BP_SECOND)

static uint32_t day_of(bp_sx_pairs date) {
    uint32_t day = date.third * 365 + (date.third + 3) / 4 + date.first - 1;
    for (unsigned month = 1; month < date.second; month++)
        day += bp_sx_days_in_month(month, date.third);
    return day;
}

static bp_sx_pairs date_of(uint32_t day) {
    bp_sx_pairs date = {.first = day % LEAP_CYCLE + 1, .second = 1, .third = day / LEAP_CYCLE * 4};
    while (date.first > bp_sx_days_in_month(date.second, date.third)) {
        date.first -= bp_sx_days_in_month(date.second, date.third);
        date.third += date.second / 12;
        date.second = date.second % 12 + 1;
    }
    return date;
}

/* Siebert, SX602 Profibus operating instructions 3.0, 6 "Inserting time/date": the clock runs on,
 * with date and weekday.
 * Assumed: the year 2000 follows 2099. */
static void run_until(bp_sx_clock *clock, bp_time now) {
    const int64_t seconds = now > clock->at ? (now - clock->at) / BP_SECOND : 0;
    const int64_t days = (clock->second + seconds) / DAY;
    if (!clock->knows_time && now - clock->at > DATE_LASTS)
        clock->knows_date = clock->knows_weekday = false;
    clock->at += seconds * BP_SECOND;
    if (!clock->knows_time)
        return;
    clock->second = (uint32_t)((clock->second + seconds) % DAY);
    clock->day = (uint32_t)((clock->day + days) % CENTURY);
    clock->weekday = (uint32_t)((clock->weekday + days) % 7);
}

/* SX602 Profibus, 7 "Time/date"; Siebert, SX602 DeviceNet Bedienungsanleitung, 5 "Uhrzeit/Datum
 * stellen": setting the time leaves the date alone, and the reverse. */
void bp_sx_set_time(bp_sx_clock *clock, bp_time now, bp_sx_pairs time) {
    run_until(clock, now);
    clock->at = now;
    clock->second = (time.first * 60 + time.second) * 60 + time.third;
    clock->knows_time = true;
}

void bp_sx_set_date(bp_sx_clock *clock, bp_time now, bp_sx_pairs date, bool with_weekday) {
    run_until(clock, now);
    clock->day = day_of(date);
    clock->knows_date = true;
    if (with_weekday)
        bp_sx_set_weekday(clock, now, (clock->day + SATURDAY) % 7 + 1);
}

void bp_sx_set_weekday(bp_sx_clock *clock, bp_time now, uint32_t weekday) {
    run_until(clock, now);
    clock->weekday = weekday - 1;
    clock->knows_weekday = true;
}

static void spell_pair(bp_text *text, bool known, unsigned value) {
    if (known)
        bp_text_add(text, "%02u", value);
    else
        bp_text_add(text, "%c%c", BP_SX_UNKNOWN_DIGIT, BP_SX_UNKNOWN_DIGIT);
}

/* SX602 Profibus, 7 "Language": two letters, in German, French or English.
 * Assumed (rule siebert.weekday-names): they are the first two of the day's name. */
static void spell_weekday(const bp_sx_clock *clock, bp_sx_language language, bp_text *text) {
    static const char *const names[] = {"MoDiMiDoFrSaSo", "LuMaMeJeVeSaDi", "MoTuWeThFrSaSu"};
    if (clock->knows_weekday && language != BP_SX_UNKNOWN_LANGUAGE)
        bp_text_append(text, names[language] + 2 * (size_t)clock->weekday, 2);
    else
        spell_pair(text, false, 0);
}

void bp_sx_clock_spell(const bp_sx_clock *clock, bp_time now, bp_sx_language language,
                       const char *pattern, bp_text *text) {
    bp_sx_clock read = *clock;
    run_until(&read, now);
    const bp_sx_pairs date = date_of(read.day);
    for (; *pattern != '\0'; pattern++) {
        if (*pattern == 'h')
            spell_pair(text, read.knows_time, read.second / 3600);
        else if (*pattern == 'm')
            spell_pair(text, read.knows_time, read.second / 60 % 60);
        else if (*pattern == 's')
            spell_pair(text, read.knows_time, read.second % 60);
        else if (*pattern == 'D')
            spell_pair(text, read.knows_date, date.first);
        else if (*pattern == 'M')
            spell_pair(text, read.knows_date, date.second);
        else if (*pattern == 'C')
            spell_pair(text, read.knows_date, 20);
        else if (*pattern == 'Y')
            spell_pair(text, read.knows_date, date.third);
        else if (*pattern == 'W')
            spell_weekday(&read, language, text);
        else
            bp_text_append(text, pattern, 1);
    }
}
