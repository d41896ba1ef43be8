#include "tests/unit/harness.h"

#include <string.h>

/* Master 0 and node 2, whose identifiers are 413h to 417h, and 3C2h for a poll response. */
static const seen_message *hear(watch *w, bp_time milliseconds, const char *hex) {
    return watch_hex(w, milliseconds, BP_UNKNOWN_SIDE, hex);
}

/* Frames separated by "|", all at one time. Returns the last message. */
static const seen_message *hear_all(watch *w, bp_time milliseconds, const char *frames) {
    char frame[64];
    const seen_message *last = NULL;
    while (*frames) {
        const size_t size = strcspn(frames, "|");
        memcpy(frame, frames, size);
        frame[size] = '\0';
        last = hear(w, milliseconds, frame);
        frames += size + (frames[size] == '|');
    }
    return last;
}

static void assert_no_findings(const watch *w) {
    for (size_t i = 0; i < w->count; i++)
        assert_string_equal(w->messages[i].findings, "");
}

/* A poll connection of 10 output bytes and 1 input byte, with a packet rate of 100 ms. */
static watch *started(void) {
    watch *w = watch_start("devicenet", NULL);
    hear_all(w, 0,
             "0416 004B03010300|0413 00CB00|0414 000E050207|0413 008E0100|0414 000E050208|"
             "0413 008E0A00|0414 00100502096400|0413 00906400");
    return w;
}

#define POLL "0415 0001020304050607|0415 8108090A"

TEST(devicenet_reads_a_request_in_each_body_format) {
    static const char *const rows[][2] = {{"0413 00CB00", "0414 000E046403"},
                                          {"0413 00CB01", "0414 000E04640003"},
                                          {"0413 00CB02", "0414 000E0400640003"},
                                          {"0413 00CB03", "0414 000E04006403"}};
    for (size_t i = 0; i < BP_COUNT(rows); i++) {
        watch *w = watch_start("devicenet", NULL);
        hear(w, 0, "0416 004B03010100");
        hear(w, 1, rows[i][0]);
        assert_contains(hear(w, 2, rows[i][1])->values,
                        "dnet.class=4 dnet.instance=100 dnet.attribute=3");
        assert_no_findings(w);
        watch_free(w);
    }
}

TEST(devicenet_guesses_no_body_format_in_a_late_capture_until_only_one_fits) {
    watch *w = watch_start("devicenet", NULL);
    const seen_message *m = hear(w, 0, "0414 000E01000107");
    assert_null(strstr(m->values, "dnet.class"));
    assert_value(m, "dnet.data=01000107");
    hear_all(w, 1, "0413 009416FF|0414 000E010101|0413 008E5A00");
    assert_value(hear(w, 2, "0414 0010050209E803"), "dnet.attribute=9");
    assert_no_findings(w);
    watch_free(w);
}

TEST(devicenet_names_an_error_and_says_when_another_master_owns_the_slave) {
    watch *w = watch_start("devicenet", NULL);
    const seen_message *m = hear_all(w, 0, "0416 054B03010105|0413 05940C01");
    assert_string_equal(m->summary,
                        "node 2 refuses: state conflict (0Ch), owned by another master");
    assert_string_equal(m->findings, "dnet.owned:note");
    watch_free(w);
}

TEST(devicenet_joins_outputs_and_folds_only_what_is_unchanged) {
    watch *w = started();
    const seen_message *m = hear_all(w, 10, POLL);
    assert_value(m, "dnet.data=0102030405060708090a");
    assert_value(m, "dnet.first_fragment_in=9");
    assert_false(m->flags & BP_MESSAGE_ROUTINE);
    assert_false(hear(w, 11, "03C2 80")->flags & BP_MESSAGE_ROUTINE);
    assert_true(hear_all(w, 20, POLL)->flags & BP_MESSAGE_ROUTINE);
    assert_true(hear(w, 21, "03C2 80")->flags & BP_MESSAGE_ROUTINE);
    assert_false(hear_all(w, 30, "0415 0001020304050607|0415 8108090B")->flags &
                 BP_MESSAGE_ROUTINE);
    assert_no_findings(w);
    watch_free(w);
}

TEST(devicenet_infers_fragments_from_their_counts_when_it_starts_among_them) {
    watch *w = watch_start("devicenet", NULL);
    assert_null(strstr(hear(w, 0, "0415 4101020304050607")->values, "dnet.data"));
    assert_null(strstr(hear(w, 0, "0415 820809")->values, "dnet.data"));
    hear(w, 1, "03C2 00");
    assert_value(hear_all(w, 10, "0415 0011111111111111|0415 4122222222222222|0415 823333"),
                 "dnet.data=11111111111111222222222222223333");
    hear(w, 11, "03C2 00");
    assert_no_findings(w);
    assert_string_equal(hear_all(w, 20, "0415 0011111111111111|0415 823333")->findings,
                        "dnet.fragment-sequence:warning");
    watch_free(w);
}

TEST(devicenet_infers_whole_frames_of_eight_bytes_from_their_answers) {
    watch *w = watch_start("devicenet", NULL);
    hear_all(w, 0, "03C2 00|0415 0041424344454647|03C2 00");
    assert_value(hear(w, 10, "0415 0041424344454647"), "dnet.data=0041424344454647");
    hear(w, 11, "03C2 00");
    assert_value(hear(w, 20, "0415 8141424344454647"), "dnet.data=8141424344454647");
    assert_no_findings(w);
    watch_free(w);
}

TEST(devicenet_drops_a_repeated_fragment_and_discards_a_message_that_skips_one) {
    watch *w = started();
    assert_value(hear_all(w, 1, "0415 0001020304|0415 410506|0415 410506|0415 820708090A"),
                 "dnet.data=0102030405060708090a");
    assert_no_findings(w);
    const seen_message *m = hear_all(w, 2, "0415 0001020304050607|0415 8208090A");
    assert_string_equal(m->findings, "dnet.fragment-sequence:error");
    assert_null(strstr(m->values, "dnet.data"));
    watch_free(w);
}

TEST(devicenet_blames_nobody_for_fragments_that_the_capture_lost) {
    watch *w = started();
    hear_all(w, 1, "0415 0001020304050607|0414 000E010107");
    watch_flags(w, 2, BP_CHUNK_GAP);
    const size_t before = w->count;
    hear_all(w, 5000, "0415 8208090A|03C2 00|0413 80812D445254|0414 80C100|0413 008E00");
    for (size_t i = before; i < w->count; i++)
        assert_string_equal(w->messages[i].findings, "");
    watch_free(w);
}

TEST(devicenet_says_once_that_a_slave_has_dropped_out) {
    watch *w = started();
    size_t reports = 0;
    for (bp_time time = 10; time < 5000; time += 100)
        hear_all(w, time, POLL);
    for (size_t i = 0; i < w->count; i++)
        reports += strcmp(w->messages[i].findings, "dnet.poll-answer:warning") == 0;
    assert_int_equal(reports, 1);
    watch_free(w);
}

TEST(devicenet_notices_a_drop_out_without_having_seen_the_start) {
    watch *w = watch_start("devicenet", NULL);
    for (bp_time time = 0; time < 50; time += 10)
        hear_all(w, time, "0415 0102|03C2 00");
    hear(w, 50, "0415 0102");
    assert_string_equal(watch_flags(w, 1100, 0)->findings, "dnet.poll-answer:warning");
    watch_free(w);
}

TEST(devicenet_suspects_the_size_when_a_named_display_answers_no_poll) {
    rig *display = rig_start("sx602-dn", NULL, "address=2");
    const bp_named_device named = {2, display->setup.model, &display->setup.settings};
    watch *w = watch_start("devicenet", &(bp_monitor_config){.devices = &named, .device_count = 1});
    assert_value(hear(w, 0, "0415 00414243"), "dnet.data=00414243");
    assert_no_findings(w);
    assert_string_equal(hear(w, 10, "0415 00414243")->findings, "dnet.io-size:warning");
    assert_string_equal(hear(w, 20, "0415 00414243")->findings, "");
    watch_free(w);
    rig_free(display);
}

TEST(devicenet_blames_the_master_and_not_the_slave_after_a_time_out) {
    watch *w = started();
    hear_all(w, 10, POLL "|03C2 00");
    assert_string_equal(hear(w, 700, "0415 0001020304050607")->findings,
                        "dnet.time-out:note dnet.packet-rate:warning");
    hear(w, 700, "0415 8108090A");
    const size_t before = w->count;
    watch_flags(w, 9000, BP_CHUNK_END);
    assert_int_equal(w->count, before);
    watch_free(w);
}

TEST(devicenet_judges_no_time_across_a_step_backwards) {
    watch *w = started();
    hear_all(w, 100, POLL "|03C2 00|" POLL);
    hear(w, 0, "0000 01");
    hear_all(w, 5000, POLL "|03C2 00");
    assert_no_findings(w);
    watch_free(w);
}

TEST(devicenet_pairs_late_answers_by_their_transaction_bit) {
    watch *w = started();
    hear_all(w, 1, "0414 000E010101|0414 400E010103");
    assert_string_equal(hear(w, 2, "0413 008E5A00")->summary, "node 2 gives vendor ID: 90");
    assert_string_equal(hear(w, 3, "0413 408E0C00")->summary, "node 2 gives product code: 12");
    assert_no_findings(w);
    assert_string_equal(hear(w, 4, "0413 408E0C00")->findings, "dnet.unsolicited:error");
    watch_free(w);
}

TEST(devicenet_learns_nothing_from_an_answer_that_fits_two_requests) {
    watch *w = started();
    const seen_message *m = hear_all(w, 1, "0414 000E050208|0414 000E010101|0413 008E0200");
    assert_null(strstr(m->values, "dnet.attribute"));
    assert_value(hear_all(w, 2, POLL), "dnet.data=0102030405060708090a");
    assert_no_findings(w);
    watch_free(w);
}

TEST(devicenet_follows_a_connection_that_is_opened_in_group_3) {
    watch *w = watch_start("devicenet", NULL);
    hear_all(w, 0, "0781 024B0234|0742 01CB02030A00");
    assert_value(hear(w, 1, "0701 020E0100010007"), "dnet.attribute=7");
    const seen_message *m = hear_all(w, 2, "06C2 81008E0847525431|0701 82C000|06C2 81812D445254");
    assert_value(m, "dnet.product_name=GRT1-DRT");
    assert_int_equal(m->from, BP_DEVICE);
    hear_all(w, 3, "0701 82C100|0701 024B030001000201|06C2 01CB02");
    assert_no_findings(w);
    assert_string_equal(hear(w, 4, "0415 01")->findings, "dnet.not-established:error");
    assert_string_equal(hear(w, 5, "06C2 018E00")->findings, "dnet.unsolicited:error");
    watch_free(w);
}

TEST(devicenet_follows_an_explicit_connection_in_group_1_until_it_is_closed) {
    watch *w = watch_start("devicenet", NULL);
    hear_all(w, 0, "0781 024B0003|0742 01CB00040A00|00C1 020E010101");
    assert_value(hear(w, 1, "0102 018E5A00"), "dnet.vendor=90");
    hear_all(w, 2, "0781 024C0A00|0742 01CC");
    assert_value(hear(w, 3, "00C1 020E010101"), "dnet.kind=io");
    assert_no_findings(w);
    watch_free(w);
}

TEST(devicenet_takes_checks_949_ms_apart_and_notes_a_duplicate) {
    watch *w = watch_start("devicenet", NULL);
    hear(w, 0, "0417 005A0078563412");
    assert_value(hear(w, 949, "0417 005A0078563412"), "dnet.serial=305419896");
    hear_all(w, 1900, "0416 004B03010100|0413 00CB00");
    assert_no_findings(w);
    assert_string_equal(hear_all(w, 5000, "0417 002F0001000000|0417 805A0078563412")->findings,
                        "dnet.duplicate-mac:note");
    assert_string_equal(hear_all(w, 6000, "0414 000E010101|0413 008E5A00")->findings, "");
    watch_free(w);
}

TEST(devicenet_does_not_miss_the_first_check_of_a_capture_that_starts_between_the_two) {
    watch *w = watch_start("devicenet", NULL);
    hear(w, 0, "0417 005A0078563412");
    hear_all(w, 1000, "0416 004B03010100|0413 00CB00");
    assert_no_findings(w);
    hear(w, 9000, "0417 005A0078563412");
    assert_string_equal(hear_all(w, 10000, "0416 004B03010100|0413 00CB00")->findings,
                        "dnet.check-twice:warning");
    watch_free(w);
}

TEST(devicenet_reports_frames_that_are_not_its_own) {
    watch *w = watch_start("devicenet", NULL);
    assert_string_equal(hear(w, 0, "8000 98FEF100 0102")->summary,
                        "extended frame 18FEF100h: 01 02");
    assert_string_equal(hear(w, 0, "8000 40000123")->findings, "dnet.foreign-frame:note");
    assert_string_equal(hear(w, 0, "07F0")->findings, "dnet.identifier:error");
    assert_value(hear(w, 0, "07EF 00"), "dnet.group=4");
    assert_string_equal(hear(w, 0, "04")->protocol, "unframed");
    watch_free(w);
}

static uint32_t score_of(const char *const *frames) {
    static hex_bytes bytes[8];
    bp_chunk chunks[BP_COUNT(bytes)];
    size_t count = 0;
    for (; frames[count]; count++) {
        bytes[count] = from_hex(frames[count]);
        chunks[count] = (bp_chunk){.bytes = bytes[count].bytes, .size = bytes[count].size};
    }
    return bp_protocol_named("devicenet")
        ->recognise(&(bp_sample){.chunks = chunks, .count = count});
}

#define SCORE(...) score_of((const char *const[]){__VA_ARGS__, NULL})

TEST(devicenet_is_recognised_from_a_start_up_or_a_few_polls) {
    assert_true(SCORE("0416 004B03010100") >= BP_SURE);
    assert_true(SCORE("0417 005A0078563412") >= BP_SURE);
    assert_true(SCORE("0781 024B0234") >= BP_SURE);
    assert_true(SCORE("8000 20000088 00", "8000 20000088 00", "0416 004B03010100") >= BP_SURE);
    assert_true(SCORE("0415 0000000000000000", "0415 4100000000000000", "0415 8200", "03C2 00") >=
                BP_SURE);
    assert_true(SCORE("0408 0000000000000000", "0382 01", "0408 0000000000000000", "0382 01",
                      "0408 0000000000000000", "0382 01") >= BP_SURE);
    assert_true(SCORE("0415 01", "03C2 00", "0415 01", "03C2 00", "0415 01", "03C2 00") >= BP_SURE);
}

TEST(devicenet_does_not_claim_canopen_or_j1939) {
    assert_true(SCORE("0705 00", "0000 0105", "0605 4000100000000000", "0585 4300100091010F00",
                      "0185 01") < BP_SURE);
    assert_true(SCORE("0080", "0407 00010002000300", "0705 05", "0080", "0407 00010002000300") <
                BP_SURE);
    assert_true(SCORE("0405 0102", "03C0 00") < BP_SURE);
    assert_true(SCORE("0405 3F00000000000000", "0405 4000000000000000", "0405 4100000000000000",
                      "0405 4200000000000000", "0405 4300000000000000") < BP_SURE);
    assert_int_equal(SCORE("8000 98FEF100 FFFFFFFFFFFFFFFF", "8000 8CF00400 0102030405060708"), 0);
}

TEST(devicenet_knows_which_frames_may_harm_a_device) {
    static const struct {
        const char *frame;
        uint32_t effects;
    } rows[] = {{"0414 000E010107", 0},
                {"0416 004B03010300", 0},
                {"0414 0010050209E803", 0},
                {"0414 00050101", BP_RESET},
                {"0414 0005010101", BP_RESET | BP_WRITE},
                {"0414 001003010105", BP_RESET | BP_WRITE},
                {"0414 0032640100", BP_ANY_EFFECT},
                {"0414 8000050101", BP_RESET},
                {"0414 800010", BP_ANY_EFFECT},
                {"0417 805A0001000000", BP_SILENCING},
                {"0415 4100000000000000", 0},
                {"0415 0124300D", BP_ANY_EFFECT}};
    for (size_t i = 0; i < BP_COUNT(rows); i++) {
        const hex_bytes frame = from_hex(rows[i].frame);
        assert_int_equal(bp_protocol_named("devicenet")->effects(frame.bytes, frame.size),
                         rows[i].effects);
    }
}
