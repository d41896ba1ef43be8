/* Telegrams and their bytes, in the three framings. */
#ifndef BP_SIKONETZ_CODEC_TELEGRAM_H
#define BP_SIKONETZ_CODEC_TELEGRAM_H

#include <busproof/base.h>

typedef enum {
    SIKO_CRC, /* the nine-bit bus and the MX08/2's Standard protocol */
    SIKO_XOR, /* the MX08/2's FB protocol and SIKONETZ3 */
    SIKO_FIVE,
} bp_siko_framing;

enum {
    SIKO_ADDRESS_BITS = 0x1F,
    SIKO_RESERVED_BIT = 0x20,
    SIKO_BROADCAST_BIT = 0x40,
    SIKO_SHORT_BIT = 0x80,
    SIKO_MASTER = 0,
    SIKO_ADDRESSES = 32,
    SIKO_LONGEST = 10,
    SIKO_LEAST_VALUE = -0x800000,
    SIKO_MOST_VALUE = 0x7FFFFF,
};

typedef enum {
    SIKO_BAD_CHECK = 0x82,
    SIKO_BAD_COMMAND = 0x83,
    SIKO_BAD_VALUE = 0x85,
    SIKO_BAD_SLAVE_REPLY = 0x8E,
    SIKO_NOT_CONVERTING = 0x8F,
} bp_siko_error;

enum { SIKO_FIVE_READ, SIKO_FIVE_WRITE, SIKO_FIVE_BROADCAST };
enum { SIKO_FIVE_ERROR = 0xFD, SIKO_FIVE_POSITION = 0xFE, SIKO_FIVE_SET_POINT = 0xFF };

/* The low half of an error reply's data: detail and code. */
typedef enum {
    SIKO_FIVE_BAD_CHECK = 0x0080,
    SIKO_FIVE_TOO_LOW = 0x0182,
    SIKO_FIVE_TOO_HIGH = 0x0282,
    SIKO_FIVE_UNKNOWN = 0x0083,
    SIKO_FIVE_READ_ONLY = 0x0184,
    SIKO_FIVE_WRITE_ONLY = 0x0284,
    SIKO_FIVE_LOCKED = 0x0385,
} bp_siko_five_error;

typedef struct {
    uint8_t address;
    uint8_t code; /* the command or error; SIKONETZ5: the parameter */
    bool broadcast;
    bool is_long;
    bool reserved;     /* bit 5 of the address byte */
    uint8_t operation; /* SIKONETZ5 */
    uint16_t word;     /* SIKONETZ5: control or status */
    int32_t value;     /* read as two's complement */
} bp_siko_telegram;

static inline size_t bp_siko_checksum_size(bp_siko_framing framing) {
    return framing == SIKO_CRC ? 2 : 1;
}

/* The size of the telegram that starts with this byte. */
static inline size_t bp_siko_size(bp_siko_framing framing, uint8_t first) {
    if (framing == SIKO_FIVE)
        return SIKO_LONGEST;
    return (first & SIKO_SHORT_BIT ? 2U : 5U) + bp_siko_checksum_size(framing);
}

static inline uint8_t bp_siko_value_byte(int32_t value, unsigned index) {
    return (uint8_t)((uint32_t)value >> (8 * index));
}

/* The low 24 bits as two's complement. */
static inline int32_t bp_siko_signed(uint32_t bits) {
    return (int32_t)((bits & 0xFFFFFFU) ^ 0x800000U) - 0x800000;
}

uint16_t bp_siko_crc(const uint8_t *bytes, size_t size);

/* The check that a telegram of this size should end with, and the one that it does end with. */
uint16_t bp_siko_due_checksum(bp_siko_framing framing, const uint8_t *frame, size_t size);
uint16_t bp_siko_sent_checksum(bp_siko_framing framing, const uint8_t *frame, size_t size);

static inline bool bp_siko_checksum_holds(bp_siko_framing framing, const uint8_t *frame,
                                          size_t size) {
    return bp_siko_due_checksum(framing, frame, size) ==
           bp_siko_sent_checksum(framing, frame, size);
}

/* Leading zeros change neither check, so a broken line would pass for telegrams. */
bool bp_siko_starts_with_zeros(bp_siko_framing framing, const uint8_t *bytes, size_t size);

/* Sets the length bit, if `size` is a telegram's, and the check. */
void bp_siko_seal(bp_siko_framing framing, uint8_t *frame, size_t size);

/* The check is neither needed nor looked at. */
bp_siko_telegram bp_siko_unpack(bp_siko_framing framing, const uint8_t *bytes, size_t size);
void bp_siko_unpack_into(bp_siko_framing framing, const uint8_t *bytes, size_t size,
                         bp_siko_telegram *telegram);
size_t bp_siko_encode(bp_siko_framing framing, const bp_siko_telegram *telegram,
                      uint8_t frame[SIKO_LONGEST]);

bool bp_siko_equal(const bp_siko_telegram *a, const bp_siko_telegram *b);

/* The time of one byte on the wire; a rate of 0 stands for 19200 bit/s. */
static inline bp_time bp_siko_byte_time(uint32_t baud) {
    return 11 * BP_SECOND / (baud != 0 ? baud : 19200);
}

/* A pause that ends a telegram whatever adapters and hosts did to its timing. */
static inline bp_time bp_siko_long_pause(uint32_t baud) {
    return 80 * BP_MILLISECOND + SIKO_LONGEST * bp_siko_byte_time(baud);
}

#define SIKO_PAUSE (10 * BP_MILLISECOND)
#define SIKO_REPLY_WAIT (30 * BP_MILLISECOND)

#endif
