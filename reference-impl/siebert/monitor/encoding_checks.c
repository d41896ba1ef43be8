#include "siebert/monitor/encoding_checks.h"

#include "core/reader.h"
#include "core/utf8.h"
#include "siebert/codec/charset.h"

enum { FIRST_HIGH = 0x80, FIRST_LATIN1 = 0xA0, FIRST_LATIN1_LETTER = 0xC0 };

static void advise(const bp_sx_dialect *dialect, const char *encoding, const uint8_t *codes,
                   size_t size, uint32_t meant, bp_text *why) {
    bp_text_add(why, "this looks like %s: ", encoding);
    bp_text_hex(why, codes, size);
    bp_text_add(why, " shows as \"");
    bp_sx_decode_text(dialect, codes, size, why);
    bp_text_add(why, "\"; for \"");
    bp_text_character(why, meant);
    const int32_t code = bp_sx_code_of(dialect, meant);
    if (code >= 0)
        bp_text_add(why, "\" send %02X", (unsigned)code);
    else
        bp_text_add(why, "\" the display has no code");
}

/* A Cyrillic capital before Ё or € is valid UTF-8 by chance, so a two-byte form counts only if
 * the display has the character, or has no shape for the second byte. */
static bool likely_meant(const bp_sx_dialect *dialect, uint32_t unicode, size_t length,
                         uint8_t last) {
    enum { CYRILLIC_YO = 0xBF };
    return length > 2 || bp_sx_glyphs[last].unicode == 0 || bp_sx_code_of(dialect, unicode) >= 0 ||
           (last != CYRILLIC_YO && last != FIRST_HIGH);
}

static bool looks_like_utf8(const bp_sx_dialect *dialect, const uint8_t *codes, size_t size,
                            bp_text *why) {
    size_t first = 0;
    size_t first_length = 0;
    uint32_t meant = 0;
    for (size_t at = 0, length; at < size; at += length) {
        uint32_t unicode = 0;
        length = bp_utf8_decode((const char *)codes + at, size - at, &unicode);
        if (length == 0)
            return false;
        if (length > 1 && first_length == 0 &&
            likely_meant(dialect, unicode, length, codes[at + length - 1])) {
            first = at;
            first_length = length;
            meant = unicode;
        }
    }
    if (first_length > 0)
        advise(dialect, "UTF-8", codes + first, first_length, meant, why);
    return first_length > 0;
}

static bool is_small_letter(uint8_t code) { return code >= 'a' && code <= 'z'; }

static bool is_letter(uint8_t code) { return is_small_letter(code | 0x20); }

/* ß, µ, Ω, ± and ° stand beside letters on purpose. */
static bool belongs_beside_letters(uint8_t code) {
    return code == 0xE1 || code == 0xE6 || code == 0xEA || code == 0xF1 || code == 0xF8;
}

/* Latin-1 has the character where the display has none, or an accented letter inside a word
 * where the display has a Greek or Cyrillic one or a symbol. */
static bool is_latin1(const bp_sx_dialect *dialect, uint8_t before, uint8_t code, uint8_t after) {
    if (code < FIRST_LATIN1 || bp_sx_code_of(dialect, code) < 0)
        return false;
    if (bp_sx_glyphs[code].unicode == 0)
        return true;
    const bool in_word = is_small_letter(before) || is_small_letter(after) ||
                         (is_letter(before) && is_letter(after));
    return code >= FIRST_LATIN1_LETTER && in_word && !belongs_beside_letters(code);
}

bool bp_sx_misencoded(const bp_sx_dialect *dialect, const uint8_t *codes, size_t size,
                      bp_text *why) {
    uint8_t all = 0;
    for (size_t i = 0; i < size; i++)
        all |= codes[i];
    if (all < FIRST_HIGH)
        return false;
    if (looks_like_utf8(dialect, codes, size, why))
        return true;
    bp_reader reader = bp_reader_of(codes, size);
    for (uint8_t before = 0, code; bp_remaining(&reader) > 0; before = code) {
        code = bp_read_u8(&reader);
        if (is_latin1(dialect, before, code, bp_peek(&reader, 0))) {
            advise(dialect, "Latin-1", &code, 1, code, why);
            return true;
        }
    }
    return false;
}

static bool is_reserved(uint8_t code) {
    return code == 0xA8 || (code >= 0xB3 && code <= 0xBA) || code == 0xF4 || code == 0xF5;
}

bool bp_sx_has_reserved(const bp_sx_dialect *dialect, const uint8_t *codes, size_t size,
                        bp_text *why) {
    for (size_t i = 0; i < size; i++) {
        const uint8_t code = codes[i];
        if (code >= ' ' && code < FIRST_HIGH)
            continue;
        const bool control = code < ' ' && dialect->has_symbols && bp_sx_glyphs[code].unicode == 0;
        if (control || is_reserved(code)) {
            bp_text_add(why, "offset %zu: %02X is a %s code, with no character to show", i,
                        (unsigned)code, control ? "control" : "reserved");
            return true;
        }
    }
    return false;
}
