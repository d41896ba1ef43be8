/* The typed codec, through the public header alone. */
#include "tests/unit/harness.h"

#include <busproof/siebert.h>
#include <string.h>

static void assert_tokens(const bp_sx_dialect *dialect, const char *telegram,
                          const bp_sx_token *expected, size_t count) {
    const uint8_t *codes = (const uint8_t *)telegram;
    bp_sx_token token = {0};
    for (size_t i = 0; i < count; i++) {
        assert_true(
            bp_sx_decode_token(dialect, codes, strlen(telegram), expected[i].offset, &token));
        assert_int_equal(token.operation, expected[i].operation);
        assert_int_equal(token.value, expected[i].value);
        assert_int_equal(token.offset, expected[i].offset);
        assert_int_equal(token.length, expected[i].length);
    }
    assert_false(bp_sx_decode_token(dialect, codes, strlen(telegram), strlen(telegram), &token));
    assert_false(bp_sx_decode_token(dialect, codes, strlen(telegram), SIZE_MAX, &token));
}

/* SX602 DP, chapter 6, "Inserting variables". */
TEST(siebert_codec_cuts_the_manual_s_text_mask_into_tokens) {
    static const bp_sx_token mask[] = {
        {BP_SX_FONT, BP_SX_NORMAL_FONT, 0, 3}, {BP_SX_TEXT, 0, 3, 6},
        {BP_SX_PLACEHOLDER, 0, 9, 3},          {BP_SX_PLACEHOLDER, 0, 12, 3},
        {BP_SX_PLACEHOLDER, 0, 15, 3},         {BP_SX_TEXT, 0, 18, 3}};
    static const bp_sx_token fill[] = {{BP_SX_FILL, 0, 0, 3}, {BP_SX_TEXT, 0, 3, 3}};
    assert_tokens(bp_sx_dialect_sx602_dp(), "$M1Temp. $VS$VS$VS \370C", mask, BP_COUNT(mask));
    assert_tokens(bp_sx_dialect_sx602_dp(), "$VE172", fill, BP_COUNT(fill));
}

TEST(siebert_codec_reads_a_bar_as_each_manual_writes_it) {
    assert_tokens(bp_sx_dialect_sx402(), "$G040", &(bp_sx_token){BP_SX_BAR, 40, 0, 5}, 1);
    assert_tokens(bp_sx_dialect_sx602_dn(), "$G0040", &(bp_sx_token){BP_SX_BAR, 40, 0, 6}, 1);
    assert_tokens(bp_sx_dialect_sx602_dn(), "$G040", &(bp_sx_token){BP_SX_FAULTY, 0, 0, 5}, 1);
    assert_tokens(bp_sx_dialect_sx402(), "$", &(bp_sx_token){BP_SX_FAULTY, 0, 0, 1}, 1);
}

/* SX602 DP, chapter 6, "Command table", with the examples of "Setting time/date". */
static const struct {
    const char *text;
    bp_sx_operation operation;
    uint32_t value;
} table[] = {
    {"$T7", BP_SX_STORED_TEXT, 7},
    {"$T9999", BP_SX_STORED_TEXT, 9999},
    {"$VE", BP_SX_FILL, 0},
    {"$VP0", BP_SX_POSITION, 0},
    {"$E", BP_SX_CLEAR, 0},
    {"$C", BP_SX_BREAK, 0},
    {"$F1", BP_SX_FLASH, 1},
    {"$F0", BP_SX_FLASH, 0},
    {"$Y", BP_SX_MARQUEE, 0},
    {"$M1", BP_SX_FONT, BP_SX_NORMAL_FONT},
    {"$M2", BP_SX_FONT, BP_SX_EXTENDED_FONT},
    {"$M5", BP_SX_FONT, BP_SX_USER_FONT},
    {"$A0", BP_SX_COLOUR, BP_LED_RED},
    {"$A1", BP_SX_COLOUR, BP_LED_GREEN},
    {"$A2", BP_SX_COLOUR, BP_LED_ORANGE},
    {"$VS", BP_SX_PLACEHOLDER, 0},
    {"$HA", BP_SX_CLOCK_FIELD, BP_SX_CLOCK_TIME},
    {"$HH", BP_SX_CLOCK_FIELD, BP_SX_CLOCK_HOUR},
    {"$HM", BP_SX_CLOCK_FIELD, BP_SX_CLOCK_MINUTE},
    {"$HS", BP_SX_CLOCK_FIELD, BP_SX_CLOCK_SECOND},
    {"$DA", BP_SX_CLOCK_FIELD, BP_SX_CLOCK_DATE},
    {"$DB", BP_SX_CLOCK_FIELD, BP_SX_CLOCK_SHORT_DATE},
    {"$DD", BP_SX_CLOCK_FIELD, BP_SX_CLOCK_DAY},
    {"$DM", BP_SX_CLOCK_FIELD, BP_SX_CLOCK_MONTH},
    {"$DY", BP_SX_CLOCK_FIELD, BP_SX_CLOCK_YEAR},
    {"$DZ", BP_SX_CLOCK_FIELD, BP_SX_CLOCK_SHORT_YEAR},
    {"$DW", BP_SX_CLOCK_FIELD, BP_SX_CLOCK_WEEKDAY},
    {"$G0040", BP_SX_BAR, 40},
    {"$$", BP_SX_DOLLAR, 0},
    {"$B0", BP_SX_BRIGHTNESS, BP_SX_BRIGHT},
    {"$B1", BP_SX_BRIGHTNESS, BP_SX_DIMMED},
    {"$B2", BP_SX_BRIGHTNESS, BP_SX_BLANKED},
    {"$0", BP_SX_RESTART, 0},
    {"$SH204515", BP_SX_SET_TIME, 204515},
    {"$SH000005", BP_SX_SET_TIME, 5},
    {"$SD200804", BP_SX_SET_DATE, 200804},
    {"$SW7", BP_SX_SET_WEEKDAY, 7},
    {"$RH", BP_SX_READ_TIME, 0},
    {"$RD", BP_SX_READ_DATE, 0},
};

TEST(siebert_codec_reads_and_writes_each_row_of_the_command_table) {
    const bp_sx_dialect *dialect = bp_sx_dialect_sx602_dp();
    for (size_t i = 0; i < BP_COUNT(table); i++) {
        const bp_sx_token token = {table[i].operation, table[i].value, 0, strlen(table[i].text)};
        uint8_t bytes[10] = {0};
        assert_tokens(dialect, table[i].text, &token, 1);
        assert_int_equal(
            bp_sx_encode_command(dialect, token.operation, token.value, bytes, token.length - 1),
            0);
        assert_int_equal(bytes[0], 0);
        assert_int_equal(
            bp_sx_encode_command(dialect, token.operation, token.value, bytes, token.length),
            token.length);
        assert_string_equal((const char *)bytes, table[i].text);
    }
}

static size_t encoded_size(const bp_sx_dialect *dialect, bp_sx_operation operation,
                           uint32_t value) {
    uint8_t bytes[32];
    return bp_sx_encode_command(dialect, operation, value, bytes, sizeof bytes);
}

TEST(siebert_codec_writes_no_command_that_a_manual_lacks_or_forbids) {
    const bp_sx_dialect *dn = bp_sx_dialect_sx602_dn();
    assert_int_equal(encoded_size(bp_sx_dialect_sx402(), BP_SX_BAR, 999), strlen("$G999"));
    assert_int_equal(encoded_size(bp_sx_dialect_sx402(), BP_SX_BAR, 1000), 0);
    assert_int_equal(encoded_size(dn, BP_SX_BRIGHTNESS, BP_SX_BLANKED), 0);
    assert_int_equal(encoded_size(dn, BP_SX_LINE, 1), 0);
    assert_int_equal(encoded_size(dn, BP_SX_SET_TIME, UINT32_MAX), 0);
    assert_int_equal(encoded_size(dn, BP_SX_TEXT, 0), 0);
    assert_int_equal(encoded_size(dn, (bp_sx_operation)99, 0), 0);
    assert_tokens(dn, "$M4", &(bp_sx_token){BP_SX_FORBIDDEN_FONT, 4, 0, 3}, 1);
    assert_int_equal(encoded_size(dn, BP_SX_FORBIDDEN_FONT, 4), 0);
}

TEST(siebert_codec_checks_a_whole_telegram) {
    char buffer[200];
    bp_text why = bp_text_in(buffer, sizeof buffer);
    size_t offset = 0;
    const bp_sx_dialect *sx402 = bp_sx_dialect_sx402();
    assert_true(bp_sx_check_telegram(sx402, 4, (const uint8_t *)"$L3$E", 5, &offset, &why));
    assert_string_equal(buffer, "");
    assert_false(bp_sx_check_telegram(sx402, 2, (const uint8_t *)"$L3$E", 5, &offset, &why));
    assert_false(bp_sx_check_telegram(sx402, 2, (const uint8_t *)"Off$E", 5, &offset, &why));
    assert_int_equal(offset, 3);
    assert_contains(buffer, "$E (clear) must be a telegram of its own");
}

/* SX602 DP, chapter 9: 128 is the euro sign, 129 is ü and 192 is the Cyrillic A. */
TEST(siebert_codec_turns_text_into_the_character_table_and_back) {
    const bp_sx_dialect *dialect = bp_sx_dialect_sx602_dp();
    char buffer[200];
    bp_text text = bp_text_in(buffer, sizeof buffer);
    uint8_t codes[5];
    size_t size;
    assert_true(bp_sx_encode_text(dialect, "€üА$\r", codes, sizeof codes, &size, &text));
    assert_int_equal(size, 5);
    assert_memory_equal(codes, ((const uint8_t[]){128, 129, 192, 36, 13}), 5);
    bp_sx_decode_text(dialect, codes, 4, &text);
    assert_string_equal(buffer, "€üА$");
    assert_false(bp_sx_encode_text(dialect, "123456", codes, sizeof codes, &size, &text));
    assert_int_equal(size, 5);
    assert_contains(buffer, "more than 5 bytes");
    assert_false(bp_sx_encode_text(bp_sx_dialect_sx402(), "a☺", codes, sizeof codes, &size, &text));
    assert_contains(buffer, "the SX402 has no character U+263A");
}

/* SX602 DP, chapter 6, "Handshake method" and "Data segmentation". */
TEST(siebert_codec_cuts_a_telegram_into_padded_segments_and_reads_them) {
    uint8_t outputs[6];
    bp_sx_segment segment = {true, (const uint8_t *)"$VE172\r", 7};
    assert_int_equal(bp_sx_encode_segment(&segment, outputs, sizeof outputs), 5);
    assert_memory_equal(outputs, "\1$VE17", 6);
    segment = (bp_sx_segment){false, segment.data + 5, 2};
    assert_int_equal(bp_sx_encode_segment(&segment, outputs, sizeof outputs), 2);
    assert_memory_equal(outputs, ((const uint8_t[]){0, '2', '\r', 0, 0, 0}), 6);
    assert_int_equal(bp_sx_encode_segment(&segment, NULL, 0), 0);

    static const uint8_t area[] = {0x01, 'a', 0, '\r', 0, 0};
    assert_true(bp_sx_decode_segment(area, sizeof area, &segment));
    assert_true(segment.tx);
    assert_ptr_equal(segment.data, area + 1);
    assert_int_equal(segment.size, 3);
    assert_false(bp_sx_decode_segment(NULL, 0, &segment));
    assert_int_equal(segment.size, 0);
}
