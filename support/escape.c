#include "support/escape.h"

#include "core/utf8.h"

static const char *const markup[] = {
    [ESCAPE_TERMINAL] = "", [ESCAPE_JSON] = "\"\\", [ESCAPE_XML] = "<>&\"'",
    [ESCAPE_TAP] = "#\\",   [ESCAPE_CSV] = "\"",
};

static bool may_be_markup(uint8_t byte) {
    return (byte >= '"' && byte <= '\'') || byte == '<' || byte == '>' || byte == '\\';
}

static bool is_plain(escape_style style, uint8_t byte) {
    return byte >= 0x20 && byte < 0x7F && !(may_be_markup(byte) && strchr(markup[style], byte));
}

#define EACH_BYTE(value) (UINT64_C(0x0101010101010101) * (value))

/* Sets the top bit of some byte if any is less than `bound`, given that all are ASCII. */
static uint64_t any_below(uint64_t word, uint8_t bound) { return word - EACH_BYTE(bound); }

/* Whether eight bytes are all plain on a terminal and in JSON, which most output goes to. */
static bool is_plain_word(escape_style style, const char *text) {
    uint64_t word;
    memcpy(&word, text, sizeof word);
    uint64_t odd = (word + EACH_BYTE(1)) | word | any_below(word, ' ');
    if (style == ESCAPE_JSON)
        odd |= any_below(word ^ EACH_BYTE('"'), 1) | any_below(word ^ EACH_BYTE('\\'), 1);
    return (odd & EACH_BYTE(0x80)) == 0;
}

static size_t plain_size(escape_style style, const char *text, size_t size) {
    const size_t word = sizeof(uint64_t);
    size_t at = 0;
    if (size >= word && (style == ESCAPE_TERMINAL || style == ESCAPE_JSON)) {
        while (at + word <= size && is_plain_word(style, text + at))
            at += word;
        if (at + word > size && is_plain_word(style, text + size - word))
            return size;
    }
    while (at < size && is_plain(style, (uint8_t)text[at]))
        at++;
    return at;
}

/* Controls, line separators, direction overrides, and what XML forbids. */
static bool is_dangerous(uint32_t code) {
    return code < 0x20 || (code >= 0x7F && code <= 0x9F) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069) || code == 0xFFFE || code == 0xFFFF;
}

static void escape_markup(output *out, escape_style style, char character) {
    if (style == ESCAPE_XML)
        output_format(out, "&#%d;", character);
    else
        output_format(out, "%c%c", style == ESCAPE_CSV ? '"' : '\\', character);
}

static void escape_code(output *out, escape_style style, uint32_t code) {
    if (code == '\n' && style == ESCAPE_XML)
        output_char(out, '\n');
    else if (code == '\n' && style == ESCAPE_JSON)
        output_text(out, "\\n");
    else if (style == ESCAPE_JSON || code > 0xFF)
        output_format(out, "\\u%04x", code);
    else
        output_format(out, "\\x%02X", code);
}

/* Writes the character at `text`, which is not plain, and returns its size. */
static size_t escape_one(output *out, escape_style style, const char *text, size_t size) {
    uint32_t code;
    const size_t length = bp_utf8_decode(text, size, &code);
    if (length == 0) {
        output_format(out, style == ESCAPE_JSON ? "\\\\x%02X" : "\\x%02X", (uint8_t)text[0]);
        return 1;
    }
    if (is_dangerous(code))
        escape_code(out, style, code);
    else if (code < 0x80)
        escape_markup(out, style, text[0]);
    else
        output_bytes(out, text, length);
    return length;
}

void output_escaped_bytes(output *out, escape_style style, const char *text, size_t size) {
    size_t at = 0;
    while (at < size) {
        const size_t plain = plain_size(style, text + at, size - at);
        output_bytes(out, text + at, plain);
        at += plain;
        if (at < size)
            at += escape_one(out, style, text + at, size - at);
    }
}

void output_json_string(output *out, const char *text) {
    output_char(out, '"');
    output_escaped(out, ESCAPE_JSON, text);
    output_char(out, '"');
}

void output_row(output *out, const char *const *cells, size_t count) {
    for (size_t i = 0; i < count; i++) {
        output_escaped(out, ESCAPE_TERMINAL, cells[i]);
        output_char(out, i + 1 < count ? '\t' : '\n');
    }
}
