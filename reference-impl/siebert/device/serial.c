#include "siebert/device/serial.h"

#include "siebert/device/operator.h"
#include "siebert/device/unit.h"

typedef struct {
    bp_sx_unit unit;
    bp_sx_edits edits;
} serial_device;

static void init(void *state, const bp_model *model, const bp_settings *settings, bp_time now) {
    serial_device *device = state;
    device->unit.second = NULL;
    device->unit.edits = &device->edits;
    bp_sx_unit_init(&device->unit, model, settings, now);
}

/* Siebert, SX602 Profibus operating instructions 3.0, 2 "Serial interface"; Siebert, SX602
 * DeviceNet Bedienungsanleitung, 2 "Serielle Schnittstelle": the port is meant for the PC tools.
 * Assumed (rule siebert.serial-telegrams): it takes the telegrams of the bus as well. */
static void feed(void *state, const bp_chunk *chunk, const bp_outlet *outlet) {
    bp_sx_unit *unit = state;
    if (chunk->flags & BP_CHUNK_START)
        unit->telegram.size = 0;
    bp_sx_unit_read(unit, &unit->telegram, chunk->time, bp_reader_of(chunk->bytes, chunk->size),
                    outlet);
}

static bp_time deadline(const void *state) {
    (void)state;
    return BP_NEVER;
}

const bp_machine bp_sx_serial_device = {
    .size = sizeof(serial_device),
    .init = init,
    .feed = feed,
    .deadline = deadline,
    .control = bp_sx_control,
};
