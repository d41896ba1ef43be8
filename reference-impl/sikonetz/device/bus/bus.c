#include "sikonetz/device/bus/bus.h"

/* SIKO, MX08/2 Handbuch, A.2.8: the cycle of a device takes at most 15 ms. Assumed: ours takes
 * 5. */
#define CYCLE (5 * BP_MILLISECOND)

enum { STEPS_OF_ONE_LENGTH = 512, MOST_DOUBLINGS = 17, MOST_STEPS = 24 * STEPS_OF_ONE_LENGTH };

bp_siko_slave *bp_siko_slave_at(bp_siko_bus *bus, size_t address) {
    if (address < bus->lowest || address > bus->highest)
        return NULL;
    bp_siko_slave *place = bp_siko_place(bus, address);
    return place->model.product ? place : NULL;
}

bp_siko_slave *bp_siko_slave_after(bp_siko_bus *bus, uint8_t address) {
    const bp_siko_slave *end = bp_siko_place(bus, bus->highest + 1U);
    bp_siko_slave *place = bp_siko_place(bus, address < bus->lowest ? bus->lowest : address + 1U);
    for (; place < end; place++)
        if (place->model.product)
            return place;
    return NULL;
}

static void let_overhear(bp_siko_bus *bus, const bp_sikonetz_telegram *telegram) {
    if (!telegram->is_long || telegram->broadcast || telegram->address == SIKO_MASTER)
        return;
    const bp_siko_parameter parameter =
        bp_siko_command_of(BP_SIKONETZ_CRC, bus->definitions, telegram).parameter;
    SIKO_EACH_SLAVE (slave, bus)
        bp_siko_overhear(slave, telegram->address, parameter, telegram->value);
}

/* Handbuch, A.2.1: a slave reacts only to its own address; A.2.4: a broadcast goes to all, whatever
 * address it carries. SIKO's SIKONETZ3 manuals: none replies to it (rule
 * sikonetz.broadcast-answered). */
bool bp_siko_bus_ask(bp_siko_bus *bus, const bp_sikonetz_telegram *request, bool intact,
                     bp_sikonetz_telegram *reply) {
    bp_siko_slave *addressed = bp_siko_slave_at(bus, request->address);
    if (request->broadcast) {
        SIKO_EACH_SLAVE (slave, bus)
            bp_siko_slave_reply(slave, bus->definitions, request, intact);
        return false;
    }
    if (!addressed) {
        /* It may be the reply of a slave that is on the line but not in this model. */
        if (intact)
            let_overhear(bus, request);
        return false;
    }
    *reply = bp_siko_slave_reply(addressed, bus->definitions, request, intact);
    let_overhear(bus, reply);
    return true;
}

/* Handbuch, C, "Funktionsablauf": the MX08/2 reads every position and status all the time.
 * Assumed: so does software 1.xx, and a round takes no time. */
void bp_siko_bus_poll(bp_siko_bus *bus) {
    SIKO_EACH_SLAVE (slave, bus) {
        const uint8_t address = slave->address;
        if (!bp_siko_has(slave, SIKO_POSITION))
            continue;
        for (size_t other = address - 1U; other <= address + 1U; other++) {
            bp_siko_slave *listener = bp_siko_slave_at(bus, other);
            if (listener)
                bp_siko_overhear(listener, address, SIKO_POSITION, slave->values[SIKO_POSITION]);
        }
    }
    bp_siko_slave *first = bp_siko_slave_at(bus, 1);
    const bp_siko_slave *last =
        first ? bp_siko_slave_at(bus, (size_t)first->values[SIKO_LINE_SHAFTING]) : NULL;
    if (last)
        bp_siko_overhear(first, last->address, SIKO_STATUS, (int32_t)bp_siko_bent(last));
}

/* Handbuch, C, "Line-Shafting": the first spindle's drive turns its whole group. */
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
