/* An SX602 that is driven through its RS232 port. */
#include "siebert/device/unit.h"
#include "siebert/machines.h"

static void init(void *state, const bp_model *model, const bp_settings *settings, bp_time now) {
    bp_sx_unit_init(state, model, settings, now);
}

static void feed(void *state, const bp_chunk *chunk, const bp_outlet *outlet) {
    bp_sx_unit *unit = state;
    if (chunk->flags & BP_CHUNK_START)
        unit->serial.size = 0;
    bp_sx_unit_read(unit, &unit->serial, chunk->time, bp_reader_of(chunk->bytes, chunk->size),
                    outlet);
}

static bp_time deadline(const void *state) {
    (void)state;
    return BP_NEVER;
}

const bp_machine bp_sx_serial_device = {
    .size = sizeof(bp_sx_unit),
    .init = init,
    .feed = feed,
    .deadline = deadline,
    .control = bp_sx_control,
};
