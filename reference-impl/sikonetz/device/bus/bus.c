#include "sikonetz/device/bus/bus.h"

#include "sikonetz/common/port.h"

#define CYCLE (5 * BP_MILLISECOND)

enum { STEPS_OF_ONE_LENGTH = 512, MOST_DOUBLINGS = 17, MOST_STEPS = 24 * STEPS_OF_ONE_LENGTH };

bp_siko_slave *bp_siko_slave_after(bp_siko_bus *bus, uint8_t address) {
    while (++address < SIKO_ADDRESSES)
        if (bus->slaves[address].model)
            return &bus->slaves[address];
    return NULL;
}

static void let_overhear(bp_siko_bus *bus, const bp_siko_telegram *telegram) {
    if (!telegram->is_long || telegram->broadcast || telegram->address == SIKO_MASTER)
        return;
    const bp_siko_parameter parameter =
        bp_siko_command_of(SIKO_CRC, bus->definitions, telegram).parameter;
    SIKO_EACH_SLAVE (slave, bus)
        bp_siko_overhear(slave, telegram->address, parameter, telegram->value);
}

bool bp_siko_bus_ask(bp_siko_bus *bus, const bp_siko_telegram *request, bool intact,
                     bp_siko_telegram *reply) {
    bp_siko_slave *addressed = &bus->slaves[request->address];
    if (request->broadcast) {
        SIKO_EACH_SLAVE (slave, bus)
            bp_siko_slave_reply(slave, bus->definitions, request, intact);
        return false;
    }
    if (!addressed->model) {
        /* It may be the reply of a slave that is on the line but not in this model. */
        if (intact)
            let_overhear(bus, request);
        return false;
    }
    *reply = bp_siko_slave_reply(addressed, bus->definitions, request, intact);
    let_overhear(bus, reply);
    return true;
}

void bp_siko_bus_poll(bp_siko_bus *bus) {
    SIKO_EACH_SLAVE (slave, bus) {
        const uint8_t address = slave->address;
        if (!bp_siko_has(slave, SIKO_POSITION))
            continue;
        for (size_t other = address - 1U; other <= address + 1U && other < SIKO_ADDRESSES; other++)
            if (bus->slaves[other].model)
                bp_siko_overhear(&bus->slaves[other], address, SIKO_POSITION,
                                 slave->values[SIKO_POSITION]);
    }
    bp_siko_slave *first = &bus->slaves[1];
    const bp_siko_slave *last = &bus->slaves[first->model ? first->values[SIKO_LINE_SHAFTING] : 0];
    if (last->model)
        bp_siko_overhear(first, last->address, SIKO_STATUS, (int32_t)bp_siko_bent(last));
}

/* The first spindle's drive turns its whole line-shafting group. */
static void run_axes(bp_siko_bus *bus, bp_time duration) {
    int32_t group = 0, group_moved = 0;
    SIKO_EACH_SLAVE (slave, bus) {
        const int32_t moved = bp_siko_axis_run(slave, duration);
        if (slave->address == 1) {
            group = slave->values[SIKO_LINE_SHAFTING];
            group_moved = moved;
        } else if (slave->address <= group) {
            bp_siko_shift(slave, group_moved);
        }
    }
}

bool bp_siko_bus_step(bp_siko_bus *bus, bp_time now, uint32_t step, bool busy) {
    SIKO_EACH_SLAVE (slave, bus)
        busy = busy || slave->axis.running;
    if (!busy || step == MOST_STEPS) {
        bus->time = now;
        return false;
    }
    const uint32_t doublings = step / STEPS_OF_ONE_LENGTH;
    const bp_time longest = CYCLE << (doublings < MOST_DOUBLINGS ? doublings : MOST_DOUBLINGS);
    const bp_time duration = bp_earlier(longest, (now - bus->time) / CYCLE * CYCLE);
    if (duration <= 0)
        return false;
    run_axes(bus, duration);
    bus->time += duration;
    return true;
}

typedef struct {
    bp_siko_port port;
    bp_siko_bus bus;
} slaves;

static void init(void *state, const bp_model *model, const bp_settings *settings, bp_time now) {
    slaves *self = state;
    bp_siko_port_init(&self->port, model, settings);
    bp_siko_bus_init(&self->bus, model, settings, now);
}

static void catch_up(bp_siko_bus *bus, bp_time now) {
    uint32_t step = 0;
    while (bp_siko_bus_step(bus, now, step, false))
        step++;
}

static bool respond(void *bus, const bp_siko_telegram *request, bool intact,
                    bp_siko_telegram *reply) {
    return bp_siko_bus_ask(bus, request, intact, reply);
}

static void feed(void *state, const bp_chunk *chunk, const bp_outlet *outlet) {
    slaves *self = state;
    catch_up(&self->bus, chunk->time);
    bp_siko_port_serve(&self->port, chunk, respond, &self->bus, outlet);
}

static bool control(void *state, bp_time now, const char *command, bp_text *answer,
                    const bp_outlet *outlet) {
    (void)outlet;
    slaves *self = state;
    catch_up(&self->bus, now);
    return bp_siko_bus_operate(&self->bus, command, answer);
}

const bp_machine bp_siko_slaves_machine = {
    .size = sizeof(slaves),
    .init = init,
    .feed = feed,
    .deadline = bp_siko_port_deadline,
    .control = control,
};
