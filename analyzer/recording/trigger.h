/* Lets only the packets around certain findings through to a capture. Where it has left records
 * out it stores a gap, so that nobody is blamed for what is missing. */
#ifndef ANALYZER_RECORDING_TRIGGER_H
#define ANALYZER_RECORDING_TRIGGER_H

#include "support/traffic/capture_writer.h"

enum { MAX_TRIGGER_RULES = 32, TRIGGER_MEMORY = 64 << 20 };

typedef struct {
    const bp_rule *rules[MAX_TRIGGER_RULES];
    size_t rule_count;
    bool by_severity;
    bp_severity severity; /* any finding at least this severe */
    bp_time before;
    bp_time after;
    size_t memory; /* what the packets held for `before` may take */
} trigger_plan;

/* Takes a rule's id, or "error", "warning" or "note". */
bool trigger_plan_add(trigger_plan *plan, const char *name, failure *why);

static inline bool trigger_plan_is_set(const trigger_plan *plan) {
    return plan->rule_count > 0 || plan->by_severity;
}

typedef struct trigger trigger;

trigger *trigger_start(const trigger_plan *plan, packet_receiver *store, void *context);
void trigger_free(trigger *self);

/* A packet_receiver whose context is a trigger. */
void trigger_packet(void *context, const captured_packet *packet);

typedef struct {
    const bp_rule *rule; /* NULL unless the message began a new stretch of the capture */
    bp_time reach;       /* how far back that goes: `before`, or less for lack of memory */
} trigger_firing;

/* Call it after the message's packet. A finding within a stretch makes that longer. */
trigger_firing trigger_message(trigger *self, const bp_message *message);

#endif
