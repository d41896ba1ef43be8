#include "core/words.h"
#include "mipick/codec/message.h"
#include "tests/unit/harness.h"

static rig *unit(const char *options) {
    rig *r = rig_start("mipick-tcp", NULL, options);
    rig_wait(r, 100);
    return r;
}

TEST(mipick_encoding_a_decoded_message_gives_its_bytes) {
    uint64_t seed = 2;
    for (size_t round = 0; round < 500; round++) {
        uint8_t bytes[MIPICK_MAX_MESSAGE + 2];
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = (uint8_t)random_below(&seed, i == 1 ? MIPICK_MAX_DATA + 3 : 256);
        bp_reader reader = bp_reader_of(bytes, sizeof bytes);
        bp_mipick_message message;
        const bp_mipick_result result = bp_mipick_decode(&reader, &message);
        assert_int_equal(result,
                         bytes[1] >= 1 && bytes[1] <= 20 ? MIPICK_WHOLE : MIPICK_BAD_LENGTH);
        uint8_t again[sizeof bytes];
        bp_writer writer = bp_writer_in(again, sizeof again);
        bp_mipick_encode(&message, &writer);
        if (result == MIPICK_WHOLE)
            assert_memory_equal(again, bytes, 2U + bytes[1]);
    }
}

TEST(mipick_unit_announces_its_members_on_a_new_connection) {
    rig *r = rig_start("mipick-tcp", NULL, "displays=4,5,70");
    assert_string_equal(rig_wait(r, 100),
                        "FF 09 C1 30 00 00 00 00 00 00 00 | FF 09 C2 40 00 00 00 00 00 00 00");
    rig_free(r);
}

TEST(mipick_unit_confirms_after_its_delay_and_shows_the_digits) {
    rig *r = unit("displays=4:r324 delay=12");
    assert_string_equal(rig_feed(r, "04 05 33 31 32 00 00"), "");
    assert_string_equal(rig_wait(r, 11), "");
    assert_string_equal(rig_wait(r, 1), "04 01 33");
    assert_string_equal(rig_control(r, "look 4 digits"), "12");
    rig_control(r, "press 4");
    assert_string_equal(rig_wait(r, 12), "04 03 00 01 0C");
    rig_free(r);
}

TEST(mipick_unit_loses_no_confirmation_in_a_flood_of_broadcasts) {
    rig *r = unit("displays=0-127");
    const size_t size_of_one = sizeof "00 01 02 | " - 1;
    rig_feed(r, "FF 01 02 FF 01 02 FF 01 02 FF 01 02 FF 01 02");
    const size_t early = (r->sent.size + 3) / size_of_one;
    rig_wait(r, 100);
    assert_int_equal(early + (r->sent.size + 3) / size_of_one, 5 * 128);
    rig_free(r);
}

TEST(mipick_control_commands_that_are_wrong_say_why) {
    static const char *const wrong[][2] = {
        {"press 9", "address 9 has no display"},  {"plug 5", "address 5 has a display"},
        {"press 5 red", "expected confirm|zero"}, {"press 4 inv", "of an R324 only"},
        {"look 128 led", "from 0 to 127"},        {"unplug 5 now", "unexpected 'now'"},
    };
    rig *r = unit("");
    for (size_t i = 0; i < BP_COUNT(wrong); i++) {
        bp_text answer = bp_text_in(r->answer, sizeof r->answer);
        assert_false(r->machine->control(r->state, r->now, wrong[i][0], &answer, &r->outlet));
        assert_contains(r->answer, wrong[i][1]);
    }
    rig_free(r);
}

TEST(mipick_a_wrong_list_of_displays_is_refused) {
    static const char *const lists[] = {"128", "4,4", "4:r999", "8-1", "4,,5", "x"};
    for (size_t i = 0; i < BP_COUNT(lists); i++) {
        bp_settings settings = {0};
        char buffer[256];
        bp_text why = bp_text_in(buffer, sizeof buffer);
        assert_true(bp_settings_put(&settings, "displays", lists[i]));
        assert_false(bp_model_complete(bp_model_named("mipick-tcp"), &settings, &why));
        assert_contains(buffer, "displays: '");
    }
}

TEST(mipick_controller_holds_a_command_until_the_last_is_confirmed_or_a_second_is_over) {
    rig *r = rig_start("mipick-tcp", "messages", "");
    assert_string_equal(rig_submit(r, "04 01 01"), "04 01 01");
    assert_string_equal(rig_submit(r, "05 01 01"), "05 01 01");
    assert_string_equal(rig_submit(r, "04 01 02"), "");
    assert_string_equal(rig_feed(r, "04 03 00 01 0C"), "");
    assert_string_equal(rig_feed(r, "04 01 01"), "04 01 02");
    assert_string_equal(rig_submit(r, "05 01 02"), "");
    assert_string_equal(rig_wait(r, 999), "");
    assert_string_equal(rig_wait(r, 1), "05 01 02");
    rig_wait(r, 1000);
    assert_int_equal(r->machine->progress(r->state, NULL), BP_REJECTED);
    rig_free(r);
}
