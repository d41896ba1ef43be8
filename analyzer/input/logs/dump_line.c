#include "analyzer/input/logs/log_line.h"

#include <ctype.h>

enum { FEWEST_OFFSET_DIGITS = 4, MOST_OFFSET_DIGITS = 16, XXD_OFFSET_DIGITS = 7 };

/* An offset is told from data by a colon, by a column of text, or by being zero before single
 * bytes. Plain hexdump's and od's odd number of digits fails in any reading. */
bool starts_a_dump(const char *text) {
    text = skip_blanks(text);
    const size_t digits = count_hex_digits(text);
    const char *after = text + digits;
    if (digits < FEWEST_OFFSET_DIGITS || digits > MOST_OFFSET_DIGITS)
        return false;
    if (*after == ':')
        return is_blank(after[1]) && (digits >= XXD_OFFSET_DIGITS || hex_value(text, digits) == 0);
    if (!is_blank(*after))
        return false;
    if (hex_value(text, digits) == 0 && digits == XXD_OFFSET_DIGITS)
        return true;
    return count_hex_digits(skip_blanks(after)) == 2 &&
           (hex_value(text, digits) == 0 || (digits == 8 && strchr(after, '|')));
}

/* The column of text shows bytes in their true order, which xxd -e does not. */
static bool agrees_with_text(const log_line *line, const char *rest) {
    const char *column = skip_blanks(rest);
    for (size_t i = 0; i < line->data.size && *column != '\0'; i++) {
        const uint8_t byte = line->data.bytes[i];
        if (byte == ' ')
            continue;
        if (*column != (isgraph(byte) ? (char)byte : '.'))
            return false;
        column = skip_blanks(column + 1);
    }
    return true;
}

/* The text follows a wider space than any between bytes, or a bar. */
static bool starts_text(const char *blanks, const char *word, bool has_colon, size_t count) {
    const ptrdiff_t widest = !has_colon && count == 8 ? 2 : 1;
    return *word == '\0' || (count > 0 && (*word == '|' || *word == '>' || word - blanks > widest));
}

static bool read_bytes(const char *text, bool has_colon, log_line *line, failure *why) {
    bool has_groups = false;
    for (;;) {
        const char *word = skip_blanks(text);
        if (starts_text(text, word, has_colon, line->data.size))
            break;
        const size_t digits = count_hex_digits(word);
        text = word + digits;
        if (digits == 0 || digits % 2 != 0 || !(is_blank(*text) || *text == '\0'))
            return fail_at_word(why, word, "bytes in hexadecimal");
        has_groups |= digits > 2;
        write_hex_pairs(&line->data, word, digits);
    }
    if (has_groups && !(has_colon && agrees_with_text(line, text)))
        return FAIL(why, "this dump seems to hold words with their bytes swapped; make it with "
                         "plain xxd or hexdump -C");
    return true;
}

bool parse_dump_line(const char *text, log_line *line, failure *why) {
    text = skip_blanks(text);
    line->repeats = *text == '*' && *skip_blanks(text + 1) == '\0';
    if (line->repeats)
        return true;
    const size_t digits = count_hex_digits(text);
    const bool has_colon = text[digits] == ':';
    if (digits < FEWEST_OFFSET_DIGITS || digits > MOST_OFFSET_DIGITS ||
        !(has_colon || is_blank(text[digits]) || text[digits] == '\0'))
        return fail_at_word(why, text, "an offset, as in the lines before");
    line->offset = hex_value(text, digits);
    return read_bytes(text + digits + has_colon, has_colon, line, why);
}
