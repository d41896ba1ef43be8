/* The codec as a program sees it: through the public header alone. */
#include "tests/unit/harness.h"

#include <busproof/mipick.h>
#include <string.h>

static void assert_both_ways(const char *hex, bp_mipick_message message) {
    const hex_bytes wire = from_hex(hex);
    bp_mipick_message decoded;
    memset(&decoded, 0xA5, sizeof decoded);
    assert_int_equal(bp_mipick_decode(wire.bytes, wire.size, &decoded), BP_MIPICK_WHOLE);
    assert_memory_equal(&decoded, &message, sizeof message);
    uint8_t bytes[BP_MIPICK_MAX_MESSAGE];
    assert_int_equal(bp_mipick_encode(&message, bytes, wire.size), wire.size);
    assert_memory_equal(bytes, wire.bytes, wire.size);
}

TEST(mipick_codec_gives_the_examples_of_the_manual) {
    assert_both_ways("04 05 33 31 32 00 00", (bp_mipick_message){4, 5, {BP_MIPICK_R324, '1', '2'}});
    assert_both_ways("04 01 33", (bp_mipick_message){4, 1, {BP_MIPICK_R324}});
    assert_both_ways("04 03 00 01 0C", (bp_mipick_message){4, 3, {BP_MIPICK_EVENT, 1, 12}});
    assert_both_ways("FF 01 C0",
                     (bp_mipick_message){BP_MIPICK_EVERYONE, 1, {BP_MIPICK_ALL_MEMBERS}});
}

TEST(mipick_codec_names_the_bits_of_the_r225s_tables) {
    bp_mipick_message command = {5, 6, {BP_MIPICK_R225, '1' | BP_MIPICK_R225_POINT, '2'}};
    command.data[3] =
        BP_MIPICK_R225_LED_SLOW | BP_MIPICK_R225_DIGITS_FAST | 2 << BP_MIPICK_R225_BRIGHTNESS_SHIFT;
    command.data[4] = BP_MIPICK_R225_LED_OFF_ON_CONFIRM | BP_MIPICK_R225_DIGITS_OFF_ON_INV |
                      BP_MIPICK_R225_LEADING_ZEROS;
    command.data[5] = BP_MIPICK_R225_COUNTS_TO_99;
    assert_both_ways("05 06 49 B1 32 A2 61 02", command);
    assert_both_ways("05 03 00 08 63",
                     (bp_mipick_message){5, 3, {BP_MIPICK_EVENT, BP_MIPICK_R225_ZERO_HELD, 99}});
}

TEST(mipick_decoding_takes_just_the_first_message_and_only_once_it_is_whole) {
    const hex_bytes wire = from_hex("04 03 00 01 0C 04 01 33");
    bp_mipick_message message;
    assert_int_equal(bp_mipick_decode(NULL, 0, &message), BP_MIPICK_TRUNCATED);
    for (size_t size = 0; size <= wire.size; size++)
        assert_int_equal(bp_mipick_decode(wire.bytes, size, &message),
                         size < 5 ? BP_MIPICK_TRUNCATED : BP_MIPICK_WHOLE);
    assert_int_equal(message.length, 3);
    assert_int_equal(message.data[3], 0);
}

TEST(mipick_codec_takes_1_to_20_data_bytes_and_no_other_length) {
    for (size_t length = 0; length <= UINT8_MAX; length++) {
        const bool is_legal = length >= 1 && length <= 20;
        uint8_t bytes[2 + UINT8_MAX] = {4, (uint8_t)length};
        bp_mipick_message message;
        assert_int_equal(bp_mipick_decode(bytes, sizeof bytes, &message),
                         is_legal ? BP_MIPICK_WHOLE : BP_MIPICK_BAD_LENGTH);
        assert_int_equal(message.length, is_legal ? length : 0);
        message.length = (uint8_t)length;
        assert_int_equal(bp_mipick_encode(&message, bytes, sizeof bytes),
                         is_legal ? 2 + length : 0);
    }
}

TEST(mipick_encoding_writes_nothing_into_too_small_a_buffer) {
    const bp_mipick_message message = {4, 3, {BP_MIPICK_EVENT, 1, 12}};
    uint8_t bytes[5] = {0};
    for (size_t capacity = 0; capacity < sizeof bytes; capacity++)
        assert_int_equal(bp_mipick_encode(&message, bytes, capacity), 0);
    assert_memory_equal(bytes, from_hex("00 00 00 00 00").bytes, sizeof bytes);
}

TEST(mipick_encoding_a_decoded_message_gives_its_bytes) {
    uint64_t seed = 2;
    for (size_t round = 0; round < 500; round++) {
        uint8_t bytes[BP_MIPICK_MAX_MESSAGE];
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = (uint8_t)(i == 1 ? 1 + random_below(&seed, 20) : random_below(&seed, 256));
        bp_mipick_message message;
        uint8_t again[sizeof bytes];
        assert_int_equal(bp_mipick_decode(bytes, sizeof bytes, &message), BP_MIPICK_WHOLE);
        assert_int_equal(bp_mipick_encode(&message, again, sizeof again), 2U + bytes[1]);
        assert_memory_equal(again, bytes, 2U + bytes[1]);
    }
}
