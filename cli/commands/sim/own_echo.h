/* What an RS485 adapter hands back of the simulator's own frames. */
#ifndef CLI_COMMANDS_SIM_OWN_ECHO_H
#define CLI_COMMANDS_SIM_OWN_ECHO_H

#include <busproof/protocol.h>

/* Set `is_announced`; the rest is zero at first. */
typedef struct {
    bool is_announced;
    size_t due;
    uint8_t last[BP_MAX_FRAME];
    size_t last_size;
    size_t matched;
    uint32_t repeats; /* frames in a row that came back */
} own_echo;

void own_echo_sent(own_echo *self, const bp_chunk *frame);

/* Takes an announced echo out of a chunk. One that was not announced cannot be told from a
 * controller's retries, so it stays, and is named once on stderr. */
void own_echo_remove(own_echo *self, bp_chunk *chunk);

#endif
