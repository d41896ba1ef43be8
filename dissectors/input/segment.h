/* The TCP segment of the frame being read, as it was on the wire.
 *
 * Wireshark hands a dissector too little to judge by: no SYN, FIN or acknowledgement; no segment
 * that arrives out of order unless it reassembles them, and nothing after a loss if it does. */
#ifndef DISSECTORS_INPUT_SEGMENT_H
#define DISSECTORS_INPUT_SEGMENT_H

#include "dissectors/compat.h"

typedef struct {
    uint32_t sequence;
    uint32_t acknowledged;
    uint8_t flags;
    tvbuff_t *payload;
} found_segment;

/* False if the frame holds no header for the addresses and ports that `pinfo` has now. */
bool find_segment(packet_info *pinfo, found_segment *found);

#endif
