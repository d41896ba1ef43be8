#include "siebert/device/fieldbus.h"

#include "core/outlet.h"
#include "siebert/codec/handshake.h"
#include "siebert/device/operator.h"

/* Siebert, SX402 Profibus-DP Bedienungsanleitung, 3 "Reset"; Siebert, SX602 Profibus operating
 * instructions 3.0, 1 "Warning"; Siebert, SX602 DeviceNet Bedienungsanleitung, 4 "Reset": $0 may
 * cause a bus fault.
 * Assumed: it always does, but only after the master has seen it acknowledged. */
enum { CYCLES_UNTIL_RESTART = 3 };

/* SX402, 6: OFFLINE, BAD_PARAM or BAD_CONFIG says why there is no data exchange.
 * Assumed: the text returns with the bus, and half a telegram is forgotten. */
static void go_offline(bp_sx_bus_device *d, bp_bus_state bus) {
    bp_sx_display *display = &d->unit.display;
    display->bus_message = display->setup.dialect->bus_messages[bus];
    d->exchanging = false;
    d->unit.telegram.size = 0;
    d->restarts_in = 0;
    d->rx = d->tx;
}

static void init(bp_sx_bus_device *d, const bp_model *model, const bp_settings *settings,
                 bp_time now) {
    bp_sx_unit_init(&d->unit, model, settings, now);
    d->busy_cycles = (uint32_t)bp_settings_number(settings, "busy");
    d->tx = false;
    go_offline(d, BP_BUS_OFFLINE);
}

static void init_sx402(void *state, const bp_model *model, const bp_settings *settings,
                       bp_time now) {
    bp_sx_bus_device *d = state;
    d->unit.second = NULL;
    d->unit.edits = NULL;
    init(d, model, settings, now);
}

static void init_sx602(void *state, const bp_model *model, const bp_settings *settings,
                       bp_time now) {
    bp_sx602_bus_device *d = state;
    d->bus.unit.second = &d->serial;
    d->bus.unit.edits = &d->edits;
    init(&d->bus, model, settings, now);
}

/* SX402, 3 "Handshake"; SX602 Profibus, 6 "Handshake method"; SX602 DeviceNet, 4 "Handshake": RxHS
 * is bit 7 of the one input byte, and the other bits are 0. */
static void send_inputs(const bp_sx_bus_device *d, bp_time now, const bp_outlet *outlet) {
    const uint8_t inputs = d->rx ? BP_SX_RX_BIT : 0;
    bp_transmit(outlet, now, BP_DEVICE, &inputs, 1);
}

/* SX402, 3 "Flussdiagramm"; SX602 Profibus, 6 "Block diagram of the handshake method": data
 * exchange begins with RxHS at 0. SX602 DeviceNet, 4 "Flussdiagramm": the master adapts to RxHS
 * instead.
 * Assumed: on DeviceNet, RxHS keeps its value from the last connection. */
static void bus_changed(void *state, bp_time now, bp_bus_state bus, bp_areas areas,
                        const bp_outlet *outlet) {
    bp_sx_bus_device *d = state;
    const bp_sx_dialect *dialect = d->unit.display.setup.dialect;
    go_offline(d, bus);
    d->exchanging = bus == BP_BUS_EXCHANGING;
    d->quick = bp_sx_is_quick_call(dialect, areas);
    d->quick_call = BP_SX_NO_QUICK_CALL;
    d->awaits_copy = dialect->master_copies_handshake;
    d->tx = d->rx = d->rx && dialect->master_copies_handshake;
    if (d->unit.display.test_ends == BP_NEVER)
        d->unit.display.test_ends = 0;
    if (d->exchanging && !d->quick)
        send_inputs(d, now, outlet);
}

static void restart_bus(bp_sx_bus_device *d, bp_time now, const bp_outlet *outlet) {
    d->tx = false;
    go_offline(d, BP_BUS_OFFLINE);
    outlet->transmit(outlet->context,
                     &(bp_chunk){.time = now, .from = BP_DEVICE, .flags = BP_CHUNK_END});
}

/* SX402, 3 "Flussdiagramm"; SX602 Profibus, 6 "Block diagram of the handshake method"; SX602
 * DeviceNet, 4 "Flussdiagramm": the data are taken once, when TxHS has changed, and RxHS follows
 * shortly after.
 * Assumed (rule siebert.acknowledge-time): that takes as many cycles as the setting `busy` says.
 * Assumed: on DeviceNet, empty outputs before the master has copied RxHS are no segment. */
static void take_outputs(bp_sx_bus_device *d, bp_time now, bp_reader area,
                         const bp_outlet *outlet) {
    const bool tx = bp_read_u8(&area) & BP_SX_TX_BIT;
    if (d->awaits_copy && tx != d->tx && bp_sx_data_of(area.bytes, area.size).size == 0)
        return;
    d->awaits_copy = false;
    if (tx != d->tx && d->restarts_in == 0) {
        d->tx = tx;
        d->cycles_left = d->busy_cycles;
        if (bp_sx_unit_read(&d->unit, &d->unit.telegram, now, area, outlet))
            d->restarts_in = d->busy_cycles + CYCLES_UNTIL_RESTART;
    }
    if (d->rx != d->tx && d->cycles_left-- == 0) {
        d->rx = d->tx;
        send_inputs(d, now, outlet);
    }
    if (d->restarts_in > 0 && --d->restarts_in == 0)
        restart_bus(d, now, outlet);
}

static void feed(void *state, const bp_chunk *chunk, const bp_outlet *outlet) {
    bp_sx_bus_device *d = state;
    bp_reader input = bp_reader_of(chunk->bytes, chunk->size);
    if (chunk->port == BP_SECOND_PORT) {
        if (d->unit.second && bp_sx_unit_read(&d->unit, d->unit.second, chunk->time, input, outlet))
            restart_bus(d, chunk->time, outlet);
    } else if (d->exchanging && d->quick && chunk->size == BP_SX_QUICK_BYTES) {
        /* SX602 Profibus, 5 "Text call": two bytes, the high one first. */
        const uint32_t call = bp_read_be(&input, BP_SX_QUICK_BYTES);
        bp_sx_quick_call(&d->unit.display, chunk->time, d->quick_call, call);
        d->quick_call = call;
    } else if (d->exchanging && !d->quick && chunk->size > 0) {
        take_outputs(d, chunk->time, input, outlet);
    }
}

static bp_time deadline(const void *state) {
    (void)state;
    return BP_NEVER;
}

const bp_profile_end bp_sx402_device_end = {
    .machine = {.size = sizeof(bp_sx_bus_device),
                .init = init_sx402,
                .feed = feed,
                .deadline = deadline,
                .control = bp_sx_control},
    .bus_changed = bus_changed,
};

const bp_profile_end bp_sx602_device_end = {
    .machine = {.size = sizeof(bp_sx602_bus_device),
                .init = init_sx602,
                .feed = feed,
                .deadline = deadline,
                .control = bp_sx_control},
    .bus_changed = bus_changed,
};
