#include "siebert/codec/charset.h"
#include "siebert/codec/parser.h"
#include "siebert/common/clock.h"
#include "siebert/monitor/encoding_checks.h"
#include "tests/unit/harness.h"

#include <time.h>

static bp_sx_request parse(bp_sx_dialect_id dialect, const char *telegram) {
    bp_sx_request request;
    bp_sx_parse(&bp_sx_dialects[dialect], 2, (const uint8_t *)telegram, strlen(telegram), &request);
    return request;
}

/* From the three manuals' tables: 4 is the SX402, P the SX602 DP, N the SX602 DN. */
static const char *const accepted_by[][2] = {
    {"text", "4PN"},     {"$E", "4PN"},       {"$F1", "4PN"},   {"$F0", "4PN"},   {"$0", "4PN"},
    {"$L1text", "4"},    {"$L2$E", "4"},      {"$L1$F1", "4"},  {"$L1$F0", "4"},  {"$T1", "PN"},
    {"$T9999", "PN"},    {"$VP0", "PN"},      {"$VP255", "PN"}, {"$VE172", "PN"}, {"$B0", "PN"},
    {"$B1", "PN"},       {"$B2", "P"},        {"$SW1", "P"},    {"$SW7", "P"},    {"$RH", "PN"},
    {"$SH204515", "PN"}, {"$SD200804", "PN"}, {"$RD", "PN"},    {"a$$b", "4PN"},  {"a$F1b", "4PN"},
    {"a$F0b", "4PN"},    {"a$Cb", "4PN"},     {"$G040", "4"},   {"$Yb", "PN"},    {"$M1b", "PN"},
    {"$M2b", "PN"},      {"$M5b", "PN"},      {"$M3b", ""},     {"$M4b", ""},     {"$M6b", ""},
    {"$A0b", "PN"},      {"$A1b", "PN"},      {"$A2b", "PN"},   {"$VS", "PN"},    {"$HA", "PN"},
    {"$HH", "PN"},       {"$HM", "PN"},       {"$HS", "PN"},    {"$DA", "PN"},    {"$DB", "PN"},
    {"$DD", "PN"},       {"$DM", "PN"},       {"$DY", "PN"},    {"$DZ", "PN"},    {"$DW", "PN"},
    {"$G0040", "4PN"}, /* on the SX402 a bar of 4 columns, and a 0 */
};

TEST(siebert_each_command_is_accepted_by_exactly_its_dialects) {
    for (size_t i = 0; i < BP_COUNT(accepted_by); i++)
        for (bp_sx_dialect_id dialect = BP_SX402; dialect < BP_SX_DIALECTS; dialect++)
            if ((parse(dialect, accepted_by[i][0]).flaw == BP_SX_SOUND) !=
                (strchr(accepted_by[i][1], "4PN"[dialect]) != NULL))
                fail_msg("%s on the %s", accepted_by[i][0], bp_sx_dialects[dialect].name);
}

static bool is_listed(bp_sx_dialect_id dialect, const char *telegram, size_t length) {
    for (size_t i = 0; i < BP_COUNT(accepted_by); i++) {
        const char *command = strchr(accepted_by[i][0], '$');
        if (command && strncmp(command, telegram, length) == 0 &&
            strchr(accepted_by[i][1], "4PN"[dialect]))
            return true;
    }
    return false;
}

TEST(siebert_no_dialect_has_a_command_that_its_manual_lacks) {
    for (unsigned i = 0; i < BP_SX_DIALECTS * 128 * 128; i++) {
        const bp_sx_dialect_id dialect = (bp_sx_dialect_id)(i / (128 * 128));
        const char telegram[] = {'$', (char)(i / 128 % 128), (char)(i % 128), '\0'};
        if (parse(dialect, telegram).flaw != BP_SX_SOUND)
            continue;
        const bool has_one_letter = strchr("$CYE0TL", telegram[1]) != NULL;
        if (!is_listed(dialect, telegram, has_one_letter ? 2 : 3))
            fail_msg("%s on the %s", telegram, bp_sx_dialects[dialect].name);
    }
}

static void assert_flaw(bp_sx_dialect_id dialect, const char *telegram, bp_sx_flaw flaw,
                        size_t offset, const char *reason) {
    const bp_sx_request request = parse(dialect, telegram);
    assert_contains(request.reason, reason);
    assert_int_equal(request.flaw, flaw);
    assert_int_equal(request.flaw_offset, offset);
}

TEST(siebert_a_fault_has_its_offset_reason_and_remedy) {
    assert_flaw(BP_SX602_DP, "Tank $G040", BP_SX_BAD_COMMAND, 5,
                "$G takes 4 digits on the SX602; 3 is the SX402's form");
    assert_flaw(BP_SX402, "$G40%", BP_SX_BAD_COMMAND, 0, "$G takes 3 digits");
    assert_flaw(BP_SX402, "ab$Yc", BP_SX_BAD_COMMAND, 2,
                "a command of the SX602; the SX402 lacks it");
    assert_flaw(BP_SX602_DN, "$B2", BP_SX_BAD_COMMAND, 0, "of the SX602 DP; the SX602 DN lacks it");
    assert_flaw(BP_SX402, "5$", BP_SX_BAD_COMMAND, 1, "write $$");
    assert_flaw(BP_SX402, "$L3x", BP_SX_BAD_COMMAND, 0, "$L takes 1 to 2");
    assert_flaw(BP_SX402, "$L1$0", BP_SX_BAD_FORM, 3, "a telegram of its own");
    assert_flaw(BP_SX402, "$L1$L2x", BP_SX_BAD_FORM, 3, "must start its telegram");
    assert_flaw(BP_SX602_DP, "$A3", BP_SX_BAD_COMMAND, 0, "has $A0, $A1, $A2");
    assert_flaw(BP_SX602_DP, "x$vs", BP_SX_BAD_FORM, 1, "write $VS");
    assert_flaw(BP_SX602_DP, "$VE1$F1", BP_SX_BAD_FORM, 4, "characters only");
    assert_flaw(BP_SX602_DP, "$VP256", BP_SX_BAD_COMMAND, 0, "0 to 255");
    assert_flaw(BP_SX602_DP, "$T10000", BP_SX_BAD_COMMAND, 0, "1 to 4 digits");
    assert_flaw(BP_SX602_DP, "$SH240000", BP_SX_BAD_COMMAND, 0, "24:00:00 is no time");
    assert_flaw(BP_SX602_DP, "$SD290223", BP_SX_BAD_DATE, 0, "29.02.2023");
    assert_flaw(BP_SX602_DP, "a$M4", BP_SX_BAD_FONT, 1, "$M1, $M2 and $M5");
}

TEST(siebert_tokens_cover_any_telegram_without_gap_or_overlap) {
    static const char alphabet[] = "$$$$FGVSTPELMHD0123 x\xF8";
    uint64_t seed = 4;
    for (int round = 0; round < 3000; round++) {
        uint8_t telegram[24];
        for (size_t i = 0; i < sizeof telegram; i++)
            telegram[i] = (uint8_t)alphabet[random_below(&seed, sizeof alphabet - 1)];
        bp_reader reader = bp_reader_of(telegram, random_below(&seed, sizeof telegram));
        size_t covered = 0;
        for (bp_sx_lexeme lexeme;
             bp_sx_next_lexeme(&bp_sx_dialects[round % 3], &reader, &lexeme);) {
            assert_int_equal(lexeme.offset, covered);
            assert_true(lexeme.length > 0);
            covered += lexeme.length;
        }
        assert_int_equal(covered, reader.size);
    }
}

TEST(siebert_every_character_encodes_to_its_own_code_and_has_a_shape) {
    for (int32_t code = 0; code <= UINT8_MAX; code++) {
        const bp_sx_glyph *glyph = &bp_sx_glyphs[code];
        if (glyph->unicode == 0)
            continue;
        assert_int_equal(bp_sx_code_of(&bp_sx_dialects[BP_SX602_DP], glyph->unicode), code);
        unsigned lit = 0;
        for (size_t row = 0; row < BP_LED_ROWS; row++)
            lit |= glyph->rows[row];
        assert_in_range(lit, code != ' ', code == ' ' ? 0 : 0x1F);
    }
}

static const char *misencoding(const char *codes) {
    static char buffer[256];
    bp_text why = bp_text_in(buffer, sizeof buffer);
    bp_sx_misencoded(&bp_sx_dialects[BP_SX602_DP], (const uint8_t *)codes, strlen(codes), &why);
    return buffer;
}

TEST(siebert_utf8_and_latin1_are_named_with_the_right_code) {
    assert_string_equal(misencoding("172 \xC2\xB0"),
                        "this looks like UTF-8: C2 B0 shows as \"В□\"; for \"°\" send F8");
    assert_contains(misencoding("5 \xE2\x82\xAC"), "for \"€\" send 80");
    assert_contains(misencoding("T\xC3\xBCr"), "for \"ü\" send 81");
    assert_contains(misencoding("172 \xB0"), "Latin-1: B0 shows as \"□\"; for \"°\" send F8");
    assert_contains(misencoding("St\xF6rung"), "for \"ö\" send 94");
    assert_contains(misencoding("ST\xD6RUNG"), "for \"Ö\" send 99");
}

TEST(siebert_text_in_the_display_s_table_is_not_taken_for_another_encoding) {
    static const char *const sound[] = {"St\x94rung",
                                        "Stra\xE1"
                                        "e",
                                        "5 \xE6m",
                                        "4 k\xEA",
                                        "20\xF8"
                                        "C",
                                        "\xD1\xD2\xCE\xCF",
                                        "\xC5\xBF",
                                        "$A1\xC4\xC0",
                                        "m\xFD"};
    for (size_t i = 0; i < BP_COUNT(sound); i++)
        assert_string_equal(misencoding(sound[i]), "");
}

TEST(siebert_the_clock_agrees_with_the_c_library_for_a_century) {
    const time_t year_2000 = 946684800;
    bp_sx_clock clock = {0};
    bp_sx_set_time(&clock, 0, (bp_sx_pairs){0, 0, 0});
    bp_sx_set_date(&clock, 0, (bp_sx_pairs){1, 1, 0}, true);
    for (int64_t second = 0; second < INT64_C(36525) * 86400; second += 3 * 86400 + 3607) {
        const time_t moment = year_2000 + second;
        struct tm parts;
        char expected[32];
        char actual[32];
        bp_text text = bp_text_in(actual, sizeof actual);
        assert_true(
            strftime(expected, sizeof expected, "%d.%m.%Y %T %a", gmtime_r(&moment, &parts)));
        bp_sx_clock_spell(&clock, second * BP_SECOND, BP_SX_ENGLISH, "D.M.CY h:m:s W", &text);
        assert_memory_equal(actual, expected, text.size);
        bp_sx_clock set = {0};
        bp_sx_set_date(&set, 0,
                       (bp_sx_pairs){(unsigned)parts.tm_mday, (unsigned)parts.tm_mon + 1,
                                     (unsigned)parts.tm_year - 100},
                       true);
        assert_int_equal(set.day, second / 86400);
    }
}
