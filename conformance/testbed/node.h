/* A running device model or controller, with an optional fault wrapped around it from outside. */
#ifndef CONFORMANCE_TESTBED_NODE_H
#define CONFORMANCE_TESTBED_NODE_H

#include "conformance/testbed/fault.h"

typedef struct actor actor;

/* Starts `machine`, the model's device or one of its controllers. `defect` may be NULL. `setup`
 * and `outlet.context` must outlive the actor. A fault that hangs up transmits an empty chunk
 * with BP_CHUNK_END. NULL, with the reason, if the fault's settings do not fit the model's.
 * The fault's `tester` settings are the caller's to apply to `setup`. */
actor *actor_start(const model_setup *setup, const bp_machine *machine, const fault *defect,
                   bp_outlet outlet, bp_time now, failure *why);
void actor_free(actor *self);

/* Wraps another fault, or NULL, around the running machine. Its settings are not applied. */
void actor_change_fault(actor *self, const fault *defect);

/* As in bp_machine. */
void actor_feed(actor *self, const bp_chunk *chunk);
bp_time actor_deadline(const actor *self);
bool actor_control(actor *self, bp_time now, const char *command, bp_text *answer);
bool actor_submit(actor *self, bp_time now, const uint8_t *message, size_t size);
bp_progress actor_progress(const actor *self, bp_text *why);
bool actor_yields(const actor *self, bp_text *why);

#endif
