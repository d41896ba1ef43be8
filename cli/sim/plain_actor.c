/* Runs a model without faults, in a tree that has no fault engine. */
#include "conformance/actor.h"

#if !__has_include("conformance/actor.c")
#include "support/memory.h"

struct actor {
    const bp_machine *machine;
    bp_outlet outlet;
    void *state;
};

const fault *find_fault(const bp_model *model, bp_side side, const char *name, failure *why) {
    failure_set(why, "the %s of %s has no fault '%s'", bp_side_name(side), model->name, name);
    return NULL;
}

actor *actor_start(const model_setup *setup, const bp_machine *machine, const fault *defect,
                   bp_outlet outlet, bp_time now, failure *why) {
    (void)defect;
    (void)why;
    actor *self = allocate(sizeof *self);
    *self = (actor){machine, outlet, allocate(machine->size)};
    machine->init(self->state, setup->model, &setup->settings, now);
    return self;
}

void actor_free(actor *self) {
    free(self->state);
    free(self);
}

void actor_feed(actor *self, const bp_chunk *chunk) {
    self->machine->feed(self->state, chunk, &self->outlet);
}

bp_time actor_deadline(const actor *self) { return self->machine->deadline(self->state); }

bool actor_control(actor *self, bp_time now, const char *command, bp_text *answer) {
    return self->machine->control(self->state, now, command, answer, &self->outlet);
}
#endif
