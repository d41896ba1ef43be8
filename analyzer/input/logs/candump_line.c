/* candump writes "(1.5) can0 416#004B" to a log and "(1.5) can0 416 [2] 00 4B" to a screen. */
#include "analyzer/input/logs/log_line.h"
#include "core/words.h"
#include "support/traffic/can_frame.h"

#include <ctype.h>

enum { STANDARD_DIGITS = 3, EXTENDED_DIGITS = 8, CLASSIC_DATA = 8 };

static bool read_identifier(const char **cursor, uint32_t *word, failure *why) {
    const char *text = skip_blanks(*cursor);
    const size_t digits = count_hex_digits(text);
    *word = (uint32_t)hex_value(text, digits <= EXTENDED_DIGITS ? digits : 0);
    if (digits != EXTENDED_DIGITS && (digits != STANDARD_DIGITS || *word > CAN_LAST_STANDARD_ID))
        return fail_at_word(why, text, "a CAN identifier of 3 digits, up to 7FF, or of 8");
    if (digits == EXTENDED_DIGITS && !(*word & CAN_ERROR))
        *word |= CAN_EXTENDED;
    *cursor = text + digits;
    return true;
}

/* A direction or a comment may follow the frame. */
static bool ends_cleanly(const char *text, failure *why) {
    const char *rest = skip_blanks(text);
    if (rest > text && (*rest == 'R' || *rest == 'T'))
        rest = skip_blanks(rest + 1);
    return *rest == '\0' || (rest > text && *rest == '#') ||
           fail_at_word(why, rest, "data bytes of two digits each, and then the line's end");
}

static bool read_logged(const char *text, uint32_t word, log_line *line, failure *why) {
    const bool is_fd = text[0] == '#' && isxdigit((uint8_t)text[1]);
    const bool is_remote = toupper((uint8_t)text[0]) == 'R';
    write_can_identifier(&line->data, word | (is_remote ? CAN_REMOTE : 0), is_fd);
    text += is_fd ? 2 : is_remote ? 1 + (isdigit((uint8_t)text[1]) != 0) : 0;
    size_t size = 0;
    for (; !is_remote && isxdigit((uint8_t)text[0]) && isxdigit((uint8_t)text[1]); size++) {
        write_hex_pairs(&line->data, text, 2);
        text += 2 + (text[2] == '.');
    }
    if (size > (is_fd ? CAN_MAX_DATA : CLASSIC_DATA))
        return FAIL(why, "%zu data bytes are more than a CAN frame holds", size);
    return ends_cleanly(text + (text[0] == '_' && isxdigit((uint8_t)text[1]) ? 2 : 0), why);
}

static bool read_shown(const char *text, uint32_t word, log_line *line, failure *why) {
    const bp_word length = {text + 1, strcspn(text + 1, "]")};
    int64_t size;
    if (length.start[length.size] != ']' || !bp_word_number(length, 0, CAN_MAX_DATA, &size))
        return fail_at_word(why, text, "a length such as [8]");
    text = skip_blanks(length.start + length.size + 1);
    const bool is_remote = strncmp(text, "remote", strlen("remote")) == 0;
    write_can_identifier(&line->data, word | (is_remote ? CAN_REMOTE : 0), length.size > 1);
    for (int64_t i = 0; i < size && !is_remote; i++, text = skip_blanks(text + 2)) {
        if (count_hex_digits(text) != 2)
            return fail_at_word(why, text, "as many data bytes as the length says");
        write_hex_pairs(&line->data, text, 2);
    }
    return count_hex_digits(text) != 2 || FAIL(why, "more data bytes than the length says");
}

/* candump -x adds "RX - -" after the interface. */
static const char *skip_direction(const char *text) {
    const char *after = text;
    const bp_word direction = bp_next_word(&after);
    if (!bp_word_is(direction, "RX") && !bp_word_is(direction, "TX"))
        return text;
    (void)bp_next_word(&after);
    (void)bp_next_word(&after);
    return after;
}

bool parse_candump_line(const char *text, log_line *line, failure *why) {
    text = skip_blanks(text);
    line->tells_of_loss = strncmp(text, "DROPCOUNT:", strlen("DROPCOUNT:")) == 0;
    if (line->tells_of_loss)
        return true;
    line->has_time = *text == '(';
    if (line->has_time && !read_log_time(&text, &line->time))
        return fail_at_word(why, text, "a time such as (1469480289.845000)");
    const bp_word bus = bp_next_word(&text);
    if (bus.size == 0 || bus.size >= sizeof line->bus || !isalpha((uint8_t)bus.start[0]))
        return fail_at_word(why, bus.start, "an interface such as can0");
    memcpy(line->bus, bus.start, bus.size);
    line->bus[bus.size] = '\0';
    uint32_t word;
    text = skip_direction(text);
    if (!read_identifier(&text, &word, why))
        return false;
    if (*text == '#')
        return read_logged(text + 1, word, line, why);
    if (*skip_blanks(text) == '[')
        return read_shown(skip_blanks(text), word, line, why);
    return fail_at_word(why, skip_blanks(text), "# and the data after the identifier");
}
