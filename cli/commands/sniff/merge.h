/* Bytes that wait on both ports at once have lost their order. The protocol gives it back:
 * after a request the device speaks, and after the device the controller. */
#ifndef CLI_COMMANDS_SNIFF_MERGE_H
#define CLI_COMMANDS_SNIFF_MERGE_H

#include "cli/commands/sniff/listener.h"

enum { CONTROLLER_PORT, DEVICE_PORT, BOTH_PORTS };

/* All zero at first. */
typedef struct {
    bp_chunk waiting[BOTH_PORTS]; /* read, and not yet given out */
    size_t speaker;               /* the listener whose turn it is */
    bool follows;                 /* the traffic is decoded, so its messages tell the turns */
    bp_time latest;
} merge;

/* Give it every decoded message, before the next read. */
void merge_follow(merge *self, const bp_message *message);

/* As listener_read, for both ports. While both have bytes waiting, they come one at a time. */
link_result merge_read(merge *self, listener *listeners, bp_chunk *chunk, failure *why);

/* As merge_read, but only what is waiting. False if nothing is. */
bool merge_take(merge *self, bp_chunk *chunk);

#endif
