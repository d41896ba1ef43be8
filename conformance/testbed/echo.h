/* Many RS485 adapters hand back every byte that they send. This takes such an echo out of what a
 * tester reads, and can learn from the first exchange whether there is one. */
#ifndef CONFORMANCE_TESTBED_ECHO_H
#define CONFORMANCE_TESTBED_ECHO_H

#include "conformance/testbed/schedule.h"

typedef enum { ECHO_UNKNOWN, ECHO_ON, ECHO_OFF } echo_state;

typedef struct {
    echo_state state;
    scheduled sent; /* not yet seen again */
    size_t matched; /* of those, while the state is unknown */
    size_t first_size;
    scheduled released;
} echo_filter;

void echo_note_sent(echo_filter *filter, const bp_chunk *chunk);

/* What is left of a chunk that was read; valid until the next call. */
bp_chunk echo_remove(echo_filter *filter, const bp_chunk *chunk);
void echo_free(echo_filter *filter);

#endif
