#include "cli/commands/sim/findings.h"

#include "conformance/testbed/line_monitor.h"
#include "support/memory.h"

/* A cyclic program repeats its mistake many times a second. */
enum { TOLD_IN_FULL = 5, REMINDER_FACTOR = 10 };

typedef struct {
    const char *id;
    uint64_t count;
    uint64_t told;
} counter;

struct findings {
    line_monitor *monitor;
    counter *counters;
    size_t counter_count;
};

static counter *counter_of(findings *self, const char *id) {
    for (size_t i = 0; i < self->counter_count; i++)
        if (self->counters[i].id == id)
            return &self->counters[i];
    counter *fresh = APPEND(self->counters, self->counter_count);
    fresh->id = id;
    return fresh;
}

static void log_count(counter *broken) {
    log_message("controller: %s: %llu times so far", broken->id, (unsigned long long)broken->count);
    broken->told = broken->count;
}

static void report(findings *self, bp_severity severity, const char *id, const char *text) {
    counter *broken = counter_of(self, id);
    if (++broken->count <= TOLD_IN_FULL) {
        log_message("controller: %s %s: %s%s", bp_severity_name(severity), id, text,
                    broken->count == TOLD_IN_FULL ? " (from now on only counted)" : "");
        broken->told = broken->count;
    } else if (broken->count >= broken->told * REMINDER_FACTOR) {
        log_count(broken);
    }
}

static void report_unframed(findings *self, const bp_chunk *wire) {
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

findings *findings_start(const model_setup *setup, bp_time tolerance) {
    findings *self = allocate(sizeof *self);
    self->monitor = line_monitor_start(
        setup,
        &(line_monitor_settings){.tolerance = tolerance, .receive = receive, .context = self});
    return self;
}

void findings_feed(findings *self, const bp_chunk *chunk) {
    line_monitor_feed(self->monitor, chunk);
}

void findings_finish(findings *self, bp_time now) {
    if (!self)
        return;
    line_monitor_end(self->monitor, now);
    for (size_t i = 0; i < self->counter_count; i++)
        if (self->counters[i].count > self->counters[i].told)
            log_count(&self->counters[i]);
    free(self->counters);
    free(self);
}
