/* The TCP connections of the open file. Each is followed from its first segment, since nothing
 * shows yet whether it is ours, until it proves to be foreign. */
#ifndef DISSECTORS_INPUT_CONNECTIONS_H
#define DISSECTORS_INPUT_CONNECTIONS_H

#include "dissectors/input/feeding.h"
#include "dissectors/input/segment.h"

typedef struct {
    bool offered;              /* no other dissector has taken the segment */
    const bp_protocol *chosen; /* whose dissector was called for it, or NULL */
} claim;

void connections_register(void);

/* Takes the frame's segment, and returns the connection's protocol if it is one of ours. */
const bp_protocol *connections_follow(const found_segment *found, claim how, packet_info *pinfo,
                                      packet_result *result);

#endif
