/* Slaves on a serial line: a whole bus, or one alone. They differ only in their places. */
#include "sikonetz/device/bus/bus.h"

#include "sikonetz/common/port.h"

const char bp_siko_bus_help[] = SIKO_BUS_HELP;

typedef struct {
    bp_siko_port port;
    bp_siko_bus bus;
    bp_siko_slave places[];
} slaves;

SIKO_ASSERT_PLACES_FOLLOW(slaves);

static void init_bus(void *state, const bp_model *model, const bp_settings *settings, bp_time now) {
    slaves *self = state;
    bp_siko_port_init(&self->port, model, settings);
    bp_siko_bus_init(&self->bus, bp_siko_bus_catalogue, model, settings, now);
}

static void init_lone(void *state, const bp_model *model, const bp_settings *settings,
                      bp_time now) {
    slaves *self = state;
    bp_siko_port_init(&self->port, model, settings);
    bp_siko_bus_init(&self->bus, NULL, model, settings, now);
}

static void catch_up(bp_siko_bus *bus, bp_time now) {
    uint32_t step = 0;
    while (bp_siko_bus_step(bus, now, step, false))
        step++;
}

static bool respond(void *bus, const bp_sikonetz_telegram *request, bool intact,
                    bp_sikonetz_telegram *reply) {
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

const bp_machine bp_siko_bus_machine = {
    .size = sizeof(slaves) + SIKO_ALL_PLACES * sizeof(bp_siko_slave),
    .init = init_bus,
    .feed = feed,
    .deadline = bp_siko_port_deadline,
    .control = control,
};

const bp_machine bp_siko_lone_machine = {
    .size = sizeof(slaves) + sizeof(bp_siko_slave),
    .init = init_lone,
    .feed = feed,
    .deadline = bp_siko_port_deadline,
    .control = control,
};
