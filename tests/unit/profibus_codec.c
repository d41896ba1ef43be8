/* The public codec, with bytes worked out by hand from the frame formats. */
#include "tests/unit/encoding.h"

#include <busproof/profibus.h>
#include <busproof/registry.h>

static bp_dp_damage decode(const char *hex, bp_dp_frame *frame) {
    static hex_bytes wire;
    wire = from_hex(hex);
    return bp_dp_decode_frame(wire.bytes, wire.size, frame);
}

TEST(profibus_is_exported_by_name) {
    assert_ptr_equal(bp_protocol_profibus(), bp_protocol_named("profibus"));
}

TEST(profibus_codec_decodes_a_frame_with_saps) {
    bp_dp_frame frame;
    assert_int_equal(decode("68 07 07 68 84 82 7D 3D 3E 27 10 35 16", &frame), BP_DP_SOUND);
    assert_true(frame.type == BP_DP_SD2 && frame.da == 4 && frame.sa == 2);
    assert_int_equal(frame.fc, BP_DP_REQUEST | BP_DP_FCB | BP_DP_FCV | BP_DP_SRD_HIGH);
    assert_true(frame.dsap == BP_DP_SET_PRM && frame.ssap == BP_DP_MASTER_SAP);
    assert_int_equal(frame.data_offset, 9);
    assert_bytes(frame.data, frame.size, "27 10");
}

TEST(profibus_codec_names_the_damage) {
    bp_dp_frame frame;
    assert_int_equal(bp_dp_decode_frame(NULL, 0, &frame), BP_DP_BAD_LENGTH);
    assert_int_equal(decode("55", &frame), BP_DP_BAD_HEADER);
    assert_int_equal(decode("68 04 05 68 02 04 08 00 0E 16", &frame), BP_DP_BAD_HEADER);
    assert_int_equal(decode("10 03 01 49 4D", &frame), BP_DP_BAD_LENGTH);
    assert_int_equal(decode("10 03 01 49 4D 17", &frame), BP_DP_BAD_END);
    assert_int_equal(decode("10 03 01 49 4E 16", &frame), BP_DP_BAD_CHECK);
    assert_int_equal(decode("10 83 01 49 CD 16", &frame), BP_DP_BAD_ADDRESS);
    assert_int_equal(decode("DC 7F 01", &frame), BP_DP_BAD_ADDRESS);
}

TEST(profibus_codec_encodes_each_type_of_frame_if_there_is_room) {
    static const uint8_t data[] = {1, 2, 3, 4, 5, 6, 7, 8};
    enum { NONE = BP_DP_NO_SAP };
    static const struct {
        bp_dp_frame frame;
        const char *hex;
    } cases[] = {
        {{BP_DP_SD1, 3, 1, 0x49, NONE, NONE, NULL, 0, 0}, "10 03 01 49 4D 16"},
        {{BP_DP_SD2, 3, 1, 0x49, NONE, NONE, NULL, 0, 0}, "68 03 03 68 03 01 49 4D 16"},
        {{BP_DP_SD1, 4, 2, 0x6D, 60, 62, NULL, 0, 0}, "68 05 05 68 84 82 6D 3C 3E ED 16"},
        {{BP_DP_SD3, 3, 1, 0x5D, NONE, NONE, data, 8, 0}, "A2 03 01 5D 0102030405060708 85 16"},
        {{BP_DP_SD3, 3, 1, 0x5D, NONE, NONE, data, 1, 0}, "68 04 04 68 03 01 5D 01 62 16"},
        {{.type = BP_DP_TOKEN, .da = 2, .sa = 1}, "DC 02 01"},
        {{.type = BP_DP_SHORT_ACK}, "E5"},
    };
    for (size_t i = 0; i < BP_COUNT(cases); i++)
        assert_encodes(cases[i].hex, bp_dp_encode_frame, &cases[i].frame);
}

TEST(profibus_codec_refuses_what_no_frame_can_hold) {
    static const uint8_t data[BP_DP_MAX_FRAME];
    static const bp_dp_frame frames[] = {
        {.type = (bp_dp_frame_type)0x11},
        {.type = BP_DP_TOKEN, .da = 127},
        {.type = BP_DP_SD2, .da = 128},
        {.type = BP_DP_SD2, .sa = 128},
        {.type = BP_DP_SD2, .dsap = 64},
        {.type = BP_DP_SD2, .ssap = 254},
        {.type = BP_DP_SD2, .size = 1},
        {.type = BP_DP_SD2, .data = data, .size = 245},
        {.type = BP_DP_SD2, .data = data, .size = SIZE_MAX},
    };
    uint8_t bytes[2 * BP_DP_MAX_FRAME];
    for (size_t i = 0; i < BP_COUNT(frames); i++)
        assert_int_equal(bp_dp_encode_frame(&frames[i], bytes, sizeof bytes), 0);
    const bp_dp_frame longest = {.type = BP_DP_SD2, .data = data, .size = 244};
    assert_int_equal(bp_dp_encode_frame(&longest, bytes, sizeof bytes), 255);
}

TEST(profibus_codec_takes_parameters_apart_and_puts_them_together) {
    const char *hex = "88 0A 14 0B 05 D0 03 AA BB";
    hex_bytes data = from_hex(hex);
    bp_dp_parameters p;
    assert_false(bp_dp_decode_parameters(data.bytes, 6, &p));
    assert_true(bp_dp_decode_parameters(data.bytes, data.size, &p));
    assert_int_equal(p.flags, BP_DP_PRM_LOCK | BP_DP_PRM_WATCHDOG);
    assert_true(p.factors[0] == 10 && p.factors[1] == 20 && p.min_tsdr == 11);
    assert_true(p.ident == 0x05D0 && p.groups == 3);
    assert_bytes(p.user, p.user_size, "AA BB");
    assert_encodes(hex, bp_dp_encode_parameters, &p);
    uint8_t bytes[BP_DP_MAX_FRAME];
    p.user_size = 238;
    assert_int_equal(bp_dp_encode_parameters(&p, bytes, sizeof bytes), 0);
    p.user_size = 1;
    p.user = NULL;
    assert_int_equal(bp_dp_encode_parameters(&p, bytes, sizeof bytes), 0);
}

TEST(profibus_codec_takes_a_diagnosis_apart_and_puts_it_together) {
    const char *hex = "0A 05 00 FF 05 D0 02 77";
    hex_bytes data = from_hex(hex);
    bp_dp_diagnosis d;
    assert_false(bp_dp_decode_diagnosis(data.bytes, 5, &d));
    assert_true(bp_dp_decode_diagnosis(data.bytes, data.size, &d));
    assert_int_equal(d.status, BP_DP_DIAG_NOT_READY | BP_DP_DIAG_EXTENDED | BP_DP_DIAG_WANTS_PRM |
                                   BP_DP_DIAG_ALWAYS);
    assert_true(d.master == BP_DP_NOBODY && d.ident == 0x05D0);
    assert_bytes(d.extended, d.extended_size, "02 77");
    assert_encodes(hex, bp_dp_encode_diagnosis, &d);
    uint8_t bytes[BP_DP_MAX_FRAME];
    d.status = 0x1000000;
    assert_int_equal(bp_dp_encode_diagnosis(&d, bytes, sizeof bytes), 0);
}

static bool add_up(const char *hex, bp_dp_configuration *sum) {
    const hex_bytes data = from_hex(hex);
    return bp_dp_decode_configuration(data.bytes, data.size, sum);
}

/* The plain identifiers are those of microSYST mipick General System Description 1.30, 6.1.2. */
TEST(profibus_codec_adds_identifiers_up_and_makes_plain_ones) {
    bp_dp_configuration sum;
    uint8_t bytes[BP_DP_MAX_FRAME];
    assert_true(add_up("11 2F 30", &sum) && sum.outputs == 17 && sum.inputs == 3);
    assert_true(add_up("C1 43 80 99", &sum) && sum.outputs == 8 && sum.inputs == 1);
    assert_false(add_up("C1 43 80", &sum));
    assert_false(add_up("80 7F 80 7F", &sum));
    assert_false(bp_dp_decode_configuration(NULL, 0, &sum));
    assert_encodes("3F", bp_dp_encode_configuration, &(bp_dp_configuration){16, 16});
    assert_encodes("2F 21 10", bp_dp_encode_configuration, &(bp_dp_configuration){18, 1});
    assert_int_equal(
        bp_dp_encode_configuration(&(bp_dp_configuration){245, 1}, bytes, sizeof bytes), 0);
}

TEST(profibus_codec_has_global_control_and_the_change_of_address) {
    bp_dp_control control;
    assert_false(bp_dp_decode_control((const uint8_t[]){0x28, 0x04, 0}, 3, &control));
    assert_true(bp_dp_decode_control((const uint8_t[]){0x28, 0x04}, 2, &control));
    assert_true(control.command == (BP_DP_CONTROL_SYNC | BP_DP_CONTROL_FREEZE) &&
                control.groups == 4);
    assert_encodes("28 04", bp_dp_encode_control, &control);

    static const uint8_t data[] = {0x05, 0x7A, 0x01, 0x01};
    bp_dp_address_change change;
    uint8_t bytes[4];
    assert_false(bp_dp_decode_address_change(data, 3, &change));
    assert_true(bp_dp_decode_address_change(data, 4, &change));
    assert_true(change.address == 5 && change.ident == 0x7A01 && change.is_final);
    assert_encodes("05 7A 01 01", bp_dp_encode_address_change, &change);
    change.address = 127;
    assert_int_equal(bp_dp_encode_address_change(&change, bytes, sizeof bytes), 0);
}
