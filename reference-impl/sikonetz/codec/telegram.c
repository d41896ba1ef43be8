#include "sikonetz/codec/telegram.h"

#include "core/reader.h"

/* SIKO, MX08/2 Handbuch, A.2.5 and A.2.6: the register starts at 0, takes the top bit first, and
 * has the polynomial 1021h. This does eight of its steps at once. */
static uint16_t crc_of(const uint8_t *bytes, size_t size) {
    uint32_t crc = 0;
    for (size_t i = 0; i < size; i++) {
        uint32_t top = (crc >> 8) ^ bytes[i];
        top ^= top >> 4;
        crc = ((crc << 8) ^ (top << 12) ^ (top << 5) ^ top) & 0xFFFFU;
    }
    return (uint16_t)crc;
}

uint16_t bp_siko_due_checksum(bp_sikonetz_framing framing, const uint8_t *frame, size_t size) {
    if (framing == BP_SIKONETZ_CRC)
        return crc_of(frame, size - 2);
    /* Handbuch, A.4: FB has the XOR of all earlier bytes. So have SIKONETZ3 and SIKONETZ5. */
    uint8_t sum = 0;
    for (size_t i = 0; i + 1 < size; i++)
        sum ^= frame[i];
    return sum;
}

/* Handbuch, A.2.5: the CRC travels high byte first, so that the receiver's register ends at 0. The
 * legend in A.2.4 lists the low byte first; we follow A.2.5 (rule sikonetz.crc-order). */
uint16_t bp_siko_sent_checksum(bp_sikonetz_framing framing, const uint8_t *frame, size_t size) {
    bp_reader reader = bp_reader_of(frame, size);
    bp_read_bytes(&reader, size - bp_siko_checksum_size(framing));
    return (uint16_t)bp_read_be(&reader, bp_siko_checksum_size(framing));
}

bool bp_siko_starts_with_zeros(bp_sikonetz_framing framing, const uint8_t *bytes, size_t size) {
    bp_reader reader = bp_reader_of(bytes, size);
    return bp_read_be(&reader, framing == BP_SIKONETZ_FIVE ? 3 : 2) == 0 && !reader.truncated;
}

void bp_siko_seal(bp_sikonetz_framing framing, uint8_t *frame, size_t size) {
    const size_t check_size = bp_siko_checksum_size(framing);
    if (size <= check_size)
        return;
    if (size == bp_siko_size(framing, frame[0] ^ SIKO_SHORT_BIT) && framing != BP_SIKONETZ_FIVE)
        frame[0] ^= SIKO_SHORT_BIT;
    bp_writer writer = bp_writer_in(frame + size - check_size, check_size);
    bp_write_be(&writer, bp_siko_due_checksum(framing, frame, size), check_size);
}

/* SIKO's AP04, AP10S and AG05 manuals, SIKONETZ5: operation, node, parameter, control or status
 * word, and signed data, high byte first. */
static void decode_five(bp_reader *reader, bp_sikonetz_telegram *telegram) {
    *telegram = (bp_sikonetz_telegram){.is_long = true, .operation = bp_read_u8(reader)};
    telegram->broadcast = telegram->operation == BP_SIKONETZ5_BROADCAST;
    telegram->address = bp_read_u8(reader);
    telegram->code = bp_read_u8(reader);
    telegram->word = (uint16_t)bp_read_be(reader, 2);
    telegram->value = (int32_t)((int64_t)(bp_read_be(reader, 4) ^ 0x80000000U) + INT32_MIN);
}

/* Handbuch, A.2.2: address, command, and in a long telegram a value of three bytes, low byte first,
 * in two's complement. */
static void decode_classic(bp_reader *reader, bp_sikonetz_telegram *telegram) {
    const uint8_t first = bp_read_u8(reader);
    *telegram = (bp_sikonetz_telegram){.address = first & SIKO_ADDRESS_BITS,
                                       .broadcast = first & SIKO_BROADCAST_BIT,
                                       .is_long = !(first & SIKO_SHORT_BIT),
                                       .reserved = first & SIKO_RESERVED_BIT,
                                       .code = bp_read_u8(reader)};
    if (telegram->is_long)
        telegram->value = bp_siko_signed(bp_read_le(reader, 3));
}

void bp_siko_unpack_into(bp_sikonetz_framing framing, const uint8_t *bytes, size_t size,
                         bp_sikonetz_telegram *telegram) {
    bp_reader reader = bp_reader_of(bytes, size);
    if (framing == BP_SIKONETZ_FIVE)
        decode_five(&reader, telegram);
    else
        decode_classic(&reader, telegram);
}

bp_sikonetz_telegram bp_siko_unpack(bp_sikonetz_framing framing, const uint8_t *bytes,
                                    size_t size) {
    bp_sikonetz_telegram telegram;
    bp_siko_unpack_into(framing, bytes, size, &telegram);
    return telegram;
}

size_t bp_sikonetz_size(bp_sikonetz_framing framing, uint8_t first) {
    return (unsigned)framing <= BP_SIKONETZ_FIVE ? bp_siko_size(framing, first) : 0;
}

bp_sikonetz_result bp_sikonetz_decode(bp_sikonetz_framing framing, const uint8_t *bytes,
                                      size_t size, bp_sikonetz_telegram *telegram) {
    const bp_reader reader = bp_reader_of(bytes, size);
    const size_t whole = bp_sikonetz_size(framing, bp_peek(&reader, 0));
    if (whole == 0 || whole > size) {
        *telegram = (bp_sikonetz_telegram){0};
        return whole == 0 ? BP_SIKONETZ_DAMAGED : BP_SIKONETZ_INCOMPLETE;
    }
    bp_siko_unpack_into(framing, bytes, whole, telegram);
    return bp_siko_checksum_holds(framing, bytes, whole) ? BP_SIKONETZ_INTACT : BP_SIKONETZ_DAMAGED;
}

static void encode_five(const bp_sikonetz_telegram *telegram, bp_writer *writer) {
    bp_write_u8(writer, telegram->operation);
    bp_write_u8(writer, telegram->address);
    bp_write_u8(writer, telegram->code);
    bp_write_be(writer, telegram->word, 2);
    bp_write_be(writer, (uint32_t)telegram->value, 4);
}

static void encode_classic(const bp_sikonetz_telegram *telegram, bp_writer *writer) {
    bp_write_u8(writer, telegram->address | (telegram->reserved ? SIKO_RESERVED_BIT : 0U) |
                            (telegram->broadcast ? SIKO_BROADCAST_BIT : 0U) |
                            (telegram->is_long ? 0U : SIKO_SHORT_BIT));
    bp_write_u8(writer, telegram->code);
    if (telegram->is_long)
        bp_write_le(writer, (uint32_t)telegram->value, 3);
}

/* Handbuch, A.2.4: the 24 bits are signed or unsigned, depending on the command. */
static bool can_encode(bp_sikonetz_framing framing, const bp_sikonetz_telegram *telegram) {
    const bool value_fits = telegram->value >= SIKO_LEAST_VALUE && telegram->value <= 0xFFFFFF;
    return framing == BP_SIKONETZ_FIVE ||
           (telegram->address < SIKO_ADDRESSES && (value_fits || !telegram->is_long));
}

size_t bp_sikonetz_encode(bp_sikonetz_framing framing, const bp_sikonetz_telegram *telegram,
                          uint8_t *bytes, size_t capacity) {
    const size_t size = bp_sikonetz_size(framing, telegram->is_long ? 0 : SIKO_SHORT_BIT);
    if (size == 0 || size > capacity || !can_encode(framing, telegram))
        return 0;
    bp_writer writer = bp_writer_in(bytes, size);
    (framing == BP_SIKONETZ_FIVE ? encode_five : encode_classic)(telegram, &writer);
    bp_write_be(&writer, bp_siko_due_checksum(framing, bytes, size),
                bp_siko_checksum_size(framing));
    return size;
}

bool bp_siko_equal(const bp_sikonetz_telegram *a, const bp_sikonetz_telegram *b) {
    return a->address == b->address && a->code == b->code && a->value == b->value &&
           a->is_long == b->is_long && a->broadcast == b->broadcast && a->reserved == b->reserved &&
           a->operation == b->operation && a->word == b->word;
}
