/* One end of a profile, as the slave or the master of a cyclic bus carries it. */
#ifndef BP_CORE_PROFILE_HOST_H
#define BP_CORE_PROFILE_HOST_H

#include "core/profile.h"

typedef struct {
    const bp_profile_end *end;
    const bp_outlet *outlet; /* the carrier's, during a call */
    bp_outlet inner;         /* for calls of the end */
    bp_side side;
    bp_bus_state bus;
    bool area_changed; /* the carrier clears these two */
    bool restarts;
    bool started;
    uint8_t area[BP_MAX_AREA]; /* what the end last put out, and then zeros */
    _Alignas(max_align_t) uint8_t state[BP_PROFILE_MACHINE_BYTES];
} bp_profile_host;

void bp_profile_host_init(bp_profile_host *host, bp_side side, const bp_model *model,
                          const bp_settings *settings, bp_time now);

/* The outlet to give the end during a call in which the carrier has `outlet`. */
const bp_outlet *bp_profile_host_outlet(bp_profile_host *host, const bp_outlet *outlet);

/* Passes on the time, the first START and the second port. True if the chunk is the bus's. */
bool bp_profile_host_pass(bp_profile_host *host, const bp_chunk *chunk, const bp_outlet *outlet);

/* These two need one of the two above earlier in the same call. The end hears only of changes. */
void bp_profile_host_set_bus(bp_profile_host *host, bp_time now, bp_bus_state bus, bp_areas areas);
void bp_profile_host_feed(bp_profile_host *host, bp_time now, const uint8_t *area, size_t size);

static inline bp_time bp_profile_host_deadline(const bp_profile_host *host) {
    return host->end->machine.deadline(host->state);
}

#endif
