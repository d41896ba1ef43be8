/* Cuts one direction of a connection into messages. They have no check and no delimiter, so a
 * stream that is joined in the middle is searched for a message of a documented shape. */
#ifndef BP_MIPICK_MONITOR_FRAMER_H
#define BP_MIPICK_MONITOR_FRAMER_H

#include "mipick/monitor/transactions.h"

enum { MIPICK_HELD_BYTES = 96 };

typedef enum {
    MIPICK_SEARCHING, /* for a message's start */
    MIPICK_TENTATIVE, /* the last message may have been a piece of another */
    MIPICK_IN_STEP,
} bp_mipick_framer_state;

/* Zeroed, it is searching. */
typedef struct {
    bp_mipick_framer_state state;
    bool searched; /* bytes were passed over since the stream was last in step */
    bool blamed;   /* for those, the sender has had its finding */
    uint8_t last_code;
    uint8_t junk; /* held bytes that start no message */
    uint8_t size;
    uint8_t bytes[MIPICK_HELD_BYTES];
} bp_mipick_framer;

typedef enum {
    MIPICK_FOUND_NOTHING,    /* it takes more bytes */
    MIPICK_FOUND_JUNK,       /* `junk` bytes */
    MIPICK_FOUND_BAD_LENGTH, /* a header, and nothing more */
    MIPICK_FOUND_MESSAGE,    /* beyond doubt only if the framer is then in step */
} bp_mipick_found;

/* Whether the next byte starts a message, so that a whole one need not pass through the framer. */
static inline bool bp_mipick_framer_is_at_start(const bp_mipick_framer *framer) {
    return framer->state == MIPICK_IN_STEP && framer->size == 0;
}

/* There is room for one byte whenever bp_mipick_framer_next has found nothing. */
static inline void bp_mipick_framer_add(bp_mipick_framer *framer, uint8_t byte) {
    framer->bytes[framer->size++] = byte;
}

/* Says what the held bytes start with. The caller reports that, drops it and asks again. The open
 * commands in `t` help to tell a reply from other bytes. */
bp_mipick_found bp_mipick_framer_next(bp_mipick_framer *framer, const bp_mipick_transactions *t,
                                      bp_side from, bp_mipick_message *message);

void bp_mipick_framer_drop(bp_mipick_framer *framer, size_t size);

#endif
