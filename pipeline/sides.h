/* Who is the controller and who the device. A port or a handshake only suggests it: a serial
 * device server may be either end of its connection, or only listen to a bus. */
#ifndef PIPELINE_SIDES_H
#define PIPELINE_SIDES_H

#include <busproof/protocol.h>

/* How far the senders that a carrier names are true. */
typedef enum { SIDES_AS_GIVEN, SIDES_SWAPPED, SIDES_UNKNOWN } sides;

static inline bp_side other_side(bp_side side) {
    return side == BP_CONTROLLER ? BP_DEVICE : side == BP_DEVICE ? BP_CONTROLLER : side;
}

static inline bp_side true_sender(sides found, bp_side given) {
    return found == SIDES_AS_GIVEN  ? given
           : found == SIDES_SWAPPED ? other_side(given)
                                    : BP_UNKNOWN_SIDE;
}

typedef struct {
    sides likeliest;
    sides safest;  /* while the sample grows: wrong sides get a sound device blamed */
    bool is_clear; /* more of the same traffic would not change `likeliest` */
} sides_finding;

/* Lets the protocol's monitor read the first chunks of a connection in each of the ways. */
sides_finding sides_find(const bp_protocol *protocol, const bp_sample *start);

#endif
