#include "sikonetz/codec/telegram.h"

#include "core/reader.h"

/* Polynomial 1021h, a byte at a time. */
uint16_t bp_siko_crc(const uint8_t *bytes, size_t size) {
    uint32_t crc = 0;
    for (size_t i = 0; i < size; i++) {
        uint32_t top = (crc >> 8) ^ bytes[i];
        top ^= top >> 4;
        crc = ((crc << 8) ^ (top << 12) ^ (top << 5) ^ top) & 0xFFFFU;
    }
    return (uint16_t)crc;
}

uint16_t bp_siko_due_checksum(bp_siko_framing framing, const uint8_t *frame, size_t size) {
    if (framing == SIKO_CRC)
        return bp_siko_crc(frame, size - 2);
    uint8_t sum = 0;
    for (size_t i = 0; i + 1 < size; i++)
        sum ^= frame[i];
    return sum;
}

uint16_t bp_siko_sent_checksum(bp_siko_framing framing, const uint8_t *frame, size_t size) {
    bp_reader reader = bp_reader_of(frame, size);
    bp_read_bytes(&reader, size - bp_siko_checksum_size(framing));
    return (uint16_t)bp_read_be(&reader, bp_siko_checksum_size(framing));
}

bool bp_siko_starts_with_zeros(bp_siko_framing framing, const uint8_t *bytes, size_t size) {
    bp_reader reader = bp_reader_of(bytes, size);
    return bp_read_be(&reader, framing == SIKO_FIVE ? 3 : 2) == 0 && !reader.truncated;
}

void bp_siko_seal(bp_siko_framing framing, uint8_t *frame, size_t size) {
    const size_t check_size = bp_siko_checksum_size(framing);
    if (size <= check_size)
        return;
    if (size == bp_siko_size(framing, frame[0] ^ SIKO_SHORT_BIT) && framing != SIKO_FIVE)
        frame[0] ^= SIKO_SHORT_BIT;
    bp_writer writer = bp_writer_in(frame + size - check_size, check_size);
    bp_write_be(&writer, bp_siko_due_checksum(framing, frame, size), check_size);
}

static void decode_five(bp_reader *reader, bp_siko_telegram *telegram) {
    *telegram = (bp_siko_telegram){.is_long = true, .operation = bp_read_u8(reader)};
    telegram->broadcast = telegram->operation == SIKO_FIVE_BROADCAST;
    telegram->address = bp_read_u8(reader);
    telegram->code = bp_read_u8(reader);
    telegram->word = (uint16_t)bp_read_be(reader, 2);
    telegram->value = (int32_t)((int64_t)(bp_read_be(reader, 4) ^ 0x80000000U) + INT32_MIN);
}

static void decode_classic(bp_reader *reader, bp_siko_telegram *telegram) {
    const uint8_t first = bp_read_u8(reader);
    *telegram = (bp_siko_telegram){.address = first & SIKO_ADDRESS_BITS,
                                   .broadcast = first & SIKO_BROADCAST_BIT,
                                   .is_long = !(first & SIKO_SHORT_BIT),
                                   .reserved = first & SIKO_RESERVED_BIT,
                                   .code = bp_read_u8(reader)};
    if (telegram->is_long)
        telegram->value = bp_siko_signed(bp_read_le(reader, 3));
}

void bp_siko_unpack_into(bp_siko_framing framing, const uint8_t *bytes, size_t size,
                         bp_siko_telegram *telegram) {
    bp_reader reader = bp_reader_of(bytes, size);
    if (framing == SIKO_FIVE)
        decode_five(&reader, telegram);
    else
        decode_classic(&reader, telegram);
}

bp_siko_telegram bp_siko_unpack(bp_siko_framing framing, const uint8_t *bytes, size_t size) {
    bp_siko_telegram telegram;
    bp_siko_unpack_into(framing, bytes, size, &telegram);
    return telegram;
}

static void encode_five(const bp_siko_telegram *telegram, bp_writer *writer) {
    bp_write_u8(writer, telegram->operation);
    bp_write_u8(writer, telegram->address);
    bp_write_u8(writer, telegram->code);
    bp_write_be(writer, telegram->word, 2);
    bp_write_be(writer, (uint32_t)telegram->value, 4);
}

static void encode_classic(const bp_siko_telegram *telegram, bp_writer *writer) {
    bp_write_u8(writer, (telegram->address & (uint32_t)SIKO_ADDRESS_BITS) |
                            (telegram->reserved ? SIKO_RESERVED_BIT : 0U) |
                            (telegram->broadcast ? SIKO_BROADCAST_BIT : 0U) |
                            (telegram->is_long ? 0U : SIKO_SHORT_BIT));
    bp_write_u8(writer, telegram->code);
    if (telegram->is_long)
        bp_write_le(writer, (uint32_t)telegram->value, 3);
}

size_t bp_siko_encode(bp_siko_framing framing, const bp_siko_telegram *telegram,
                      uint8_t frame[SIKO_LONGEST]) {
    bp_writer writer = bp_writer_in(frame, SIKO_LONGEST);
    (framing == SIKO_FIVE ? encode_five : encode_classic)(telegram, &writer);
    bp_write_be(&writer, 0, bp_siko_checksum_size(framing));
    bp_siko_seal(framing, frame, writer.size);
    return writer.size;
}

bool bp_siko_equal(const bp_siko_telegram *a, const bp_siko_telegram *b) {
    return a->address == b->address && a->code == b->code && a->value == b->value &&
           a->is_long == b->is_long && a->broadcast == b->broadcast && a->reserved == b->reserved &&
           a->operation == b->operation && a->word == b->word;
}
