#include "analyzer/verdict/reference_device.h"

#include "support/memory.h"
#include "support/monitor_host.h"

#define START_UP (5 * BP_SECOND)
#define SETTLING (BP_SECOND / 2)
#define UNTIMED_STEP (20 * BP_MILLISECOND)
#define LONGEST_PAUSE (60 * BP_SECOND) /* bounds the work for a model that sends by itself */

struct reference_device {
    const bp_machine *machine;
    const bp_protocol *protocol;
    void *device;
    monitor_host monitor;
    bp_monitor_config config;
    bp_named_device named;
    bp_time now;
    bp_time last_request; /* on the capture's clock, or -1 */
    bp_sink sink;
};

static void show_to_monitor(reference_device *self, const bp_chunk *frame, bp_side from) {
    bp_chunk seen = *frame;
    seen.time = self->now;
    seen.from = from;
    if (seen.size > 0 && seen.port == 0)
        monitor_host_feed(&self->monitor, &seen, &self->sink);
}

static void transmit(void *context, const bp_chunk *frame) {
    show_to_monitor(context, frame, BP_DEVICE);
}

static void feed_device(reference_device *self, bp_chunk chunk) {
    chunk.time = self->now;
    self->machine->feed(self->device, &chunk, &(bp_outlet){.transmit = transmit, .context = self});
}

static void let_pass(reference_device *self, bp_time pause) {
    const bp_time end = self->now + pause;
    for (bp_time due; (due = self->machine->deadline(self->device)) <= end;) {
        self->now = due > self->now ? due : self->now;
        feed_device(self, (bp_chunk){0});
    }
    self->now = end;
    monitor_host_feed(&self->monitor, &(bp_chunk){.time = end}, &self->sink);
}

static void signal_both(reference_device *self, uint32_t flag) {
    const bp_chunk event = {.time = self->now, .flags = flag};
    monitor_host_feed(&self->monitor, &event, &self->sink);
    feed_device(self, event);
}

static void power_on(reference_device *self) {
    monitor_host_start(&self->monitor, self->protocol, &self->config);
    self->machine->init(self->device, self->named.model, self->named.settings, self->now);
    signal_both(self, BP_CHUNK_START);
    let_pass(self, START_UP);
}

reference_device *reference_device_start(const model_setup *setup, bp_receiver *receive,
                                         void *context) {
    reference_device *self = allocate(sizeof *self);
    self->machine = setup->model->device;
    self->protocol = bp_model_protocol(setup->model, &setup->settings);
    self->device = allocate(self->machine->size);
    self->config = monitor_config_for(setup, SETTLING, &self->named);
    self->config.line = (bp_line){0}; /* its frames travel on no line */
    self->last_request = -1;
    bp_sink_init(&self->sink, BP_WANT_ALL, receive, context);
    power_on(self);
    return self;
}

void reference_device_free(reference_device *self) {
    if (self) {
        free(self->device);
        monitor_host_stop(&self->monitor);
    }
    free(self);
}

void reference_device_request(reference_device *self, const bp_chunk *request, uint64_t frame) {
    const bp_time pause = self->last_request < 0 ? 0 : request->time - self->last_request;
    self->last_request = request->time;
    let_pass(self, request->flags & BP_CHUNK_UNTIMED ? UNTIMED_STEP
                   : pause > 0                       ? bp_earlier(pause, LONGEST_PAUSE)
                                                     : 0);
    bp_chunk sent = *request;
    sent.from = BP_CONTROLLER;
    sent.flags &= BP_CHUNK_NINTH | BP_CHUNK_WHOLE | BP_CHUNK_JUNK;
    self->sink.frame = frame;
    show_to_monitor(self, &sent, BP_CONTROLLER);
    sent.flags &= BP_CHUNK_NINTH;
    feed_device(self, sent);
}

void reference_device_settle(reference_device *self) { let_pass(self, SETTLING); }

void reference_device_reconnect(reference_device *self) {
    reference_device_settle(self);
    signal_both(self, BP_CHUNK_END);
    if (self->protocol->medium == BP_TCP)
        signal_both(self, BP_CHUNK_START);
    else
        power_on(self);
}
