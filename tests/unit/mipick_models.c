#include "core/profile.h"
#include "tests/unit/harness.h"

#include <busproof/mipick.h>
#include <busproof/registry.h>

static rig *unit(const char *options) {
    rig *r = rig_start("mipick-tcp", NULL, options);
    rig_wait(r, 100);
    return r;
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

TEST(mipick_names_lead_to_what_the_registry_has) {
    assert_ptr_equal(bp_model_mipick_tcp(), bp_model_named("mipick-tcp"));
    assert_ptr_equal(bp_model_mipick_dp(), bp_model_named("mipick-dp"));
    assert_ptr_equal(bp_protocol_mipick(), bp_protocol_named("mipick"));
}

TEST(mipick_a_device_alone_leads_to_no_other_role) {
    const bp_model *const devices[] = {bp_device_mipick_tcp(), bp_device_mipick_dp()};
    for (size_t i = 0; i < BP_COUNT(devices); i++) {
        assert_null(devices[i]->protocol);
        assert_null(devices[i]->channels);
        assert_null(devices[i]->workload);
    }
    assert_null(bp_device_mipick_dp()->profile->master);
    assert_null(bp_device_mipick_dp()->profile->monitor);
}

TEST(mipick_tcp_unit_in_full_and_alone_follows_the_manuals_example) {
    const bp_model *const models[] = {bp_model_mipick_tcp(), bp_device_mipick_tcp()};
    for (size_t i = 0; i < BP_COUNT(models); i++) {
        rig *r = rig_start_model(models[i], NULL, "displays=4:r324 automatic-members=off delay=0");
        assert_string_equal(rig_feed(r, "04 05 33 31 32 00 00"), "04 01 33");
        rig_control(r, "press 4");
        assert_string_equal(r->sent.data, "04 03 00 01 0C");
        rig_free(r);
    }
}

/* One request of master 1 to the unit at address 3. Returns the reply. */
static const char *dp_request(rig *r, const char *addresses_and_control, const char *data) {
    char hex[128];
    bp_text text = bp_text_in(hex, sizeof hex);
    bp_text_add(&text, "68 00 00 68 %s %s 00 16", addresses_and_control, data);
    hex_bytes frame = from_hex(hex);
    bp_protocol_named("profibus")->seal(frame.bytes, frame.size);
    text = bp_text_in(hex, sizeof hex);
    bp_text_hex(&text, frame.bytes, frame.size);
    rig_wait(r, 10);
    return *rig_feed(r, hex) != '\0' ? r->sent.data : rig_wait(r, 10);
}

TEST(mipick_dp_unit_in_full_and_alone_follows_the_manuals_example) {
    const bp_model *const models[] = {bp_model_mipick_dp(), bp_device_mipick_dp()};
    for (size_t i = 0; i < BP_COUNT(models); i++) {
        rig *r = rig_start_model(models[i], NULL, "displays=4:r324 automatic-members=off delay=0");
        const bp_line line = bp_model_line(models[i], &r->setup.settings);
        assert_int_equal(line.baud, 19200);
        assert_int_equal(line.parity, BP_PARITY_EVEN);
        /* Set_Prm with the ident number, and Chk_Cfg with ten bytes each way. */
        assert_string_equal(dp_request(r, "83 81 6D", "3D 3E 80 01 01 00 05 D0 00"), "E5");
        assert_string_equal(dp_request(r, "83 81 5D", "3E 3E 39"), "E5");
        dp_request(r, "03 01 7D", "01 00 07 04 05 33 31 32 00 00");
        assert_contains(dp_request(r, "03 01 5D", "01 00 07 04 05 33 31 32 00 00"),
                        " 01 01 03 04 01 33 00 00 00 00 ");
        dp_request(r, "03 01 7D", "01 01 07 04 05 33 31 32 00 00");
        rig_control(r, "press 4");
        assert_contains(dp_request(r, "03 01 5D", "01 01 07 04 05 33 31 32 00 00"),
                        " 01 02 05 04 03 00 01 0C 00 00 ");
        rig_free(r);
    }
}
