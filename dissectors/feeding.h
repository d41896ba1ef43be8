/* The monitor of one line, CAN bus or TCP connection, and the chunks that wait for it while the
 * protocol is not known. It lives in the open file's memory, and is fed only on the first pass. */
#ifndef DISSECTORS_DECODER_H
#define DISSECTORS_DECODER_H

#include "dissectors/results.h"

/* The packet being read: where messages go, and the bytes that they may lie in. */
typedef struct {
    packet_info *pinfo;
    packet_result *result;
    const uint8_t *payload;
    size_t size;
} reading;

/* Zeroed, it holds what it is fed until decoder_start. */
typedef struct {
    const bp_protocol *protocol;
    void *monitor;
    struct backlog *backlog;
    size_t held[BP_DEVICE + 1]; /* bytes that the monitor has not given back, by sender */
    bool directed;
} decoder;

/* The captured part of `payload` as a reading, with no result yet. */
reading reading_of(tvbuff_t *payload, packet_info *pinfo);

/* The packet's time for a chunk. */
bp_time time_of(const packet_info *pinfo);

/* Starts the monitor and feeds it the backlog, whose messages go to this packet. */
void decoder_start(decoder *self, const bp_protocol *protocol, const bp_monitor_config *config,
                   const reading *packet);

/* Feeds the monitor under the number `frame`. Before there is one the chunk joins the backlog,
 * which is dropped when it is full; the result is then false. */
bool decoder_feed(decoder *self, const bp_chunk *chunk, uint32_t frame, const reading *packet);

/* What the backlog looks like, unless the user has disabled that protocol. */
bp_detection decoder_detect(const decoder *self, bp_medium medium);

/* For a backlog whose senders were guessed wrong. */
void decoder_swap_sides(decoder *self);

/* Frees the monitor and the backlog early. */
void decoder_release(decoder *self);

/* Keeps bytes that no monitor will see as one unframed message. */
void keep_unframed(const bp_chunk *chunk, const reading *packet);

#endif
