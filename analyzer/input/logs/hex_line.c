#include "analyzer/input/logs/log_line.h"
#include <ctype.h>
#include <strings.h>

enum { LONGEST_QUOTE = 24 };

size_t count_hex_digits(const char *text) {
    size_t digits = 0;
    while (isxdigit((uint8_t)text[digits]))
        digits++;
    return digits;
}

static uint32_t digit_value(char digit) { return (uint32_t)(digit & 0x0F) + (digit > '9' ? 9 : 0); }

uint64_t hex_value(const char *text, size_t digits) {
    uint64_t value = 0;
    for (size_t i = 0; i < digits; i++)
        value = value << 4 | digit_value(text[i]);
    return value;
}

void write_hex_pairs(bp_writer *out, const char *text, size_t digits) {
    for (size_t i = 0; i + 1 < digits; i += 2)
        bp_write_u8(out, digit_value(text[i]) << 4 | digit_value(text[i + 1]));
}

bool fail_at_word(failure *why, const char *text, const char *expected) {
    const size_t size = strcspn(text, " \t");
    if (size == 0)
        return FAIL(why, "expected %s", expected);
    return FAIL(why, "'%.*s%s': expected %s", size < LONGEST_QUOTE ? (int)size : LONGEST_QUOTE,
                text, size > LONGEST_QUOTE ? "..." : "", expected);
}

static bool is_separator(char character) {
    static const bool separators[256] = {
        [' '] = true, ['\t'] = true, [','] = true,  [';'] = true, [':'] = true, ['-'] = true,
        ['|'] = true, ['"'] = true,  ['\''] = true, ['{'] = true, ['}'] = true};
    return separators[(uint8_t)character];
}

static bool starts_with_arrow(const char *text) { return text[0] == '-' && text[1] == '>'; }

static const char *skip_separators(const char *text) {
    while (is_separator(*text) && !starts_with_arrow(text))
        text++;
    return text;
}

static bool is_at_end(const char *text) {
    return text[0] == '\0' || text[0] == '#' || (text[0] == '/' && text[1] == '/');
}

static bool ends_word(const char *text) { return is_at_end(text) || is_separator(*text); }

static bp_side read_direction(const char **cursor) {
    const char *at = skip_separators(*cursor);
    const bool is_bracketed = *at == '[';
    at += is_bracketed || starts_with_arrow(at);
    bp_side from = BP_UNKNOWN_SIDE;
    if (*at == '>' || *at == '<') {
        from = *at == '>' ? BP_CONTROLLER : BP_DEVICE;
        at += strspn(at, *at == '>' ? ">" : "<");
    } else if (strncasecmp(at, "TX", 2) == 0 || strncasecmp(at, "RX", 2) == 0) {
        from = toupper((uint8_t)*at) == 'T' ? BP_CONTROLLER : BP_DEVICE;
        at += 2;
    }
    if (from == BP_UNKNOWN_SIDE || (is_bracketed && *at++ != ']'))
        return BP_UNKNOWN_SIDE;
    *cursor = at;
    return from;
}

/* "10,02" is a time before other words of a timed log, and two bytes anywhere else. */
static bool is_a_list_of_bytes(const char *start, const char *end, bool is_untimed) {
    const size_t before = count_hex_digits(start);
    if (start[before] != ',' || before < 2 || before > 3)
        return false;
    const size_t after = (size_t)(end - start) - before - 1;
    if (after < 2 || after > 3 || (after == 3 && start[before + 1] > '1'))
        return false;
    return is_untimed || *end == ',' || is_at_end(skip_blanks(end));
}

static void read_time(const char **cursor, bool is_untimed, log_line *line) {
    const char *start = *cursor + strspn(*cursor, " \t\"");
    const char *end = start;
    if (!read_log_time(&end, &line->time))
        return;
    const char *next = end;
    if (read_direction(&next) == BP_UNKNOWN_SIDE &&
        (!line->time.is_marked || is_a_list_of_bytes(start, end, is_untimed) ||
         !(ends_word(end) || end[-1] == ')' || end[-1] == ']')))
        return;
    line->has_time = true;
    *cursor = end;
}

static size_t prefix_size(const char *text) {
    return (text[0] == '0' || text[0] == '\\') && (text[1] == 'x' || text[1] == 'X') ? 2 : 0;
}

/* Three digits are a ninth bit and a byte, except in an assembler's 0FFh. */
static bool take_nine_bits(const char *digits, bool has_suffix, log_line *line) {
    if (digits[0] > '1')
        return false;
    line->has_ninth_bits |= !(has_suffix && digits[0] == '0');
    line->marks[line->data.size] = digits[0] == '1' ? BP_MARK_NINTH : 0;
    write_hex_pairs(&line->data, digits + 1, 2);
    return true;
}

static bool read_word(const char **cursor, log_line *line, failure *why) {
    const char *word = *cursor;
    const char *digits = word + prefix_size(word);
    size_t count = count_hex_digits(digits);
    count -= count > 1 && digits > word && prefix_size(digits + count - 1) > 0;
    const bool has_suffix = count > 0 && (digits[count] == 'h' || digits[count] == 'H');
    *cursor = digits + count + has_suffix;
    if (count == 0 || !(ends_word(*cursor) || prefix_size(*cursor) > 0))
        return fail_at_word(why, word, "bytes in hexadecimal");
    if (count == 3)
        return take_nine_bits(digits, has_suffix, line) ||
               fail_at_word(why, word, "a byte, or a ninth bit and a byte up to 1FF");
    if (count == 1 && (digits > word || has_suffix))
        bp_write_u8(&line->data, (uint32_t)hex_value(digits, 1));
    else if (count % 2 != 0)
        return fail_at_word(why, word, "two digits for each byte");
    write_hex_pairs(&line->data, digits, count);
    return true;
}

/* Nearly all of a long log is spelled "04 01 33", so that is read without further ado. */
static const char *read_plain_bytes(const char *text, bp_writer *out) {
    while (text[0] == ' ' && isxdigit((uint8_t)text[1]) && isxdigit((uint8_t)text[2]) &&
           (text[3] == ' ' || text[3] == '\0')) {
        write_hex_pairs(out, text + 1, 2);
        text += 3;
    }
    return text;
}

bool parse_hex_line(const char *text, bool is_untimed, log_line *line, failure *why) {
    const char *date = skip_blanks(text);
    bp_time midnight;
    line->from = read_direction(&text);
    text += line->from != BP_UNKNOWN_SIDE && *text == ':';
    read_time(&text, is_untimed, line);
    if (!line->has_time && read_log_date(&date, &midnight))
        return FAIL(why, "a date without a time of day");
    if (line->from == BP_UNKNOWN_SIDE)
        line->from = read_direction(&text);
    while (!is_at_end(text = skip_separators(read_plain_bytes(text, &line->data))))
        if (!read_word(&text, line, why))
            return false;
    return true;
}

bool looks_like_a_title(const char *text) {
    size_t words = 0;
    size_t bytes = 0;
    for (text = skip_separators(text); *text != '\0'; text = skip_separators(text)) {
        const char *word = text;
        log_time time;
        bp_time midnight;
        if (read_log_date(&text, &midnight))
            words++;
        else if ((read_log_time(&text, &time) && time.is_marked) ||
                 (text = word, read_direction(&text) != BP_UNKNOWN_SIDE))
            continue;
        if (text > word)
            continue;
        for (text++; *text != '\0' && !is_separator(*text);)
            text++;
        const size_t digits = count_hex_digits(word + prefix_size(word));
        *(digits >= 2 && (digits > 3 || text - word <= 4) ? &bytes : &words) += 1;
    }
    return words >= bytes;
}
