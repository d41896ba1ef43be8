/* The slave is station 3 and the master is station 1. */
#include "core/words.h"
#include "tests/unit/profibus_mirror.h"

#include <string.h>

#define ASKED "83 81 6D 3C 3E, 81 83 08 3E 3C 02 05 00 FF 12 34,"
#define OFFERED ASKED "83 81 5D 3D 3E 88 0A 01 0B 12 34 00, E5, 83 81 7D 3E 3E 31, E5,"
#define STARTED OFFERED "83 81 5D 3C 3E, 81 83 08 3E 3C 00 0C 00 01 12 34,"
#define RUNNING STARTED "03 01 7D 00 00, 01 03 08 00 00,"

/* A script is frames between commas, 1 ms apart. "=" marks raw bytes, "+N" a pause of N ms, and
 * "gap" a loss in the capture. */
static watch *run(const char *script, const bp_monitor_config *config) {
    watch *w = watch_start("profibus", config);
    bp_time now = 0;
    for (bp_word rest = bp_word_of(script); rest.size > 0; now++) {
        const bp_word step = bp_split(&rest, ',');
        char buffer[1024];
        bp_text text = bp_text_in(buffer, sizeof buffer);
        bp_text_append(&text, step.start, step.size);
        int64_t pause = 0;
        if (buffer[0] == '+' && bp_word_number(bp_word_of(buffer + 1), 0, 100000, &pause))
            now += pause;
        else if (bp_word_is(step, "gap"))
            watch_flags(w, now, BP_CHUNK_GAP);
        else
            watch_hex(w, now, BP_UNKNOWN_SIDE, buffer[0] == '=' ? buffer + 1 : dp(buffer));
    }
    watch_flags(w, now, BP_CHUNK_END);
    return w;
}

static void assert_findings(const char *script, const char *expected) {
    watch *w = run(script, NULL);
    char buffer[1024];
    bp_text all = bp_text_in(buffer, sizeof buffer);
    for (size_t i = 0; i < w->count; i++)
        if (w->messages[i].findings[0])
            bp_text_add(&all, "%s%s", all.size > 0 ? " " : "", w->messages[i].findings);
    assert_string_equal(buffer, expected);
    watch_free(w);
}

TEST(profibus_monitor_decodes_a_start_up) {
    watch *w = run(RUNNING, NULL);
    assert_value(&w->messages[1], "profibus.state=wants parameters");
    assert_value(&w->messages[2], "profibus.ident=4660");
    assert_value(&w->messages[2], "profibus.prm.watchdog=100000000");
    assert_value(&w->messages[3], "profibus.request_in=3");
    assert_string_equal(w->messages[3].summary, "slave 3 acknowledges Set_Prm");
    assert_value(&w->messages[7], "profibus.state=data exchange");
    assert_value(&w->messages[8], "profibus.data=0000");
    watch_free(w);
    assert_findings(RUNNING, "");
}

TEST(profibus_monitor_adds_up_both_configuration_formats) {
    watch *w = run("83 81 6D 3E 3E 13 E1 00 C2 41 85 AA BB 40 3F", NULL);
    assert_value(&w->messages[0], "profibus.cfg.outputs=8");
    assert_value(&w->messages[0], "profibus.cfg.inputs=74");
    assert_value(&w->messages[0], "profibus.cfg.module.vendor=aabb");
    watch_free(w);
}

TEST(profibus_monitor_decodes_each_kind_of_diagnosis_block) {
    watch *w = run("81 83 08 3E 3C 08 0C 00 01 12 34 03 82 3D 43 01 02 89 42 26", NULL);
    assert_contains(w->messages[0].summary,
                    "; device 82 3D; module 0, 9; module 9 channel 2 line break");
    assert_string_equal(w->messages[0].findings, "profibus.diagnosis:note");
    watch_free(w);
}

TEST(profibus_monitor_says_why_a_slave_does_not_start) {
    assert_findings(OFFERED "83 81 5D 3C 3E, 81 83 08 3E 3C 42 05 00 FF 0B 0D",
                    "profibus.wrong-ident:error");
    assert_findings(OFFERED "83 81 5D 3C 3E, 81 83 08 3E 3C 42 05 00 FF 12 34",
                    "profibus.wrong-parameters:error");
    assert_findings(OFFERED "83 81 5D 3C 3E, 81 83 08 3E 3C 06 05 00 FF 12 34",
                    "profibus.wrong-configuration:error");
    assert_findings("83 81 6D 3C 3E, 81 83 08 3E 3C 00 0C 00 07 12 34", "profibus.locked:note");
    assert_findings("83 81 6D 3C 3E, 81 83 08 3E 3C 06 05 00 FF 12 34", "profibus.no-start:note");
}

TEST(profibus_monitor_blames_a_silent_slave_only_once_the_master_gives_up) {
    assert_findings(RUNNING "03 01 5D 00 00, 03 01 5D 00 00, 01 03 08 00 00",
                    "profibus.retry:note");
    assert_findings(RUNNING "03 01 5D 00 00, DC 01 01, 83 81 6D 3C 3E, 83 81 6D 3C 3E",
                    "profibus.dropped-out:note profibus.no-answer:error");
    assert_findings(RUNNING "03 01 5D 00 00, 83 81 6D 3C 3E, 01 03 08 00 00",
                    "profibus.dropped-out:note");
    assert_findings(RUNNING "03 01 5D 00 00", "");
    assert_findings(RUNNING "03 01 5D 00 00, gap, 83 81 6D 3C 3E", "");
    assert_findings(RUNNING "03 01 5D 00 00, =10 01 03 03 00 16, 83 81 6D 3C 3E",
                    "profibus.check:error profibus.dropped-out:note");
}

TEST(profibus_monitor_judges_the_watchdog_only_beyond_doubt) {
    assert_findings(RUNNING "+200, 03 01 5D 00 00, 01 03 03",
                    "profibus.polls-in-time:warning profibus.dropped-out:note");
    assert_findings(RUNNING "+200, 03 01 5D 00 00, 01 03 08 00 00",
                    "profibus.polls-in-time:warning profibus.watchdog:error");
    assert_findings(RUNNING "+90, 03 01 5D 00 00, 01 03 08 00 00", "");
    assert_findings(RUNNING "+200, gap, 03 01 5D 00 00, 01 03 08 00 00", "");
}

TEST(profibus_monitor_does_not_blame_a_slave_for_answering_requests_that_came_together) {
    assert_findings(RUNNING "=68 05 05 68 83 81 5D 3C 3E DB 16 68 05 05 68 03 01 7D 00 00 81 16,"
                            "81 83 08 3E 3C 00 0C 00 01 12 34, 01 03 08 00 00",
                    "profibus.dropped-out:note profibus.late-answer:note");
}

TEST(profibus_monitor_keeps_a_frame_count_for_each_slave_among_several_masters) {
    assert_findings(RUNNING "DC 02 01, 04 02 7D 00, E5, 01 02 49, 02 01 30, DC 01 02,"
                            "03 01 5D 00 00, 01 03 08 00 00, 03 01 5D 01 00, 01 03 08 00 00",
                    "profibus.frame-count:warning");
}

TEST(profibus_monitor_allows_that_a_master_missed_one_answer_but_not_that_its_bit_is_stuck) {
#define MISSED RUNNING "03 01 7D 01 00, 01 03 08 00 00,"
    assert_findings(MISSED "03 01 5D 01 00, 01 03 08 00 00", "profibus.frame-count:warning");
    assert_findings(MISSED "03 01 7D 02 00, 01 03 08 00 00",
                    "profibus.frame-count:warning profibus.frame-count:error");
}

TEST(profibus_monitor_lets_a_slave_answer_to_all_only_when_it_is_asked_to) {
    assert_findings(RUNNING "03 01 57 00 00, 7F 03 08 00 00, 03 01 77 00 00, 7F 03 08 00 00", "");
    assert_findings(RUNNING "03 01 5D 00 00, 7F 03 08 00 00", "profibus.answer-address:error");
}

TEST(profibus_monitor_lets_a_slave_without_inputs_announce_a_diagnosis_with_a_filler) {
#define NO_INPUTS                                                                                  \
    ASKED "83 81 5D 3D 3E 88 0A 01 0B 12 34 00, E5, 83 81 7D 3E 3E 20, E5, 03 01 5D 00,"
    assert_findings(NO_INPUTS "01 03 0A 00", "");
    assert_findings(NO_INPUTS "01 03 08 00", "profibus.input-length:error");
}

TEST(profibus_monitor_marks_what_is_routine) {
    watch *w = run(RUNNING "DC 01 01, 09 01 49, 03 01 5D 00 00, 01 03 08 00 00,"
                           "03 01 7D 01 00, 01 03 08 00 01",
                   NULL);
    char routine[32] = "";
    for (size_t i = 0; i < w->count; i++)
        routine[i] = w->messages[i].flags & BP_MESSAGE_ROUTINE ? 'r' : '-';
    assert_string_equal(routine, "----------rrrr--");
    watch_free(w);
}

TEST(profibus_monitor_knows_a_local_echo) {
    watch *w = watch_start("profibus", NULL);
    watch_hex(w, 0, BP_CONTROLLER, dp("03 01 49"));
    assert_true(watch_hex(w, 1, BP_DEVICE, dp("03 01 49"))->flags & BP_MESSAGE_ECHO);
    assert_value(watch_hex(w, 2, BP_DEVICE, dp("01 03 00")), "profibus.request_in=1");
    for (bp_time cycle = 1; cycle < 5; cycle++) {
        const char *request = dp(cycle % 2 ? "03 01 7D 00" : "03 01 5D 00");
        watch_hex(w, 10 * cycle, BP_UNKNOWN_SIDE, request);
        const uint32_t flags = watch_hex(w, 10 * cycle, BP_UNKNOWN_SIDE, request)->flags;
        assert_int_equal((flags & BP_MESSAGE_ECHO) != 0, cycle > 1);
        watch_hex(w, 10 * cycle + 1, BP_UNKNOWN_SIDE, "E5");
    }
    watch_free(w);
}

TEST(profibus_monitor_tells_a_cut_capture_from_a_damaged_frame) {
    assert_findings("=4E 16 DC 01 01, 03 01 49, =68 05 05 68 83",
                    "capture.cut:note capture.cut:note");
    assert_findings("03 01 49, =68 05 05 68 83, 04 01 49", "profibus.framing:error");
    assert_findings("03 01 49, =68 05 06 68 83 81 6D 3C 3E EB 16, 04 01 49",
                    "profibus.framing:error");
    assert_findings("=10 03 01 49 00 16, =10 04 01 49 00 16",
                    "profibus.check:error profibus.check:error");
    assert_findings("03 01 49, =00, 04 01 49", "profibus.noise:warning");
}

TEST(profibus_monitor_waits_out_an_adapter_but_not_a_long_silence) {
    watch *w = watch_start("profibus", &(bp_monitor_config){.tolerance = 30 * BP_MILLISECOND});
    watch_hex(w, 0, BP_UNKNOWN_SIDE, "10 03 01");
    assert_null(watch_flags(w, 40, 0));
    assert_string_equal(watch_hex(w, 45, BP_UNKNOWN_SIDE, "49 4D 16 10 01")->findings, "");
    assert_string_equal(watch_flags(w, 200, 0)->findings, "profibus.framing:error");
    watch_free(w);
}

static void assert_profile_got(const char *script, const char *expected) {
    static const bp_settings settings;
    const bp_named_device device = {3, &mirror_model, &settings};
    watch *w = run(script, &(bp_monitor_config){.devices = &device, .device_count = 1});
    char buffer[1024];
    bp_text all = bp_text_in(buffer, sizeof buffer);
    for (size_t i = 0; i < w->count; i++)
        if (strcmp(w->messages[i].protocol, "mirror") == 0)
            bp_text_add(&all, "%s%s", all.size > 0 ? ", " : "", w->messages[i].summary);
    assert_string_equal(buffer, expected);
    watch_free(w);
}

TEST(profibus_monitor_gives_a_profile_just_what_the_device_took) {
    assert_profile_got(STARTED "03 01 7D 01 00, 03 01 7D 01 00, 01 03 08 00 00, 03 01 7D 01 00,"
                               "01 03 08 00 00, 03 01 5D 02 00, 01 03 03",
                       "start 2/2, outputs 01 00, inputs 00 00, end");
    assert_profile_got("03 01 7D 01 00, 01 03 08 00 00", "gap, outputs 01 00, inputs 00 00, end");
}

TEST(profibus_monitor_tells_a_profile_of_a_gap_only_if_its_station_missed_something) {
    assert_profile_got(STARTED "=10 09 01 49 00 16, 03 01 7D 01 00, 01 03 08 00 00",
                       "start 2/2, outputs 01 00, inputs 00 00, end");
    assert_profile_got(STARTED "=68 05 05 68 03 01 7D 01 00 00 16, 01 03 08 00 00",
                       "start 2/2, gap, end");
}
