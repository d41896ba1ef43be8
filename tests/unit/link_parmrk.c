#include "link/serial/parmrk.h"
#include "tests/unit/harness.h"

/* Decodes in reads of `step` bytes, and writes "41 ^07 !42 _00" for ninth, parity and break. */
static const char *decoded(const char *hex, bool ninth_bit, size_t step) {
    static const char *const signs[] = {
        [0] = "", [BP_MARK_NINTH] = "^", [BP_MARK_PARITY] = "!", [BP_MARK_BREAK] = "_"};
    static char buffer[256];
    bp_text text = bp_text_in(buffer, sizeof buffer);
    const hex_bytes input = from_hex(hex);
    parmrk_decoder decoder = {.ninth_bit = ninth_bit};
    for (size_t at = 0; at < input.size; at += step) {
        uint8_t bytes[64];
        uint8_t marks[64];
        const size_t size = step < input.size - at ? step : input.size - at;
        const size_t count = parmrk_decode(&decoder, input.bytes + at, size, bytes, marks);
        assert_in_range(count, 0, size + 1);
        for (size_t i = 0; i < count; i++)
            bp_text_add(&text, "%s%s%02X", text.size > 0 ? " " : "", signs[marks[i]], bytes[i]);
    }
    return buffer;
}

static void assert_decodes(const char *hex, bool ninth_bit, const char *expected) {
    for (size_t step = 1; step <= from_hex(hex).size; step++)
        assert_string_equal(decoded(hex, ninth_bit, step), expected);
}

TEST(parmrk_halves_a_doubled_ff_however_the_reads_are_cut) {
    assert_decodes("01 FF FF 00 FF FF FF FF 02", false, "01 FF 00 FF FF 02");
}

TEST(parmrk_marks_parity_errors_and_breaks) {
    assert_decodes("41 FF 00 42 FF 00 FF FF 00 00 43", false, "41 !42 !FF _00 43");
}

TEST(parmrk_reads_an_error_under_space_parity_as_the_ninth_bit) {
    assert_decodes("FF 00 01 20 85 FF FF FF FF 50 BA FF 00 00", true, "^01 20 85 FF FF 50 BA ^00");
}

TEST(parmrk_loses_nothing_of_an_ff_that_was_never_escaped) {
    assert_decodes("FF 41 FF FF", false, "FF 41 FF");
}
