/* Bytes that wait on both ports at once have lost their order. The conversation gives it back:
 * after a request the device speaks, and after the device the controller. */
#ifndef CLI_SNIFF_MERGE_H
#define CLI_SNIFF_MERGE_H

#include "cli/sniff/listener.h"

enum { CONTROLLER_TAP, DEVICE_TAP, BOTH_TAPS };

/* All zero at first. */
typedef struct {
    bp_chunk waiting[BOTH_TAPS]; /* read, and not yet given out */
    size_t speaker;              /* the tap whose turn it is */
    bool follows;                /* the traffic is decoded, so its messages tell the turns */
    bp_time latest;
} turns;

/* Give it every decoded message, before the next read. */
void turns_follow(turns *self, const bp_message *message);

/* As tap_read, for the two taps. While both have bytes waiting, they come one at a time. */
link_result turns_read(turns *self, tap *taps, bp_chunk *chunk, failure *why);

/* As turns_read, but only what is waiting. False if nothing is. */
bool turns_take(turns *self, bp_chunk *chunk);

#endif
