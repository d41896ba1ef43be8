#include "cli/sim/findings.h"

#include "conformance/testbed/line_monitor.h"
#include "support/memory.h"

/* A cyclic program repeats its mistake many times a second. */
enum { TOLD_IN_FULL = 5, REMINDER_FACTOR = 10 };

typedef struct {
    const char *id;
    uint64_t count;
    uint64_t told;
} tally;

struct coach {
    witness *watching;
    tally *tallies;
    size_t tally_count;
};

static tally *tally_of(coach *self, const char *id) {
    for (size_t i = 0; i < self->tally_count; i++)
        if (self->tallies[i].id == id)
            return &self->tallies[i];
    tally *fresh = APPEND(self->tallies, self->tally_count);
    fresh->id = id;
    return fresh;
}

static void tell_count(tally *broken) {
    log_message("controller: %s: %llu times so far", broken->id, (unsigned long long)broken->count);
    broken->told = broken->count;
}

static void report(coach *self, bp_severity severity, const char *id, const char *text) {
    tally *broken = tally_of(self, id);
    if (++broken->count <= TOLD_IN_FULL) {
        log_message("controller: %s %s: %s%s", bp_severity_name(severity), id, text,
                    broken->count == TOLD_IN_FULL ? " (from now on only counted)" : "");
        broken->told = broken->count;
    } else if (broken->count >= broken->told * REMINDER_FACTOR) {
        tell_count(broken);
    }
}

static void report_unframed(coach *self, const bp_chunk *wire) {
    char buffer[BP_FINDING_BYTES];
    bp_text text = bp_text_in(buffer, sizeof buffer);
    bp_text_add(&text, "bytes that form no frame: ");
    bp_text_hex(&text, wire->bytes, wire->size);
    report(self, BP_NOTE, bp_unframed_layer.name, text.data);
}

static void receive(void *context, const bp_message *message) {
    for (size_t i = 0; i < message->finding_count; i++) {
        const bp_finding *finding = &message->findings[i];
        if (finding->blames == BP_CONTROLLER)
            report(context, finding->severity, finding->rule->id, finding->text);
    }
    if (message->layer == &bp_unframed_layer && message->finding_count == 0 &&
        message->wire.from == BP_CONTROLLER && message->wire.size > 0)
        report_unframed(context, &message->wire);
}

coach *coach_start(const model_setup *setup, bp_time tolerance) {
    coach *self = allocate(sizeof *self);
    self->watching = witness_start(
        setup, &(witness_settings){.tolerance = tolerance, .receive = receive, .context = self});
    return self;
}

void coach_feed(coach *self, const bp_chunk *chunk) { witness_feed(self->watching, chunk); }

void coach_finish(coach *self, bp_time now) {
    if (!self)
        return;
    witness_end(self->watching, now);
    for (size_t i = 0; i < self->tally_count; i++)
        if (self->tallies[i].count > self->tallies[i].told)
            tell_count(&self->tallies[i]);
    free(self->tallies);
    free(self);
}
