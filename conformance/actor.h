/* A running device model or controller, with an optional fault wrapped around it from outside. */
#ifndef CONFORMANCE_ACTOR_H
#define CONFORMANCE_ACTOR_H

#include "support/model_setup.h"

typedef struct actor actor;
typedef struct fault fault;

/* A built-in fault or legal variation of this side of the model. NULL, with the reason. */
const fault *find_fault(const bp_model *model, bp_side side, const char *name, failure *why);

/* Starts `machine`, the model's device or one of its controllers. `defect` may be NULL. `setup`
 * and `outlet.context` must outlive the actor. A fault that hangs up transmits an empty chunk
 * with BP_CHUNK_END. NULL, with the reason, if the fault's settings do not fit the model's. */
actor *actor_start(const model_setup *setup, const bp_machine *machine, const fault *defect,
                   bp_outlet outlet, bp_time now, failure *why);
void actor_free(actor *self);

/* As in bp_machine. */
void actor_feed(actor *self, const bp_chunk *chunk);
bp_time actor_deadline(const actor *self);
bool actor_control(actor *self, bp_time now, const char *command, bp_text *answer);
bool actor_submit(actor *self, bp_time now, const uint8_t *message, size_t size);
bp_progress actor_progress(const actor *self, bp_text *why);

#endif
