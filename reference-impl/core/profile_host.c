#include "core/profile_host.h"

#include "core/outlet.h"

#include <string.h>

static void take_output(void *context, const bp_chunk *chunk) {
    bp_rider *rider = context;
    const size_t size = chunk->size < BP_MAX_AREA ? chunk->size : BP_MAX_AREA;
    if (chunk->port == BP_SECOND_PORT) {
        rider->outlet->transmit(rider->outlet->context, chunk);
    } else if (chunk->flags & BP_CHUNK_END) {
        rider->restarts = true;
    } else if (size > 0 && memcmp(rider->area, chunk->bytes, size) != 0) {
        memcpy(rider->area, chunk->bytes, size);
        rider->area_changed = true;
    }
}

static void take_delivery(void *context, const uint8_t *message, size_t size) {
    bp_deliver(((bp_rider *)context)->outlet, message, size);
}

void bp_rider_init(bp_rider *rider, bp_side side, const bp_model *model,
                   const bp_settings *settings, bp_time now) {
    memset(rider, 0, offsetof(bp_rider, state));
    rider->end = side == BP_DEVICE ? model->profile->device : model->profile->master;
    rider->side = side;
    rider->bus = BP_BUS_OFFLINE;
    rider->end->machine.init(rider->state, model, settings, now);
}

const bp_outlet *bp_rider_outlet(bp_rider *rider, const bp_outlet *outlet) {
    rider->outlet = outlet;
    rider->inner = (bp_outlet){take_output, take_delivery, rider};
    return &rider->inner;
}

bool bp_rider_pass(bp_rider *rider, const bp_chunk *chunk, const bp_outlet *outlet) {
    const bp_outlet *inner = bp_rider_outlet(rider, outlet);
    const bp_chunk tick = {.time = chunk->time, .flags = rider->started ? 0U : BP_CHUNK_START};
    if (!rider->started || bp_rider_deadline(rider) <= chunk->time)
        rider->end->machine.feed(rider->state, &tick, inner);
    rider->started = true;
    if (chunk->port == BP_SECOND_PORT)
        rider->end->machine.feed(rider->state, chunk, inner);
    return chunk->port != BP_SECOND_PORT;
}

void bp_rider_tell(bp_rider *rider, bp_time now, bp_bus_state bus, bp_areas areas) {
    if (bus == rider->bus)
        return;
    rider->bus = bus;
    memset(rider->area, 0, sizeof rider->area);
    rider->end->bus_changed(rider->state, now, bus, areas, &rider->inner);
}

void bp_rider_feed(bp_rider *rider, bp_time now, const uint8_t *area, size_t size) {
    const bp_side peer = rider->side == BP_DEVICE ? BP_CONTROLLER : BP_DEVICE;
    const bp_chunk chunk = {.time = now, .bytes = area, .size = size, .from = peer};
    rider->end->machine.feed(rider->state, &chunk, &rider->inner);
}
