#include "tests/unit/harness.h"

#include <string.h>

#define SHOW_12 "04 05 33 31 32 00 00"
#define MEMBERS_4_5 "FF 09 C1 30 00 00 00 00 00 00 00"

static watch *connection(void) {
    watch *w = watch_start("mipick", NULL);
    watch_flags(w, 0, BP_CHUNK_START);
    return w;
}

static const seen_message *command(watch *w, bp_time ms, const char *hex) {
    return watch_hex(w, ms, BP_CONTROLLER, hex);
}

static const seen_message *status(watch *w, bp_time ms, const char *hex) {
    return watch_hex(w, ms, BP_DEVICE, hex);
}

static void assert_no_blame(const watch *w) {
    for (size_t i = 0; i < w->count; i++)
        if (strstr(w->messages[i].findings, ":error") ||
            strstr(w->messages[i].findings, ":warning"))
            assert_string_equal(w->messages[i].findings, w->messages[i].bytes);
}

static size_t bytes_seen(const watch *w) {
    size_t total = 0;
    for (size_t i = 0; i < w->count; i++)
        total += w->messages[i].size;
    return total;
}

TEST(mipick_examples_of_the_manual_read_as_it_says) {
    watch *w = connection();
    assert_string_equal(command(w, 0, SHOW_12)->summary, "display 4 shows 12");
    assert_string_equal(status(w, 12, "04 01 33")->summary, "display 4 confirmed after 12 ms");
    const seen_message *event = status(w, 900, "04 03 00 01 0C");
    assert_string_equal(event->summary, "display 4: confirm button pressed, value 12");
    assert_value(event, "mipick.kind=event");
    assert_value(event, "mipick.value=12");
    assert_value(&w->messages[1], "mipick.request_in=1");
    assert_no_blame(w);
    watch_free(w);
}

TEST(mipick_r225_options_read_as_the_table_says) {
    watch *w = connection();
    assert_string_equal(command(w, 0, "05 06 49 31 32 00 00 00")->summary,
                        "display 5 shows 12, LED on");
    const seen_message *m = command(w, 0, "06 06 49 B0 37 A2 61 03");
    assert_string_equal(
        m->summary, "display 6 shows 0.7 blinking fast, LED blinking slow, dimmed to step 2 of 3");
    assert_value(m, "mipick.switch_off=LED on confirm mipick.switch_off=digits on INV");
    assert_value(m, "mipick.leading_zeros=1 mipick.keys_locked=1 mipick.counts_to_99=1");
    watch_free(w);
}

TEST(mipick_member_bits_count_from_the_low_bit_of_the_first_byte) {
    watch *w = connection();
    assert_value(status(w, 0, "FF 09 C1 01 02 00 00 00 00 00 80"),
                 "mipick.members=0 mipick.members=9 mipick.members=63");
    assert_value(status(w, 0, "FF 09 C2 40 00 00 00 00 00 00 00"), "mipick.members=70");
    watch_free(w);
}

TEST(mipick_a_second_command_may_follow_a_confirmation_or_about_a_second) {
    watch *w = connection();
    command(w, 0, SHOW_12);
    assert_string_equal(command(w, 899, SHOW_12)->findings, "mipick.command-overlap:error");
    assert_null(strstr(command(w, 1800, SHOW_12)->findings, "overlap"));
    status(w, 1810, "04 01 33");
    assert_null(strstr(command(w, 1811, SHOW_12)->findings, "overlap"));
    assert_null(strstr(command(w, 1812, "05 01 03")->findings, "overlap"));
    watch_free(w);
}

TEST(mipick_a_capture_of_one_direction_accuses_nobody) {
    watch *commands = watch_start("mipick", NULL);
    watch *answers = watch_start("mipick", NULL);
    for (bp_time ms = 0; ms < 5000; ms += 100) {
        command(commands, ms, SHOW_12);
        status(answers, ms, "04 01 33");
    }
    assert_no_blame(commands);
    assert_no_blame(answers);
    watch_free(commands);
    watch_free(answers);
}

TEST(mipick_an_overlap_in_a_late_capture_is_found_once_the_unit_is_heard) {
    watch *w = watch_start("mipick", NULL);
    command(w, 0, SHOW_12);
    command(w, 5, SHOW_12);
    assert_string_equal(status(w, 12, "04 01 33")->findings, "mipick.command-overlap:error");
    assert_string_equal(status(w, 17, "04 01 33")->findings, "");
    watch_free(w);
}

TEST(mipick_a_broadcast_is_waited_for_until_every_member_has_confirmed) {
    watch *w = connection();
    status(w, 0, MEMBERS_4_5);
    command(w, 10, "FF 01 02");
    status(w, 20, "04 01 02 05 01 02");
    assert_string_equal(command(w, 30, "FF 01 01")->findings, "");
    status(w, 40, "04 01 01");
    assert_string_equal(command(w, 50, SHOW_12)->findings, "mipick.broadcast-wait:error");
    watch_free(w);
}

TEST(mipick_silence_is_an_error_only_from_a_member_known_to_have_the_command) {
    watch *w = connection();
    status(w, 0, MEMBERS_4_5);
    command(w, 10, "09 01 03 05 01 06");
    assert_string_equal(watch_flags(w, 2000, 0)->findings,
                        "mipick.no-answer:note mipick.no-answer:note");
    command(w, 3000, SHOW_12);
    status(w, 3010, "04 01 33");
    command(w, 3020, SHOW_12);
    assert_string_equal(watch_flags(w, 5000, 0)->findings, "mipick.confirmation:error");
    watch_free(w);
}

TEST(mipick_a_display_that_has_left_owes_no_confirmation) {
    watch *w = connection();
    status(w, 0, MEMBERS_4_5);
    command(w, 10, SHOW_12);
    status(w, 20, "04 01 33");
    command(w, 30, SHOW_12);
    assert_contains(status(w, 300, "FF 09 C1 20 00 00 00 00 00 00 00")->summary, "4 has left");
    watch_flags(w, 5000, BP_CHUNK_END);
    assert_no_blame(w);
    watch_free(w);
}

TEST(mipick_a_confirmation_may_outlive_the_connection_of_its_command) {
    watch *w = connection();
    command(w, 0, SHOW_12);
    assert_string_equal(status(w, 5, "05 01 49")->findings, "");
    status(w, 12, "04 01 33");
    assert_string_equal(status(w, 13, "04 01 33")->findings, "mipick.unsolicited:error");
    assert_string_equal(status(w, 1200, "06 01 49")->findings, "mipick.unsolicited:error");
    watch_free(w);
}

TEST(mipick_a_display_of_another_model_is_not_held_to_the_r225s_table) {
    watch *w = connection();
    command(w, 0, "06 01 03");
    status(w, 10, "06 02 03 55");
    command(w, 20, "06 02 49 01");
    status(w, 30, "06 02 49 07");
    assert_no_blame(w);
    assert_string_equal(command(w, 40, "05 02 49 01")->findings, "mipick.command-length:error");
    watch_free(w);
}

TEST(mipick_what_the_capture_lost_is_not_held_against_anyone) {
    watch *w = connection();
    status(w, 0, MEMBERS_4_5);
    command(w, 10, SHOW_12);
    status(w, 20, "04 01 33");
    command(w, 30, SHOW_12);
    watch_chunk(w,
                &(bp_chunk){.time = 40 * BP_MILLISECOND, .from = BP_DEVICE, .flags = BP_CHUNK_GAP});
    command(w, 50, SHOW_12);
    status(w, 60, "04 01 33");
    watch_chunk(
        w, &(bp_chunk){.time = 70 * BP_MILLISECOND, .from = BP_CONTROLLER, .flags = BP_CHUNK_GAP});
    status(w, 80, "05 01 49");
    watch_flags(w, 5000, BP_CHUNK_END);
    assert_no_blame(w);
    watch_free(w);
}

TEST(mipick_a_log_without_directions_or_times_is_still_paired) {
    watch *w = watch_start("mipick", NULL);
    const hex_bytes log = from_hex(SHOW_12 " 04 01 33 04 01 01 04 01 01 04 03 00 01 0C");
    watch_chunk(w, &(bp_chunk){.bytes = log.bytes, .size = log.size, .flags = BP_CHUNK_UNTIMED});
    static const bp_side senders[] = {BP_CONTROLLER, BP_DEVICE, BP_CONTROLLER, BP_DEVICE,
                                      BP_DEVICE};
    assert_int_equal(w->count, BP_COUNT(senders));
    for (size_t i = 0; i < w->count; i++)
        assert_int_equal(w->messages[i].from, senders[i]);
    assert_no_blame(w);
    watch_free(w);
}

static const char *const exchanges[][2] = {
    {"05 06 49 31 32 00 01 03", "05 01 49"},
    {"FF 01 C1", MEMBERS_4_5},
    {"04 01 06", "04 0D 06 48 4C 31 32 33 34 2D 56 31 2E 30 30"},
    {SHOW_12, "04 01 33 04 03 00 01 02"},
    {"05 02 04 01", "05 01 04"},
    {"07 04 41 01 02 03", "07 01 41"},
    {"05 01 05", "05 02 05 0C"},
};

static void feed_cut(watch *w, bp_time ms, bp_side from, const char *hex, size_t skipped,
                     uint64_t *seed) {
    const hex_bytes data = from_hex(hex);
    for (size_t at = skipped; at < data.size;) {
        const size_t size =
            seed ? 1 + random_below(seed, (uint32_t)(data.size - at)) : data.size - at;
        watch_chunk(w, &(bp_chunk){.time = ms * BP_MILLISECOND,
                                   .bytes = data.bytes + at,
                                   .size = size,
                                   .from = from});
        at += size;
    }
}

static void feed_exchanges(watch *w, size_t first, size_t skipped, uint64_t *seed) {
    for (size_t i = first; i < 3 * BP_COUNT(exchanges); i++) {
        const char *const *pair = exchanges[i % BP_COUNT(exchanges)];
        const size_t command_size = from_hex(pair[0]).size;
        feed_cut(w, (bp_time)i * 100, BP_CONTROLLER, pair[0], skipped, seed);
        feed_cut(w, (bp_time)i * 100 + 10, BP_DEVICE, pair[1],
                 skipped > command_size ? skipped - command_size : 0, seed);
        skipped = 0;
    }
    watch_flags(w, 9000, BP_CHUNK_END);
}

TEST(mipick_every_chunking_gives_the_same_messages) {
    watch *whole = connection();
    feed_exchanges(whole, 0, 0, NULL);
    uint64_t seed = 1;
    for (size_t round = 0; round < 50; round++) {
        watch *cut = connection();
        feed_exchanges(cut, 0, 0, &seed);
        assert_int_equal(cut->count, whole->count);
        for (size_t i = 0; i < whole->count; i++)
            assert_string_equal(cut->messages[i].values, whole->messages[i].values);
        watch_free(cut);
    }
    assert_no_blame(whole);
    watch_free(whole);
}

TEST(mipick_a_start_at_any_byte_loses_nothing_and_blames_nobody) {
    size_t rest = 0;
    for (size_t i = 0; i < 3 * BP_COUNT(exchanges); i++)
        rest += from_hex(exchanges[i % BP_COUNT(exchanges)][0]).size +
                from_hex(exchanges[i % BP_COUNT(exchanges)][1]).size;
    for (size_t first = 0; first < BP_COUNT(exchanges); first++) {
        const size_t size = from_hex(exchanges[first][0]).size + from_hex(exchanges[first][1]).size;
        for (size_t skipped = 0; skipped < size; skipped++, rest--) {
            watch *w = watch_start("mipick", NULL);
            feed_exchanges(w, first, skipped, NULL);
            assert_int_equal(bytes_seen(w), rest);
            assert_no_blame(w);
            assert_contains(w->messages[w->count - 1].summary,
                            "reports that it shows 12 (after 10 ms)");
            watch_free(w);
        }
    }
}

static uint32_t score_of(const char *from_controller, const char *from_device) {
    const hex_bytes sent = from_hex(from_controller);
    const hex_bytes answered = from_hex(from_device);
    const bp_chunk chunks[] = {{.bytes = sent.bytes, .size = sent.size, .from = BP_CONTROLLER},
                               {.bytes = answered.bytes, .size = answered.size, .from = BP_DEVICE}};
    return bp_protocol_named("mipick")->recognise(&(bp_sample){.chunks = chunks, .count = 2});
}

TEST(mipick_is_told_from_other_traffic_on_its_port) {
    assert_in_range(score_of(SHOW_12, "04 01 33"), BP_SURE, 100);
    assert_in_range(score_of("01 03 00 00 00 02 C4 0B", "01 03 04 00 06 00 05 DA 31"), 0,
                    BP_SURE - 1);
    assert_in_range(
        score_of("00 01 00 00 00 06 01 03 00 00 00 02", "00 01 00 00 00 07 01 03 04 00 06 00 05"),
        0, BP_SURE - 1);
    assert_int_equal(score_of("47 45 54 20 2F 20 48 54 54 50", ""), 0);
}
