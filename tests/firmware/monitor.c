/* Plays a script to one monitor. `subject` is a macro for some bp_protocol_NAME. */
#include "tests/firmware/script.h"

#include <string.h>

const bp_protocol *subject(void);

static void *state;
static bp_sink sink;

static void log_value(const bp_value *value) {
    if (value->field->type == BP_BYTES || value->field->type == BP_STRING)
        log_bytes(LOG_VALUE, value->bytes, value->size);
    else
        log_bytes(LOG_VALUE, &value->number, sizeof value->number);
}

static void receive(void *context, const bp_message *message) {
    (void)context;
    if (message->layer != &bp_unframed_layer && message->wire.size > 0)
        log_bytes(LOG_FRAME, message->wire.bytes, message->wire.size);
    log_bytes(LOG_TEXT, message->summary.data, message->summary.size);
    for (size_t i = 0; i < message->finding_count; i++)
        log_bytes(LOG_TEXT, message->findings[i].text, strlen(message->findings[i].text));
    for (size_t i = 0; i < message->value_count; i++)
        if (!message->values[i].empty)
            log_value(&message->values[i]);
}

static void begin(const bp_protocol *protocol, bp_line line) {
    state = claim_state(protocol->monitor_size);
    note_buffers(sizeof sink);
    protocol->monitor_init(state, &(bp_monitor_config){.line = line});
    bp_sink_init(&sink, BP_WANT_ALL, receive, NULL);
    sink.counts_frames = true;
}

void play(const step *next) {
    if (next->kind == STEP_BEGIN)
        begin(subject(), next->line);
    else
        subject()->monitor_feed(state, &next->chunk, &sink);
}
