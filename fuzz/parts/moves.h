/* An input as a sequence of timed moves. Each is MOVE_MARK, its kind, its BP_CHUNK_* flags, its
 * tweaks, the pause before it in two bytes, and then its bytes up to the next mark. Without length
 * fields, an engine can insert, delete and splice bytes and leave the other moves whole. */
#ifndef FUZZ_PARTS_MOVES_H
#define FUZZ_PARTS_MOVES_H

#include "core/reader.h"

#include <busproof/protocol.h>

#define MOVE_MARK "\xF7\x7F"
#define MOVES_EPOCH (INT64_C(1000000000) * BP_SECOND)

enum { MARK_BYTES = 2, MOVE_HEADER = MARK_BYTES + 5, MOST_MOVES = 600, MOST_MOVED_BYTES = 24000 };

typedef enum {
    FROM_ANYONE = BP_UNKNOWN_SIDE,
    FROM_CONTROLLER = BP_CONTROLLER,
    FROM_DEVICE = BP_DEVICE,
    AGAIN,   /* the last `flags` moves, `tweaks` times more */
    SUBMIT,  /* a message for the controller */
    PHRASE,  /* the same as people write it */
    COMMAND, /* for the device's hands and eyes */
    CHANNEL, /* a new controller on this channel, or none */
    RECONNECT,
    UNPLUG, /* the device: from now on only the input speaks for it */
    RENDER,
    MOVE_KINDS,
} move_kind;

enum {
    TWEAK_SEAL = 0x01,        /* lengths and checks are repaired */
    TWEAK_NINTH = 0x02,       /* the first byte has its ninth bit set */
    TWEAK_MARKS = 0x04,       /* the second half of the bytes are the marks of the first */
    TWEAK_SECOND_PORT = 0x08, /* of a device that has two */
    TWEAK_BACKWARDS = 0x10,   /* the clock steps back by the pause */
    TWEAK_LEAP = 0x20,        /* the pause is a million times as long */
    TWEAK_STRETCH = 0x40,     /* the bytes come 33 times over */
    TWEAK_COUNT = 0x80,       /* the move comes 64 times, with one byte counting up; the pause's
                                 low byte says which */
};

typedef struct {
    move_kind kind;
    uint8_t tweaks;
    bp_time pause;
    bp_chunk chunk; /* at the sum of the pauses */
} move;

typedef struct {
    move items[MOST_MOVES];
    size_t count;
    size_t bytes;
} moves;

/* Takes what lies before the next mark. */
bp_reader moves_preamble(bp_reader *in);

/* Reads the rest of the input, up to the limits above. */
void moves_read(moves *list, bp_reader *in, const bp_protocol *protocol);
void moves_free(moves *list);

/* The pause is rounded up to twelve significant bits of microseconds. */
void move_write(bp_writer *out, const move *written);

#endif
