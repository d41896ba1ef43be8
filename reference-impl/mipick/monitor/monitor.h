/* The monitor of a TCP connection: it frames both directions, and hands each message to the
 * transactions. */
#ifndef BP_MIPICK_MONITOR_MONITOR_H
#define BP_MIPICK_MONITOR_MONITOR_H

#include "mipick/monitor/framer.h"

#include <busproof/protocol.h>

typedef struct {
    bp_mipick_framer framers[3]; /* by bp_side */
    bp_mipick_transactions transactions;
} bp_mipick_monitor;

void bp_mipick_monitor_init(void *state, const bp_monitor_config *config);
void bp_mipick_monitor_feed(void *state, const bp_chunk *chunk, bp_sink *sink);

#endif
