/* Many RS485 adapters hand back every byte that they send. This takes such a local echo out of
 * what is read. The bytes that are left do not depend on how the input is cut into chunks. */
#ifndef LINK_ECHO_FILTER_H
#define LINK_ECHO_FILTER_H

#include <busproof/base.h>

/* The first three are in the order of the tester's --echo auto|on|off. */
typedef enum {
    /* Becomes ECHO_ON if the first frame comes back, and else ECHO_OFF. Until it knows, it holds
     * back what matches. For a controller, which can start with a frame that no reply equals. */
    ECHO_AUTO,
    /* Removes bytes while they equal those sent. At the first that differs, it expects no more. */
    ECHO_ON,
    ECHO_OFF,
    /* Removes as many bytes as were sent, so that a damaged echo goes too. */
    ECHO_COUNT,
    /* Removes nothing, but says once on stderr that there seems to be an echo. For a device,
     * which cannot tell the echo of an acknowledgement from its controller's retry. */
    ECHO_WARN,
} echo_mode;

/* Set `mode`; the rest is zero at first. */
typedef struct {
    echo_mode mode;
    uint8_t *sent; /* ECHO_COUNT keeps none */
    size_t capacity;
    size_t size;       /* of what was sent and is looked for */
    size_t matched;    /* how much of that has come back */
    size_t first_size; /* of the first frame in it */
    uint32_t repeats;  /* frames in a row that came back */
    uint8_t *released; /* held bytes and the chunk after them, and then their marks */
} echo_filter;

void echo_filter_sent(echo_filter *self, const bp_chunk *frame);

/* What is left of a chunk that was read. It lasts as long as both the chunk and the filter. */
bp_chunk echo_filter_remove(echo_filter *self, const bp_chunk *chunk);

/* Leaves it all zero. */
void echo_filter_free(echo_filter *self);

#endif
