#include "cli/sim/coach.h"

#include "support/memory.h"

/* A cyclic program repeats its mistake many times a second. */
enum { TOLD_IN_FULL = 5, REMINDER_FACTOR = 10 };

typedef struct {
    const char *id;
    uint64_t count;
    uint64_t told;
} tally;

struct coach {
    const bp_protocol *protocol;
    void *monitor;
    bp_monitor_config config;
    bp_named_device device;
    tally *tallies;
    size_t tally_count;
    bp_sink sink;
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
    tell("controller: %s: %llu times so far", broken->id, (unsigned long long)broken->count);
    broken->told = broken->count;
}

static void report(coach *self, bp_severity severity, const char *id, const char *text) {
    tally *broken = tally_of(self, id);
    if (++broken->count <= TOLD_IN_FULL) {
        tell("controller: %s %s: %s%s", bp_severity_name(severity), id, text,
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

coach *coach_start(const model_setup *setup, const bp_protocol *protocol, bp_line line,
                   bp_time tolerance) {
    const bp_settings *settings = &setup->settings;
    coach *self = allocate(sizeof *self);
    self->protocol = protocol;
    self->device =
        (bp_named_device){bp_settings_number(settings, "address"), setup->model, settings};
    self->config = (bp_monitor_config){.tolerance = tolerance,
                                       .line = line,
                                       .devices = &self->device,
                                       .device_count = 1,
                                       .definitions = settings->definitions,
                                       .definition_count = settings->definition_count};
    self->monitor = allocate(protocol->monitor_size);
    protocol->monitor_init(self->monitor, &self->config);
    bp_sink_init(&self->sink, 0, receive, self);
    self->sink.counts_frames = true;
    return self;
}

void coach_feed(coach *self, const bp_chunk *chunk) {
    self->protocol->monitor_feed(self->monitor, chunk, &self->sink);
}

void coach_finish(coach *self) {
    if (!self)
        return;
    for (size_t i = 0; i < self->tally_count; i++)
        if (self->tallies[i].count > self->tallies[i].told)
            tell_count(&self->tallies[i]);
    free(self->tallies);
    free(self->monitor);
    free(self);
}
