/* mipick messages: address, length, data. microSYST, mipick General System Description 1.30, 7. */
#ifndef BP_MIPICK_CODEC_MESSAGE_H
#define BP_MIPICK_CODEC_MESSAGE_H

#include "core/reader.h"

enum {
    MIPICK_ADDRESSES = 128,
    MIPICK_BANK = 64, /* addresses in one member message */
    MIPICK_EVERYONE = 0xFF,
    MIPICK_HEADER = 2,
    MIPICK_MAX_DATA = 20,
    MIPICK_MAX_MESSAGE = MIPICK_HEADER + MIPICK_MAX_DATA,
    MIPICK_MAX_VALUE = 99,
};

/* How long a controller waits for a confirmation (5.2.1). */
#define MIPICK_TIMEOUT BP_SECOND

typedef enum {
    MIPICK_EVENT = 0x00,
    MIPICK_SHOW_ADDRESS = 0x01,
    MIPICK_CLEAR = 0x02,
    MIPICK_DEVICE_TYPE = 0x03,
    MIPICK_LAMP_TEST = 0x04,
    MIPICK_CONTENT = 0x05,
    MIPICK_VERSION = 0x06,
    MIPICK_R324 = 0x33,
    MIPICK_R225 = 0x49,
    MIPICK_ALL_MEMBERS = 0xC0,
    MIPICK_LOW_MEMBERS = 0xC1,
    MIPICK_HIGH_MEMBERS = 0xC2,
} bp_mipick_code;

/* The R225's digits, three option bytes and event status (7.4). */
enum { R225_POINT = 0x80, R225_DATA = 6, R225_BRIGHTNESS_SHIFT = 6 };
enum {
    R225_LED_OFF = 0x01,
    R225_LED_SLOW = 0x02,
    R225_LED_FAST = 0x04,
    R225_RESERVED_1 = 0x08,
    R225_DIGITS_SLOW = 0x10,
    R225_DIGITS_FAST = 0x20,
};
enum { R225_LEADING_ZEROS = 0x40, R225_RESERVED_2 = 0x80 };
enum { R225_KEYS_LOCKED = 0x01, R225_COUNTS_TO_99 = 0x02, R225_RESERVED_3 = 0xFC };
enum { R225_BUTTONS = 0x3F, R225_LED_FAULT = 0x40, R225_DISPLAY_FAULT = 0x80 };

/* Each button has two bits in the status (pressed, held) and in options 2 (LED, digits off). */
typedef enum { MIPICK_CONFIRM, MIPICK_ZERO, MIPICK_INV, MIPICK_BUTTON_COUNT } bp_mipick_button;

typedef struct {
    uint8_t address;
    uint8_t length;
    uint8_t data[MIPICK_MAX_DATA]; /* zeros past `length` */
} bp_mipick_message;

typedef enum { MIPICK_WHOLE, MIPICK_TRUNCATED, MIPICK_BAD_LENGTH } bp_mipick_result;

bp_mipick_result bp_mipick_decode(bp_reader *reader, bp_mipick_message *message);
void bp_mipick_encode(const bp_mipick_message *message, bp_writer *writer);

static inline size_t bp_mipick_size(const bp_mipick_message *message) {
    return MIPICK_HEADER + (size_t)message->length;
}

/* Whether the bytes are one or more whole messages. */
bool bp_mipick_is_batch(const uint8_t *bytes, size_t size);

static inline bool bp_mipick_is_general(uint8_t code) {
    return code >= MIPICK_SHOW_ADDRESS && code <= MIPICK_VERSION;
}

/* A request to the unit itself, or its reply. */
static inline bool bp_mipick_is_about_members(const bp_mipick_message *message) {
    return message->address == MIPICK_EVERYONE && message->data[0] >= MIPICK_ALL_MEMBERS &&
           message->data[0] <= MIPICK_HIGH_MEMBERS;
}

/* The length that the manual gives a message with this first data byte, or 0 if it gives none. */
uint8_t bp_mipick_usual_length(bp_side from, const bp_mipick_message *message);

typedef struct {
    uint8_t bits[MIPICK_ADDRESSES / 8];
} bp_mipick_members;

static inline bool bp_mipick_is_member(const bp_mipick_members *members, size_t address) {
    return members->bits[address / 8] >> (address % 8) & 1;
}

/* The bank (0 or 1) of a well-formed member message, or -1. */
int32_t bp_mipick_bank(const bp_mipick_message *message);

/* Copies a member message's bank into the set; does nothing for any other message. */
void bp_mipick_read_members(const bp_mipick_message *message, bp_mipick_members *members);
bp_mipick_message bp_mipick_member_message(const bp_mipick_members *members, size_t bank);

/* Cuts a stream that is known to start at a message. A byte that cannot start one is dropped. */
typedef struct {
    uint8_t bytes[MIPICK_MAX_MESSAGE];
    uint8_t size;
} bp_mipick_assembler;

bool bp_mipick_assemble(bp_mipick_assembler *assembler, uint8_t byte, bp_mipick_message *message);

#endif
