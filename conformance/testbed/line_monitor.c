#include "conformance/testbed/line_monitor.h"

#include "support/memory.h"
#include "support/monitor_host.h"

/* Long enough for a framer to decide; then often enough for time-outs to be noticed. */
#define FIRST_SILENCE (20 * BP_MILLISECOND)
#define LATER_SILENCE (200 * BP_MILLISECOND)

typedef struct {
    monitor_host monitor;
    bp_record form;
    bool used;
} port;

struct line_monitor {
    line_monitor_settings settings;
    bp_named_device device;
    port ports[2];
    bp_time next_silence;
    size_t messages;
    bool from_start;
    bp_sink sink;
};

static void count_message(void *context, const bp_message *message) {
    line_monitor *self = context;
    self->messages++;
    self->settings.receive(self->settings.context, message);
}

static void open_port(port *p, const bp_protocol *protocol, const bp_monitor_config *config,
                      uint32_t stream) {
    monitor_host_start(&p->monitor, protocol, config);
    p->form = record_form(protocol, protocol->medium, config);
    p->form.stream = stream;
}

line_monitor *line_monitor_start(const model_setup *setup, const line_monitor_settings *settings) {
    line_monitor *self = reallocate(NULL, 1, sizeof *self);
    self->settings = *settings;
    self->ports[0] = self->ports[1] = (port){0};
    self->next_silence = BP_NEVER;
    self->messages = 0;
    self->from_start = false;
    bp_sink_init(&self->sink, settings->wants, count_message, self);
    self->sink.counts_frames = true;
    bp_monitor_config config = monitor_config_for(setup, settings->tolerance, &self->device);
    open_port(&self->ports[0], bp_model_protocol(setup->model, &setup->settings), &config, 0);
    if (setup->model->second_port) {
        config.line = setup->model->second_port->lines[0];
        open_port(&self->ports[1], setup->model->second_port, &config, BP_SECOND_PORT);
    }
    return self;
}

static void feed_port(line_monitor *self, port *p, bp_chunk chunk) {
    const size_t messages_before = self->messages;
    chunk.port = 0;
    p->used = true;
    monitor_host_feed(&p->monitor, &chunk, &self->sink);
    if (self->settings.capture &&
        (chunk.size > 0 || chunk.flags != 0 || self->messages > messages_before))
        store_chunk(&p->form, &chunk, capture_writer_packet, self->settings.capture);
}

void line_monitor_feed(line_monitor *self, const bp_chunk *chunk) {
    port *p = &self->ports[chunk->port != 0];
    if (p->monitor.protocol && !p->used && chunk->port != 0 && self->from_start)
        feed_port(self, p, (bp_chunk){.time = chunk->time, .flags = BP_CHUNK_START});
    if (p->monitor.protocol)
        feed_port(self, p, *chunk);
    self->from_start |= chunk->flags & BP_CHUNK_START;
    self->next_silence = chunk->time + FIRST_SILENCE + self->settings.tolerance;
}

bp_time line_monitor_deadline(const line_monitor *self) { return self->next_silence; }

void line_monitor_tick(line_monitor *self, bp_time now) {
    for (size_t i = 0; i < BP_COUNT(self->ports); i++)
        if (self->ports[i].used)
            feed_port(self, &self->ports[i], (bp_chunk){.time = now});
    self->next_silence = now + LATER_SILENCE;
}

void line_monitor_end(line_monitor *self, bp_time now) {
    for (size_t i = 0; self && i < BP_COUNT(self->ports); i++) {
        port *p = &self->ports[i];
        if (p->used)
            feed_port(self, p, (bp_chunk){.time = now, .flags = BP_CHUNK_END});
        if (p->monitor.protocol)
            record_form_free(&p->form);
        monitor_host_stop(&p->monitor);
    }
    free(self);
}
