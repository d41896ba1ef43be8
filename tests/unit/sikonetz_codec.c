/* The public codec. The XOR telegrams are printed in SIKO's AP05 and AP04 manuals; the MX08/2's
 * prints none, so those with a CRC are checked against its shift register (A.2.6), bit by bit. */
#include "tests/unit/sikonetz_traffic.h"

#include <busproof/sikonetz.h>

static const struct {
    bp_sikonetz_framing framing;
    const char *hex;
    bp_sikonetz_telegram telegram;
} examples[] = {
    {BP_SIKONETZ_XOR, "81 48 C9", {.address = 1, .code = BP_SIKONETZ_ZERO}},
    {BP_SIKONETZ_XOR, "81 33 B2", {.address = 1, .code = BP_SIKONETZ_PROGRAMMING_OFF}},
    {BP_SIKONETZ_XOR,
     "01 20 7B 00 00 5A",
     {.address = 1, .code = BP_SIKONETZ_WRITE_SET_POINT, .is_long = true, .value = 123}},
    {BP_SIKONETZ_XOR, "C0 4F 8F", {.code = BP_SIKONETZ_FREEZE, .broadcast = true}},
    {BP_SIKONETZ_CRC, "87 16 F0 F8", {.address = 7, .code = BP_SIKONETZ_READ_POSITION}},
    {BP_SIKONETZ_CRC,
     "01 20 85 FF FF 50 BA",
     {.address = 1, .code = BP_SIKONETZ_WRITE_SET_POINT, .is_long = true, .value = -123}},
    {BP_SIKONETZ_FIVE,
     "01 01 14 00 00 00 00 00 0F 1B",
     {.operation = BP_SIKONETZ5_WRITE, .address = 1, .code = 0x14, .is_long = true, .value = 15}},
    {BP_SIKONETZ_FIVE,
     "01 01 FD 00 81 00 00 02 82 FC",
     {.operation = BP_SIKONETZ5_WRITE,
      .address = 1,
      .code = BP_SIKONETZ5_ERROR,
      .is_long = true,
      .word = 0x81,
      .value = BP_SIKONETZ5_TOO_HIGH}},
};

static void assert_same_telegram(const bp_sikonetz_telegram *a, const bp_sikonetz_telegram *b) {
    assert_int_equal(a->address, b->address);
    assert_int_equal(a->code, b->code);
    assert_int_equal(a->broadcast, b->broadcast);
    assert_int_equal(a->is_long, b->is_long);
    assert_int_equal(a->reserved, b->reserved);
    assert_int_equal(a->operation, b->operation);
    assert_int_equal(a->word, b->word);
    assert_int_equal(a->value, b->value);
}

TEST(sikonetz_codec_reads_and_writes_the_examples) {
    for (size_t i = 0; i < BP_COUNT(examples); i++) {
        const bp_sikonetz_framing framing = examples[i].framing;
        const hex_bytes given = from_hex(examples[i].hex);
        bp_sikonetz_telegram telegram;
        uint8_t bytes[BP_SIKONETZ_LONGEST];
        assert_int_equal(bp_sikonetz_size(framing, given.bytes[0]), given.size);
        assert_int_equal(bp_sikonetz_decode(framing, given.bytes, given.size + 1, &telegram),
                         BP_SIKONETZ_INTACT);
        assert_same_telegram(&telegram, &examples[i].telegram);
        assert_int_equal(bp_sikonetz_encode(framing, &examples[i].telegram, bytes, given.size),
                         given.size);
        assert_memory_equal(bytes, given.bytes, given.size);
    }
}

TEST(sikonetz_codec_has_the_crc_of_the_shift_register) {
    uint64_t seed = 3;
    for (size_t round = 0; round < 1000; round++) {
        uint8_t bytes[BP_SIKONETZ_LONGEST];
        bp_sikonetz_telegram telegram;
        for (size_t i = 0; i < 5; i++)
            bytes[i] = (uint8_t)random_below(&seed, 256);
        const size_t size = append_check(WITH_CRC, bytes, bytes[0] & 0x80 ? 2 : 5);
        assert_int_equal(bp_sikonetz_decode(BP_SIKONETZ_CRC, bytes, size, &telegram),
                         BP_SIKONETZ_INTACT);
    }
}

TEST(sikonetz_codec_tells_too_few_bytes_from_damaged_ones) {
    for (size_t i = 0; i < BP_COUNT(examples); i++) {
        const bp_sikonetz_framing framing = examples[i].framing;
        hex_bytes given = from_hex(examples[i].hex);
        bp_sikonetz_telegram telegram = examples[i].telegram;
        for (size_t size = 0; size < given.size; size++)
            assert_int_equal(
                bp_sikonetz_decode(framing, size > 0 ? given.bytes : NULL, size, &telegram),
                BP_SIKONETZ_INCOMPLETE);
        assert_same_telegram(&telegram, &(bp_sikonetz_telegram){0});
        given.bytes[given.size - 1] ^= 1;
        assert_int_equal(bp_sikonetz_decode(framing, given.bytes, given.size, &telegram),
                         BP_SIKONETZ_DAMAGED);
        assert_same_telegram(&telegram, &examples[i].telegram);
    }
}

static size_t encoded_size(bp_sikonetz_framing framing, uint8_t address, int32_t value,
                           size_t capacity) {
    static const uint8_t untouched[BP_SIKONETZ_LONGEST] = {0};
    uint8_t bytes[BP_SIKONETZ_LONGEST] = {0};
    const bp_sikonetz_telegram telegram = {
        .address = address, .code = BP_SIKONETZ_WRITE_SET_POINT, .is_long = true, .value = value};
    const size_t size = bp_sikonetz_encode(framing, &telegram, bytes, capacity);
    assert_memory_equal(bytes + size, untouched, sizeof bytes - size);
    return size;
}

TEST(sikonetz_codec_refuses_what_a_telegram_cannot_carry) {
    assert_int_equal(encoded_size(BP_SIKONETZ_CRC, 31, 0xFFFFFF, 7), 7);
    assert_int_equal(encoded_size(BP_SIKONETZ_XOR, 31, -0x800000, 7), 6);
    assert_int_equal(encoded_size(BP_SIKONETZ_FIVE, 127, INT32_MIN, 10), 10);
    assert_int_equal(encoded_size(BP_SIKONETZ_CRC, 32, 0, 7), 0);
    assert_int_equal(encoded_size(BP_SIKONETZ_CRC, 1, 0x1000000, 7), 0);
    assert_int_equal(encoded_size(BP_SIKONETZ_XOR, 1, -0x800001, 7), 0);
    assert_int_equal(encoded_size(BP_SIKONETZ_CRC, 1, 0, 6), 0);
    assert_int_equal(encoded_size(BP_SIKONETZ_FIVE, 1, 0, 9), 0);
}

TEST(sikonetz_codec_refuses_an_unknown_framing) {
    const bp_sikonetz_framing unknown = BP_SIKONETZ_FIVE + 1;
    const hex_bytes given = from_hex("81 48 C9");
    bp_sikonetz_telegram telegram;
    assert_int_equal(bp_sikonetz_size(unknown, 0x81), 0);
    assert_int_equal(encoded_size(unknown, 1, 0, 10), 0);
    assert_int_equal(bp_sikonetz_decode(unknown, given.bytes, given.size, &telegram),
                     BP_SIKONETZ_DAMAGED);
}
