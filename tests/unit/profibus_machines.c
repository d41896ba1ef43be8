/* The slave is station 3 and the master is station 1. */
#include "tests/unit/profibus_mirror.h"

#include <string.h>

#define assert_reply(r, request, answer) assert_string_equal(rig_feed(r, dp(request)), dp(answer))

static rig *running_slave(void) {
    rig *r = mirror_start(NULL, "");
    assert_reply(r, "83 81 6D 3D 3E B8 0A 01 0B 12 34 02", "E5");
    assert_reply(r, "83 81 5D 3E 3E 31", "E5");
    return r;
}

TEST(profibus_slave_starts_and_answers_with_the_inputs_that_it_had_before) {
    rig *r = mirror_start(NULL, "");
    assert_string_equal(rig_feed(r, "10 03 01 49 4D 16"), "10 01 03 00 04 16");
    assert_reply(r, "03 01 6D 07 00", "01 03 03");
    assert_reply(r, "83 81 5D 3C 3E", "81 83 08 3E 3C 02 05 00 FF 12 34");
    assert_reply(r, "83 81 7D 3D 3E 88 0A 01 0B 12 34 00", "E5");
    assert_reply(r, "83 81 5D 3E 3E 31", "E5");
    assert_reply(r, "83 81 7D 3C 3E", "81 83 08 3E 3C 00 0C 00 01 12 34");
    assert_reply(r, "03 01 5D 07 00", "01 03 08 00 00");
    assert_reply(r, "03 01 7D 08 00", "01 03 08 07 01");
    rig_free(r);
}

TEST(profibus_slave_does_not_act_on_a_repeated_frame_count_bit) {
    rig *r = running_slave();
    assert_reply(r, "03 01 7D 07 00", "01 03 08 00 00");
    assert_reply(r, "03 01 49", "01 03 00");
    assert_reply(r, "03 01 7D 09 00", "01 03 08 00 00");
    assert_reply(r, "03 01 5D 07 00", "01 03 08 07 01");
    rig_free(r);
}

TEST(profibus_slave_leaves_exactly_when_its_watchdog_expires) {
    rig *r = running_slave();
    rig_wait(r, 99);
    assert_reply(r, "03 01 7D 07 00", "01 03 08 00 00");
    rig_wait(r, 99);
    assert_reply(r, "83 82 6D 3C 3E", "82 83 08 3E 3C 80 0C 00 01 12 34");
    assert_string_equal(rig_control(r, "look"), "exchanging");
    rig_wait(r, 1);
    assert_string_equal(rig_control(r, "look"), "offline");
    rig_free(r);
}

TEST(profibus_slave_tells_its_profile_why_it_does_not_start) {
    rig *r = mirror_start(NULL, "");
    assert_reply(r, "83 81 6D 3D 3E 80 01 01 0B 12 34 00 00", "E5");
    assert_string_equal(rig_control(r, "look"), "parameters");
    assert_reply(r, "83 81 6D 3D 3E 80 01 01 0B 12 34 00", "E5");
    assert_reply(r, "83 81 6D 3E 3E 32", "E5");
    assert_string_equal(rig_control(r, "look"), "configuration");
    rig_free(r);
}

TEST(profibus_slave_starts_over_when_its_device_restarts) {
    rig *r = running_slave();
    assert_reply(r, "03 01 7D FF 00", "01 03 08 00 00");
    assert_reply(r, "03 01 5D 00 00", "01 03 03");
    rig_free(r);
}

TEST(profibus_slave_holds_outputs_in_sync_mode_and_inputs_in_freeze_mode) {
    rig *r = running_slave();
    assert_string_equal(rig_feed(r, dp("FF 81 46 3A 3E 20 02")), "");
    assert_reply(r, "03 01 7D 07 00", "01 03 08 00 00");
    assert_reply(r, "03 01 5D 08 00", "01 03 08 00 00");
    rig_feed(r, dp("FF 81 46 3A 3E 10 00"));
    rig_feed(r, dp("FF 81 46 3A 3E 08 00"));
    assert_reply(r, "03 01 7D 09 00", "01 03 08 08 01");
    assert_reply(r, "03 01 5D 09 00", "01 03 08 08 01");
    rig_feed(r, dp("FF 81 46 3A 3E 04 00"));
    assert_reply(r, "03 01 7D 09 00", "01 03 08 09 03");
    rig_free(r);
}

TEST(profibus_slave_joins_slow_pieces_and_recovers_from_a_cut_frame) {
    rig *r = mirror_start(NULL, "");
    assert_string_equal(rig_feed(r, "10 03 01"), "");
    rig_wait(r, 500);
    assert_string_equal(rig_feed(r, "49 4D 16"), "10 01 03 00 04 16");
    assert_string_equal(rig_feed(r, "68 F0 F0 68 03 01"), "");
    rig_wait(r, 2);
    assert_string_equal(rig_feed(r, "10 03 01 49 4D 16"), "10 01 03 00 04 16");
    rig_free(r);
}

/* Runs the master up to its next request. */
static const char *next_request(rig *r) {
    for (int32_t waited = 0; waited < 1000; waited++)
        if (*rig_wait(r, 1))
            break;
    return r->sent.data;
}

static void assert_exchange(rig *r, const char *request, const char *answer) {
    assert_string_equal(next_request(r), dp(request));
    if (answer)
        assert_string_equal(rig_feed(r, dp(answer)), "");
}

static void offer_start_up(rig *r) {
    assert_exchange(r, "83 81 6D 3C 3E", "81 83 08 3E 3C 02 05 00 FF 12 34");
    assert_exchange(r, "83 81 5D 3D 3E 88 FA 02 0B 12 34 00", "E5");
    assert_exchange(r, "83 81 7D 3E 3E 31", "E5");
}

static rig *running_master(void) {
    rig *r = mirror_start("messages", "");
    offer_start_up(r);
    assert_exchange(r, "83 81 5D 3C 3E", "81 83 08 3E 3C 00 0C 00 01 12 34");
    return r;
}

static void assert_broken(const rig *r, const char *reason) {
    char buffer[256];
    bp_text why = bp_text_in(buffer, sizeof buffer);
    assert_int_equal(r->machine->progress(r->state, &why), BP_BROKEN);
    assert_contains(buffer, reason);
}

TEST(profibus_master_polls_retries_and_restarts_a_slave_that_drops_out) {
    rig *r = running_master();
    rig_submit(r, "07 08");
    assert_exchange(r, "03 01 7D 07 08", "01 03 08 AA BB");
    assert_string_equal(r->delivered.data, "AA BB");
    assert_exchange(r, "03 01 5D 07 08", NULL);
    rig_submit(r, "09 09");
    assert_exchange(r, "03 01 5D 07 08", NULL);
    assert_exchange(r, "03 01 5D 07 08", NULL);
    offer_start_up(r);
    assert_int_equal(r->machine->progress(r->state, NULL), BP_STARTING);
    rig_free(r);
}

TEST(profibus_master_reports_a_slave_that_starts_but_keeps_dropping_out) {
    rig *r = running_master();
    for (int32_t restarts = 0; restarts < 2; restarts++) {
        assert_exchange(r, "03 01 7D 00 00", "01 03 03");
        assert_int_equal(r->machine->progress(r->state, NULL), BP_STARTING);
        offer_start_up(r);
        assert_exchange(r, "83 81 5D 3C 3E", "81 83 08 3E 3C 00 0C 00 01 12 34");
    }
    assert_exchange(r, "03 01 7D 00 00", "01 03 03");
    assert_broken(r, "slave 3 refuses Data_Exchange (it has started and dropped out three times");
    rig_free(r);
}

TEST(profibus_master_fetches_an_announced_diagnosis_and_passes_over_its_echo) {
    rig *r = running_master();
    assert_exchange(r, "03 01 7D 00 00", "03 01 7D 00 00");
    rig_feed(r, dp("01 03 0A 00 00"));
    assert_exchange(r, "83 81 5D 3C 3E", "81 83 08 3E 3C 08 0C 00 01 12 34 02 55");
    assert_exchange(r, "03 01 7D 00 00", NULL);
    rig_free(r);
}

TEST(profibus_master_releases_a_slave_that_is_still_its_own_and_can_ask_for_the_configuration) {
    rig *r = mirror_start("messages", "configuration=ask watchdog=0");
    assert_exchange(r, "83 81 6D 3C 3E", "81 83 08 3E 3C 00 0C 00 01 12 34");
    assert_exchange(r, "83 81 5D 3D 3E 40 01 01 0B 12 34 00", "E5");
    assert_exchange(r, "83 81 7D 3B 3E", "81 83 08 3E 3B A2 91");
    assert_exchange(r, "83 81 5D 3D 3E 80 01 01 0B 12 34 00", "E5");
    assert_exchange(r, "83 81 7D 3E 3E A2 91", "E5");
    assert_exchange(r, "83 81 5D 3C 3E", "81 83 08 3E 3C 00 04 00 01 12 34");
    assert_exchange(r, "03 01 7D 00 00 00", NULL);
    rig_free(r);
}

TEST(profibus_master_says_why_a_slave_does_not_start) {
    static const char *const cases[][2] = {
        {"81 83 08 3E 3C 42 05 00 FF 0B 0D", "has the ident number 0B0D, not 1234"},
        {"81 83 08 3E 3C 42 05 00 FF 12 34", "refuses the parameters"},
        {"81 83 08 3E 3C 06 05 00 FF 12 34", "refuses the configuration 31"}};
    for (size_t i = 0; i < BP_COUNT(cases); i++) {
        rig *r = mirror_start("messages", "");
        for (int32_t attempt = 0; attempt < 2; attempt++) {
            offer_start_up(r);
            assert_exchange(r, "83 81 5D 3C 3E", cases[i][0]);
        }
        assert_broken(r, cases[i][1]);
        rig_free(r);
    }
}

TEST(profibus_master_reports_a_silent_or_locked_slave) {
    rig *r = mirror_start("messages", "patience=200");
    rig_wait(r, 600);
    assert_broken(r, "slave 3 does not answer");
    next_request(r);
    rig_feed(r, dp("81 83 08 3E 3C 00 0C 00 07 12 34"));
    assert_broken(r, "locked by master 7");
    assert_exchange(r, "83 81 6D 3C 3E", NULL);
    rig_free(r);
}

TEST(profibus_masters_never_send_on_a_line_with_another_master) {
    static const char *const heard[] = {"DC 02 02", "DC 01 01", "10 05 01 49 4F 16"};
    for (size_t i = 0; i < 2 * BP_COUNT(heard); i++) {
        rig *r = mirror_start(i % 2 ? "bus" : "messages", "");
        assert_string_equal(rig_wait(r, 99), "");
        rig_feed(r, heard[i / 2]);
        assert_string_equal(rig_wait(r, 10000), "");
        assert_broken(r, "another master");
        rig_free(r);
    }
}

TEST(profibus_master_never_sends_into_traffic_at_another_bit_rate) {
    rig *r = mirror_start("messages", "");
    for (int32_t burst = 0; burst < 100; burst++) {
        assert_string_equal(rig_wait(r, 80), "");
        assert_string_equal(rig_feed(r, "00 FE 80 00"), "");
    }
    assert_broken(r, "busy");
    rig_free(r);
}

TEST(profibus_master_falls_silent_when_another_joins) {
    rig *r = running_master();
    rig_feed(r, "DC 02 02");
    assert_string_equal(rig_wait(r, 1000), "");
    assert_broken(r, "another master (address 2)");
    rig_free(r);
}

TEST(profibus_bus_channel_takes_answers_to_raw_bytes_for_no_busy_line) {
    rig *r = mirror_start("bus", "");
    rig_wait(r, 100);
    for (int32_t answers = 0; answers < 100; answers++)
        rig_feed(r, dp("01 03 00"));
    rig_wait(r, 10);
    assert_string_equal(rig_submit(r, "03 01 49"), dp("03 01 49"));
    rig_free(r);
}

TEST(profibus_bus_channel_only_adds_and_strips_the_framing) {
    rig *r = mirror_start("bus", "");
    rig_wait(r, 100);
    assert_string_equal(rig_submit(r, "9A 82 6D 3C 3E"), "68 05 05 68 9A 82 6D 3C 3E 03 16");
    rig_feed(r, "A2 82 9A 08 3E 3C 02 05 00 FF 0B 0D BC 16");
    assert_string_equal(r->delivered.data, "82 9A 08 3E 3C 02 05 00 FF 0B 0D");
    rig_wait(r, 10);
    assert_string_equal(rig_submit(r, "03 02 49"), "10 03 02 49 4E 16");
    assert_string_equal(rig_wait(r, 1000), "");
    assert_int_equal(r->machine->progress(r->state, NULL), BP_REJECTED);
    rig_free(r);
}
