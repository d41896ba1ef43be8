/* What the library needs of telegrams beyond the public codec. */
#ifndef BP_SIKONETZ_CODEC_TELEGRAM_H
#define BP_SIKONETZ_CODEC_TELEGRAM_H

#include <busproof/sikonetz.h>

/* SIKO, MX08/2 Handbuch, A.2.4: the first byte holds five address bits, a broadcast bit, and a
 * length bit that is 1 for short. Their positions are those of SIKO's SIKONETZ3 manuals. Address 0
 * is the master. */
enum {
    SIKO_ADDRESS_BITS = 0x1F,
    SIKO_RESERVED_BIT = 0x20,
    SIKO_BROADCAST_BIT = 0x40,
    SIKO_SHORT_BIT = 0x80,
    SIKO_MASTER = 0,
    SIKO_ADDRESSES = 32,

    SIKO_LEAST_VALUE = -0x800000,
    SIKO_MOST_VALUE = 0x7FFFFF,
};

static inline size_t bp_siko_checksum_size(bp_sikonetz_framing framing) {
    return framing == BP_SIKONETZ_CRC ? 2 : 1;
}

/* The size of the telegram that starts with this byte. Handbuch, A.2.2: four or seven bytes; A.4:
 * one fewer in FB. */
static inline size_t bp_siko_size(bp_sikonetz_framing framing, uint8_t first) {
    if (framing == BP_SIKONETZ_FIVE)
        return BP_SIKONETZ_LONGEST;
    return (first & SIKO_SHORT_BIT ? 2U : 5U) + bp_siko_checksum_size(framing);
}

static inline uint8_t bp_siko_value_byte(int32_t value, unsigned index) {
    return (uint8_t)((uint32_t)value >> (8 * index));
}

/* The low 24 bits as two's complement. */
static inline int32_t bp_siko_signed(uint32_t bits) {
    return (int32_t)((bits & 0xFFFFFFU) ^ 0x800000U) - 0x800000;
}

/* The check that a telegram of this size should end with, and the one that it does end with. */
uint16_t bp_siko_due_checksum(bp_sikonetz_framing framing, const uint8_t *frame, size_t size);
uint16_t bp_siko_sent_checksum(bp_sikonetz_framing framing, const uint8_t *frame, size_t size);

static inline bool bp_siko_checksum_holds(bp_sikonetz_framing framing, const uint8_t *frame,
                                          size_t size) {
    return bp_siko_due_checksum(framing, frame, size) ==
           bp_siko_sent_checksum(framing, frame, size);
}

/* Leading zeros change neither check, so a broken line would pass for telegrams. */
bool bp_siko_starts_with_zeros(bp_sikonetz_framing framing, const uint8_t *bytes, size_t size);

/* Sets the length bit, if `size` is a telegram's, and the check. */
void bp_siko_seal(bp_sikonetz_framing framing, uint8_t *frame, size_t size);

/* Decoding without the checksum, which is neither needed nor looked at. */
bp_sikonetz_telegram bp_siko_unpack(bp_sikonetz_framing framing, const uint8_t *bytes, size_t size);
void bp_siko_unpack_into(bp_sikonetz_framing framing, const uint8_t *bytes, size_t size,
                         bp_sikonetz_telegram *telegram);

bool bp_siko_equal(const bp_sikonetz_telegram *a, const bp_sikonetz_telegram *b);

/* The time of one byte on the wire; a rate of 0 stands for 19200 bit/s. Handbuch, A.2.8: a word is
 * a start bit, nine data bits and a stop bit. */
static inline bp_time bp_siko_byte_time(uint32_t baud) {
    return 11 * BP_SECOND / (baud != 0 ? baud : 19200);
}

/* Assumed (rule sikonetz.resynchronise): a pause that ends a telegram whatever adapters and hosts
 * did to its timing. Handbuch, A.3 and A.4 ask for a time-out and give no length. */
static inline bp_time bp_siko_long_pause(uint32_t baud) {
    return 80 * BP_MILLISECOND + BP_SIKONETZ_LONGEST * bp_siko_byte_time(baud);
}

/* SIKO's SIKONETZ3 and SIKONETZ5 manuals: the longest pause inside a telegram, and how long a
 * master waits for a reply. */
#define SIKO_PAUSE (10 * BP_MILLISECOND)
#define SIKO_REPLY_WAIT (30 * BP_MILLISECOND)

#endif
