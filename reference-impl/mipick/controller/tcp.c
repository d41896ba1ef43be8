#include "mipick/controller/tcp.h"

#include "core/outlet.h"
#include "mipick/controller/flow_control.h"

typedef struct {
    bp_time slack;
    bp_mipick_assembler assembler;
    bp_mipick_flow_control flow;
} tcp_controller;

static void init(void *state, const bp_model *model, const bp_settings *settings, bp_time now) {
    (void)model;
    (void)now;
    tcp_controller *self = state;
    self->slack = settings->slack;
    self->assembler.size = 0;
    bp_mipick_flow_init(&self->flow, self->slack);
}

/* microSYST, mipick General System Description 1.30, 5.2.1: several commands may travel in one
 * segment, without a gap. */
static void send_batch(tcp_controller *self, bp_time now, const bp_outlet *outlet) {
    const size_t size = bp_mipick_flow_release(&self->flow, now, true);
    if (size > 0)
        bp_transmit(outlet, now, BP_CONTROLLER, self->flow.batch, size);
}

static void feed(void *state, const bp_chunk *chunk, const bp_outlet *outlet) {
    tcp_controller *self = state;
    if (chunk->flags & BP_CHUNK_START) {
        self->assembler.size = 0;
        bp_mipick_flow_init(&self->flow, self->slack);
    }
    for (size_t i = 0; i < chunk->size; i++) {
        bp_mipick_message message;
        if (bp_mipick_assemble(&self->assembler, chunk->bytes[i], &message))
            bp_mipick_flow_receive(&self->flow, &message, outlet);
    }
    send_batch(self, chunk->time, outlet);
}

static bp_time deadline(const void *state) {
    return bp_mipick_flow_deadline(&((const tcp_controller *)state)->flow);
}

static bool submit(void *state, bp_time now, const uint8_t *message, size_t size,
                   const bp_outlet *outlet) {
    tcp_controller *self = state;
    if (!bp_mipick_flow_submit(&self->flow, message, size))
        return false;
    send_batch(self, now, outlet);
    return true;
}

static bp_progress progress(const void *state, bp_text *why) {
    return bp_mipick_flow_progress(&((const tcp_controller *)state)->flow, why);
}

const bp_machine bp_mipick_tcp_controller = {
    .size = sizeof(tcp_controller),
    .init = init,
    .feed = feed,
    .deadline = deadline,
    .submit = submit,
    .progress = progress,
};
