/* The public codec, with bytes worked out by hand from the message formats. Vendor 90 and the
 * attributes are those of Siebert SX602 DeviceNet Bedienungsanleitung, 7. */
#include "tests/unit/encoding.h"

#include <busproof/devicenet.h>
#include <busproof/registry.h>

/* They last until the next call. */
static bp_dnet_bytes bytes_of(const char *hex) {
    static hex_bytes data;
    data = from_hex(hex);
    return (bp_dnet_bytes){data.bytes, data.size};
}

static bool decode(const char *hex, bp_dnet_frame *frame) {
    const bp_dnet_bytes data = bytes_of(hex);
    return bp_dnet_decode_frame(data.bytes, data.size, frame);
}

TEST(devicenet_is_exported_by_name) {
    assert_ptr_equal(bp_protocol_devicenet(), bp_protocol_named("devicenet"));
}

TEST(devicenet_codec_makes_identifiers_only_of_what_a_group_has) {
    assert_int_equal(bp_dnet_id(1, BP_DNET_POLL_RESPONSE, 5), 0x3C5);
    assert_int_equal(bp_dnet_id(2, BP_DNET_CHECK, 63), 0x5FF);
    assert_int_equal(bp_dnet_id(3, BP_DNET_PORT_REQUEST, 63), 0x7BF);
    static const uint32_t wrong[][3] = {{0, 0, 0}, {4, 0, 0}, {1, 16, 0},
                                        {2, 8, 0}, {3, 7, 0}, {2, 0, 64}};
    for (size_t i = 0; i < BP_COUNT(wrong); i++)
        assert_int_equal(bp_dnet_id(wrong[i][0], wrong[i][1], wrong[i][2]), BP_DNET_NO_ID);
}

TEST(devicenet_codec_takes_a_frame_apart_and_puts_it_together) {
    bp_dnet_frame frame;
    uint8_t bytes[16];
    assert_false(bp_dnet_decode_frame(NULL, 0, &frame) || decode("0800", &frame) ||
                 decode("042D 010203040506070809", &frame));
    assert_true(decode("07EF", &frame) && frame.group == 4);
    assert_true(decode("07F0", &frame) && frame.group == 0);
    assert_true(decode("042E 01 4B 03 01 03 01", &frame));
    assert_true(frame.group == 2 && frame.message == BP_DNET_UNCONNECTED && frame.mac == 5);
    assert_encodes("042E 01 4B 03 01 03 01", bp_dnet_encode_frame, &frame);
    frame.data.size = 9;
    assert_int_equal(bp_dnet_encode_frame(&frame, bytes, sizeof bytes), 0);
    assert_int_equal(
        bp_dnet_encode_frame(&(bp_dnet_frame){.id = BP_DNET_NO_ID}, bytes, sizeof bytes), 0);
    assert_int_equal(bp_dnet_encode_frame(&(bp_dnet_frame){.data.size = 1}, bytes, sizeof bytes),
                     0);
}

TEST(devicenet_codec_has_the_duplicate_mac_id_check) {
    bp_dnet_mac_check check;
    uint8_t bytes[8];
    assert_false(bp_dnet_decode_check(bytes_of("81 5A00 78563412 00"), &check));
    assert_true(bp_dnet_decode_check(bytes_of("81 5A00 78563412"), &check));
    assert_true(check.is_response && check.port == 1 && check.vendor == 90 &&
                check.serial == 0x12345678);
    assert_encodes("81 5A00 78563412", bp_dnet_encode_check, &check);
    check.port = 128;
    assert_int_equal(bp_dnet_encode_check(&check, bytes, sizeof bytes), 0);
}

TEST(devicenet_codec_has_requests_in_each_body_format) {
    static const char *const bodies[] = {"0E 04 64 03", "0E 04 6400 03", "0E 0400 6400 03",
                                         "0E 0400 64 03"};
    bp_dnet_request request;
    uint8_t bytes[16];
    for (bp_dnet_format format = BP_DNET_8_8; format <= BP_DNET_16_8; format++) {
        assert_true(bp_dnet_decode_request(bytes_of(bodies[format]), format, &request));
        assert_true(request.service == BP_DNET_GET && request.class_id == BP_DNET_ASSEMBLY &&
                    request.instance == 0x64);
        assert_bytes(request.data.bytes, request.data.size, "03");
        assert_encodes(bodies[format], bp_dnet_encode_request, &request, format);
    }
    assert_int_equal(bp_dnet_encode_request(&request, BP_DNET_UNKNOWN_FORMAT, bytes, sizeof bytes),
                     0);
    assert_int_equal(bp_dnet_encode_request(&(bp_dnet_request){.instance = 256}, BP_DNET_16_8,
                                            bytes, sizeof bytes),
                     0);
    assert_int_equal(bp_dnet_encode_request(&(bp_dnet_request){.class_id = 256}, BP_DNET_8_16,
                                            bytes, sizeof bytes),
                     0);
    assert_false(bp_dnet_decode_request(bytes_of("0E 0400 64"), BP_DNET_16_16, &request));
}

TEST(devicenet_codec_has_responses_and_errors) {
    bp_dnet_response response;
    assert_true(bp_dnet_decode_response(bytes_of("8E 5A 00"), &response));
    assert_int_equal(response.service, BP_DNET_GET);
    assert_bytes(response.data.bytes, response.data.size, "5A 00");
    assert_encodes("8E 5A 00", bp_dnet_encode_response, &response);
    assert_true(bp_dnet_decode_response(bytes_of("94 0C 01"), &response));
    assert_true(response.service == BP_DNET_ERROR && response.general == BP_DNET_STATE_CONFLICT &&
                response.additional == BP_DNET_OTHER_MASTER);
    assert_encodes("94 0C 01", bp_dnet_encode_response, &response);
    assert_false(bp_dnet_decode_response(bytes_of("94 0C"), &response));
    assert_false(bp_dnet_decode_response(bytes_of("14 0C 01"), &response));
    assert_int_equal(response.service, 0);
}

static void assert_fragment(bp_dnet_bytes message, size_t part_size, size_t index,
                            const char *hex) {
    bp_dnet_fragment fragment = {0};
    assert_true(bp_dnet_fragment_at(message, part_size, index, &fragment));
    assert_encodes(hex, bp_dnet_encode_fragment, &fragment);
}

TEST(devicenet_codec_cuts_a_message_into_fragments) {
    static const uint8_t zeros[65 * BP_DNET_EXPLICIT_PART + 1];
    const bp_dnet_bytes message = bytes_of("01020304050607 08090A0B0C0D0E");
    bp_dnet_fragment fragment = {0};
    assert_fragment(message, BP_DNET_IO_PART, 0, "00 01020304050607");
    assert_fragment(message, BP_DNET_IO_PART, 1, "81 08090A0B0C0D0E");
    assert_fragment(message, BP_DNET_EXPLICIT_PART, 1, "41 0708090A0B0C");
    assert_fragment(message, BP_DNET_EXPLICIT_PART, 2, "82 0D0E");
    assert_fragment((bp_dnet_bytes){message.bytes, 2}, BP_DNET_IO_PART, 0, "3F 0102");
    assert_fragment((bp_dnet_bytes){zeros, sizeof zeros}, BP_DNET_EXPLICIT_PART, 65, "81 00");
    assert_false(bp_dnet_fragment_at(message, BP_DNET_IO_PART, 2, &fragment));
    assert_false(bp_dnet_fragment_at(message, 2, SIZE_MAX / 2 + 1, &fragment));
    assert_false(bp_dnet_fragment_at(message, 0, 0, &fragment) ||
                 bp_dnet_fragment_at(message, 8, 0, &fragment));
}

TEST(devicenet_codec_takes_a_fragment_apart_and_refuses_an_impossible_one) {
    bp_dnet_fragment fragment = {0};
    uint8_t bytes[16] = {0};
    assert_false(bp_dnet_decode_fragment((bp_dnet_bytes){NULL, 0}, &fragment));
    assert_true(bp_dnet_decode_fragment(bytes_of("C2 00"), &fragment));
    assert_true(fragment.type == BP_DNET_ACK && fragment.count == 2);
    assert_bytes(fragment.data.bytes, fragment.data.size, "00");
    const bp_dnet_fragment wrong[] = {
        {.count = 64}, {.type = (bp_dnet_fragment_type)4}, {.data = {fragment.data.bytes, 8}}};
    for (size_t i = 0; i < BP_COUNT(wrong); i++)
        assert_int_equal(bp_dnet_encode_fragment(&wrong[i], bytes, sizeof bytes), 0);
}
