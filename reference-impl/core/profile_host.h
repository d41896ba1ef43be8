/* One end of a profile, as the slave or the master of a cyclic bus carries it. */
#ifndef BP_CORE_PROFILE_HOST_H
#define BP_CORE_PROFILE_HOST_H

#include "core/profile.h"

/* The last member of the bus's own state. The end's state follows it in memory, so that each model
 * can reserve what it needs and no more. */
typedef struct {
    _Alignas(max_align_t) const bp_profile_end *end;
    const bp_outlet *outlet; /* the bus's, during a call */
    bp_outlet inner;         /* for calls of the end */
    bp_side side;
    bp_bus_state bus;
    bool area_changed; /* the bus clears these two */
    bool restarts;
    bool started;
    uint8_t area[BP_MAX_AREA]; /* what the end last put out, and then zeros */
} bp_profile_host;

static inline void *bp_profile_host_state(bp_profile_host *host) { return host + 1; }

void bp_profile_host_init(bp_profile_host *host, bp_side side, const bp_model *model,
                          const bp_settings *settings, bp_time now);

/* The outlet to give the end during a call in which the bus has `outlet`. */
const bp_outlet *bp_profile_host_outlet(bp_profile_host *host, const bp_outlet *outlet);

/* Passes on the time, the first START and the second port. True if the chunk is the bus's. */
bool bp_profile_host_pass(bp_profile_host *host, const bp_chunk *chunk, const bp_outlet *outlet);

/* These two need one of the two above earlier in the same call. The end hears only of changes. */
void bp_profile_host_set_bus(bp_profile_host *host, bp_time now, bp_bus_state bus, bp_areas areas);
void bp_profile_host_feed(bp_profile_host *host, bp_time now, const uint8_t *area, size_t size);

static inline bp_time bp_profile_host_deadline(const bp_profile_host *host) {
    return host->end->machine.deadline(host + 1);
}

static inline bp_progress bp_profile_host_progress(const bp_profile_host *host, bp_text *why) {
    return host->end->machine.progress(host + 1, why);
}

#endif
