#include "support/tap.h"
#include "tests/unit/test.h"
#include "tests/unit/written.h"

#define VERSION "TAP version 13\n"

TEST(support_tap_numbers_the_tests_and_ends_with_the_plan) {
    tap_writer tap = tap_start(fresh_output());
    tap_test(&tap, tap_ok(true), "station %d", 7);
    tap_comment(&tap, "no %s", "test");
    tap_test(&tap, tap_ok(false), "b");
    tap_test(&tap, tap_skip("no observer"), "c");
    tap_test(&tap, tap_todo(false, "agreed"), "d");
    tap_test(&tap, tap_todo(true, "agreed"), "e");
    tap_finish(&tap);
    assert_string_equal(written_text(), VERSION "ok 1 - station 7\n"
                                                "# no test\n"
                                                "not ok 2 - b\n"
                                                "ok 3 - c # SKIP no observer\n"
                                                "not ok 4 - d # TODO agreed\n"
                                                "ok 5 - e # TODO agreed\n"
                                                "1..5\n");
}

TEST(support_tap_does_not_repeat_an_announced_plan) {
    tap_writer tap = tap_start(fresh_output());
    tap_plan(&tap, 2);
    tap_test(&tap, tap_ok(true), "a");
    tap_finish(&tap);
    assert_string_equal(written_text(), VERSION "1..2\nok 1 - a\n");
}

TEST(support_tap_gives_no_plan_after_bailing_out) {
    tap_writer tap = tap_start(fresh_output());
    tap_bail_out(&tap, "gone\nok");
    tap_finish(&tap);
    assert_string_equal(written_text(), VERSION "Bail out! gone\\x0Aok\n");
}

TEST(support_tap_lets_no_text_pass_for_a_directive_or_a_line) {
    tap_writer tap = tap_start(fresh_output());
    tap_test(&tap, tap_ok(false), "%s", "a \\# TODO\nok");
    tap_test(&tap, tap_skip("#\n"), "b");
    tap_comment(&tap, "%s", "#1\nok");
    assert_string_equal(written_text(), VERSION "not ok 1 - a \\\\\\# TODO\\x0Aok\n"
                                                "ok 2 - b # SKIP \\#\\x0A\n"
                                                "# #1\\x0Aok\n");
}

TEST(support_tap_does_not_cut_a_long_text_short) {
    tap_writer tap = tap_start(fresh_output());
    tap_comment(&tap, "%*s", 2 * OUTPUT_BYTES, "end");
    assert_string_equal(written_text() + strlen(VERSION "# ") + 2 * (size_t)OUTPUT_BYTES - 3,
                        "end\n");
}

TEST(support_tap_indents_values_lists_and_items) {
    tap_writer tap = tap_start(fresh_output());
    tap_yaml_begin(&tap);
    tap_yaml_word(&tap, "severity", "error");
    tap_yaml_list(&tap, "examples");
    for (int frame = 1; frame <= 2; frame++) {
        tap_yaml_item(&tap);
        tap_yaml_integer(&tap, "frame", frame);
        tap_yaml_seconds(&tap, "time", frame * BP_MILLISECOND);
    }
    tap_yaml_end(&tap);
    tap_yaml_list(&tap, "wire");
    tap_yaml_string(&tap, NULL, "a: \"b\"\n  ...");
    tap_yaml_integer(&tap, NULL, -1);
    tap_yaml_end(&tap);
    tap_yaml_end(&tap);
    assert_string_equal(written_text(), VERSION "  ---\n"
                                                "  severity: error\n"
                                                "  examples:\n"
                                                "    - frame: 1\n"
                                                "      time: 0.001\n"
                                                "    - frame: 2\n"
                                                "      time: 0.002\n"
                                                "  wire:\n"
                                                "    - \"a: \\\"b\\\"\\n  ...\"\n"
                                                "    - -1\n"
                                                "  ...\n");
}

TEST(support_tap_nests_lists_and_leaves_out_what_is_empty) {
    tap_writer tap = tap_start(fresh_output());
    tap_yaml_begin(&tap);
    tap_yaml_list(&tap, "links");
    tap_yaml_item(&tap);
    tap_yaml_list(&tap, "empty");
    tap_yaml_end(&tap);
    tap_yaml_list(&tap, "stations");
    tap_yaml_integer(&tap, NULL, 7);
    tap_yaml_end(&tap);
    tap_yaml_integer(&tap, "frames", 2);
    tap_yaml_item(&tap);
    tap_yaml_end(&tap);
    tap_yaml_word(&tap, "last", "word");
    tap_yaml_end(&tap);
    assert_string_equal(written_text(), VERSION "  ---\n"
                                                "  links:\n"
                                                "    - stations:\n"
                                                "        - 7\n"
                                                "      frames: 2\n"
                                                "  last: word\n"
                                                "  ...\n");
}
