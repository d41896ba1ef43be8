#include "mipick/device/tcp.h"

#include "core/outlet.h"
#include "mipick/device/operator.h"

typedef struct {
    bp_mipick_assembler assembler;
    bp_mipick_unit unit;
} tcp_unit;

static void init(void *state, const bp_model *model, const bp_settings *settings, bp_time now) {
    (void)model;
    (void)now;
    tcp_unit *self = state;
    self->assembler.size = 0;
    bp_mipick_unit_init(&self->unit, settings);
}

/* microSYST, mipick General System Description 1.30, 5.2.2: status messages go to the controller
 * unasked, one or several in a segment. This unit sends each on its own. A queue that fills up is
 * sent early: TCP has room for it. */
static void send_ready(bp_mipick_unit *unit, bp_time now, const bp_outlet *outlet) {
    while (bp_mipick_unit_deadline(unit) <= now || !bp_mipick_unit_has_room(unit)) {
        uint8_t bytes[BP_MIPICK_MAX_MESSAGE];
        const size_t size = bp_mipick_encode(bp_mipick_unit_next(unit), bytes, sizeof bytes);
        bp_mipick_unit_pop(unit);
        bp_transmit(outlet, now, BP_DEVICE, bytes, size);
    }
}

/* System Description, 5.2.1: a segment holds one command or several.
 * Assumed (rule mipick.split-message): a command may also be split over segments.
 * Assumed (rule mipick.recovers): a new connection starts at a message, whatever the last one
 * left. */
static void feed(void *state, const bp_chunk *chunk, const bp_outlet *outlet) {
    tcp_unit *self = state;
    if (chunk->flags & BP_CHUNK_START) {
        self->assembler.size = 0;
        bp_mipick_unit_connect(&self->unit, chunk->time, true);
    }
    send_ready(&self->unit, chunk->time, outlet);
    for (size_t i = 0; i < chunk->size; i++) {
        bp_mipick_message command;
        if (bp_mipick_assemble(&self->assembler, chunk->bytes[i], &command)) {
            bp_mipick_unit_command(&self->unit, chunk->time, &command);
            send_ready(&self->unit, chunk->time, outlet);
        }
    }
    if (chunk->flags & BP_CHUNK_END)
        bp_mipick_unit_connect(&self->unit, chunk->time, false);
}

static bp_time deadline(const void *state) {
    return bp_mipick_unit_deadline(&((const tcp_unit *)state)->unit);
}

static bool control(void *state, bp_time now, const char *command, bp_text *answer,
                    const bp_outlet *outlet) {
    tcp_unit *self = state;
    const bool taken = bp_mipick_operate(&self->unit, now, command, answer);
    send_ready(&self->unit, now, outlet);
    return taken;
}

const bp_machine bp_mipick_tcp_unit = {
    .size = sizeof(tcp_unit),
    .init = init,
    .feed = feed,
    .deadline = deadline,
    .control = control,
};
