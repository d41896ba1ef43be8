/* One end of a profile, as the slave or the master carries it. */
#ifndef BP_PROFIBUS_RIDER_H
#define BP_PROFIBUS_RIDER_H

#include "profibus/services.h"

typedef struct {
    const bp_profile_end *end;
    const bp_outlet *outlet; /* the carrier's; it sets this whenever it is called */
    bp_outlet inner;         /* for calls of the end */
    bp_side side;
    bp_bus_state bus;
    bp_dp_buffer area; /* what the end last put out */
    bool area_changed;
    bool restarts;
    bool started;
    _Alignas(max_align_t) uint8_t state[BP_PROFILE_MACHINE_BYTES];
} bp_dp_rider;

void bp_dp_rider_init(bp_dp_rider *rider, bp_side side, const bp_model *model,
                      const bp_settings *settings, bp_time now);

/* The outlet to give the end during a call in which the carrier has `outlet`. */
const bp_outlet *bp_dp_rider_outlet(bp_dp_rider *rider, const bp_outlet *outlet);

/* Passes on the time, the first START and the second port. True if the chunk is the bus's. */
bool bp_dp_rider_pass(bp_dp_rider *rider, const bp_chunk *chunk, const bp_outlet *outlet);

/* These two need one of the two above earlier in the same call. */
void bp_dp_rider_tell(bp_dp_rider *rider, bp_time now, bp_bus_state bus, bp_areas areas);
void bp_dp_rider_feed(bp_dp_rider *rider, bp_time now, const uint8_t *area, size_t size);

static inline bp_time bp_dp_rider_deadline(const bp_dp_rider *rider) {
    return rider->end->machine.deadline(rider->state);
}

#endif
