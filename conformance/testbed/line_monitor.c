#include "conformance/testbed/line_monitor.h"

#include "support/memory.h"

/* Long enough for a framer to decide; then often enough for time-outs to be noticed. */
#define FIRST_SILENCE (20 * BP_MILLISECOND)
#define LATER_SILENCE (200 * BP_MILLISECOND)

typedef struct {
    const bp_protocol *protocol;
    void *monitor;
    bp_record form;
    bool used;
} port;

struct witness {
    witness_settings settings;
    bp_named_device device;
    port ports[2];
    bp_time next_silence;
    size_t messages;
    bool from_start;
    bp_sink sink;
};

static void count_message(void *context, const bp_message *message) {
    witness *w = context;
    w->messages++;
    w->settings.receive(w->settings.context, message);
}

static void open_port(port *p, const bp_protocol *protocol, const bp_monitor_config *config,
                      uint32_t stream) {
    p->protocol = protocol;
    p->monitor = reallocate(NULL, 1, protocol->monitor_size);
    protocol->monitor_init(p->monitor, config);
    p->form = record_form(protocol, protocol->medium, config);
    p->form.stream = stream;
}

witness *witness_start(const model_setup *setup, const witness_settings *settings) {
    witness *w = reallocate(NULL, 1, sizeof *w);
    w->settings = *settings;
    w->device = (bp_named_device){bp_settings_number(&setup->settings, "address"), setup->model,
                                  &setup->settings};
    w->ports[0] = w->ports[1] = (port){0};
    w->next_silence = BP_NEVER;
    w->messages = 0;
    w->from_start = false;
    bp_sink_init(&w->sink, settings->wants, count_message, w);
    w->sink.counts_frames = true;
    bp_monitor_config config = {.tolerance = settings->tolerance,
                                .line = bp_model_line(setup->model, &setup->settings),
                                .devices = &w->device,
                                .device_count = 1,
                                .definitions = setup->settings.definitions,
                                .definition_count = setup->settings.definition_count};
    open_port(&w->ports[0], bp_model_protocol(setup->model, &setup->settings), &config, 0);
    if (setup->model->second_port) {
        config.line = setup->model->second_port->lines[0];
        open_port(&w->ports[1], setup->model->second_port, &config, BP_SECOND_PORT);
    }
    return w;
}

static void feed_port(witness *w, port *p, bp_chunk chunk) {
    const size_t messages_before = w->messages;
    chunk.port = 0;
    p->used = true;
    p->protocol->monitor_feed(p->monitor, &chunk, &w->sink);
    if (w->settings.capture &&
        (chunk.size > 0 || chunk.flags != 0 || w->messages > messages_before))
        store_chunk(&p->form, &chunk, capture_writer_packet, w->settings.capture);
}

void witness_feed(witness *w, const bp_chunk *chunk) {
    port *p = &w->ports[chunk->port != 0];
    if (p->protocol && !p->used && chunk->port != 0 && w->from_start)
        feed_port(w, p, (bp_chunk){.time = chunk->time, .flags = BP_CHUNK_START});
    if (p->protocol)
        feed_port(w, p, *chunk);
    w->from_start |= chunk->flags & BP_CHUNK_START;
    w->next_silence = chunk->time + FIRST_SILENCE + w->settings.tolerance;
}

bp_time witness_deadline(const witness *w) { return w->next_silence; }

void witness_tick(witness *w, bp_time now) {
    for (size_t i = 0; i < BP_COUNT(w->ports); i++)
        if (w->ports[i].used)
            feed_port(w, &w->ports[i], (bp_chunk){.time = now});
    w->next_silence = now + LATER_SILENCE;
}

void witness_end(witness *w, bp_time now) {
    for (size_t i = 0; w && i < BP_COUNT(w->ports); i++) {
        port *p = &w->ports[i];
        if (p->used)
            feed_port(w, p, (bp_chunk){.time = now, .flags = BP_CHUNK_END});
        if (p->protocol)
            record_form_free(&p->form);
        free(p->monitor);
    }
    free(w);
}
