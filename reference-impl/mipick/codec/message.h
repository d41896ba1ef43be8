/* What the roles need of the codec beyond busproof/mipick.h, which declares the message itself. The
 * source is microSYST, mipick General System Description 1.30, 5.2 and 7. */
#ifndef BP_MIPICK_CODEC_MESSAGE_H
#define BP_MIPICK_CODEC_MESSAGE_H

#include "core/reader.h"

#include <busproof/mipick.h>

enum { MIPICK_BANK = 64 }; /* addresses in one member message */

/* System Description, 5.2.1: a command that has no confirmation after about a second will get
 * none. */
#define MIPICK_TIMEOUT BP_SECOND

/* System Description, 7.4: the length of an R225's command, the reserved bits of its three option
 * bytes, the status bits of its buttons, and its highest value. */
enum {
    R225_DATA = 6,
    R225_RESERVED_1 = 0x08,
    R225_RESERVED_2 = 0x80,
    R225_RESERVED_3 = 0xFC,
    R225_BUTTONS = 0x3F,
    R225_MAX_VALUE = 99,
};

/* bp_mipick_decode, for a caller that walks through several messages. */
bp_mipick_result bp_mipick_read(bp_reader *reader, bp_mipick_message *message);

static inline bool bp_mipick_is_length(uint8_t length) {
    return length >= 1 && length <= BP_MIPICK_MAX_DATA;
}

static inline size_t bp_mipick_size(const bp_mipick_message *message) {
    return BP_MIPICK_HEADER + (size_t)message->length;
}

/* Whether the bytes are one or more whole messages. */
bool bp_mipick_is_batch(const uint8_t *bytes, size_t size);

/* System Description, 7.3: the commands that most displays know, whatever their model. */
static inline bool bp_mipick_is_general(uint8_t code) {
    return code >= BP_MIPICK_SHOW_ADDRESS && code <= BP_MIPICK_VERSION;
}

/* System Description, 7.2.3: a request to the unit itself, or its reply. */
static inline bool bp_mipick_is_about_members(const bp_mipick_message *message) {
    return message->address == BP_MIPICK_EVERYONE && message->data[0] >= BP_MIPICK_ALL_MEMBERS &&
           message->data[0] <= BP_MIPICK_HIGH_MEMBERS;
}

/* The length that the manual gives a message with this first data byte, or 0 if it gives none. */
uint8_t bp_mipick_usual_length(bp_side from, const bp_mipick_message *message);

typedef struct {
    uint8_t bits[BP_MIPICK_ADDRESSES / 8];
} bp_mipick_members;

static inline bool bp_mipick_is_member(const bp_mipick_members *members, size_t address) {
    return members->bits[address / 8] >> (address % 8) & 1;
}

/* The bank (0 or 1) of a well-formed member message, or -1. */
int32_t bp_mipick_bank(const bp_mipick_message *message);

/* Copies a member message's bank into the set; does nothing for any other message. */
void bp_mipick_read_members(const bp_mipick_message *message, bp_mipick_members *members);
bp_mipick_message bp_mipick_member_message(const bp_mipick_members *members, size_t bank);

/* Cuts a stream that is known to start at a message; zeroed, it is ready.
 * Assumed: a byte that cannot start a message is dropped, and the next is tried. */
typedef struct {
    uint8_t bytes[BP_MIPICK_MAX_MESSAGE];
    uint8_t size;
} bp_mipick_assembler;

/* Takes one byte. True if it completes `message`. */
bool bp_mipick_assemble(bp_mipick_assembler *assembler, uint8_t byte, bp_mipick_message *message);

#endif
