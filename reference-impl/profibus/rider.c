#include "profibus/rider.h"

#include "core/outlet.h"

static void take_output(void *context, const bp_chunk *chunk) {
    bp_dp_rider *rider = context;
    if (chunk->port == BP_SECOND_PORT) {
        rider->outlet->transmit(rider->outlet->context, chunk);
    } else if (chunk->flags & BP_CHUNK_END) {
        rider->restarts = true;
    } else if (!bp_dp_buffer_is(&rider->area, chunk->bytes, chunk->size)) {
        bp_dp_buffer_fill(&rider->area, chunk->bytes, chunk->size);
        rider->area_changed = true;
    }
}

static void take_delivery(void *context, const uint8_t *message, size_t size) {
    bp_deliver(((bp_dp_rider *)context)->outlet, message, size);
}

void bp_dp_rider_init(bp_dp_rider *rider, bp_side side, const bp_model *model,
                      const bp_settings *settings, bp_time now) {
    rider->end = side == BP_DEVICE ? model->profile->device : model->profile->master;
    rider->side = side;
    rider->bus = BP_BUS_OFFLINE;
    rider->area.size = 0;
    rider->area_changed = rider->restarts = rider->started = false;
    rider->end->machine.init(rider->state, model, settings, now);
}

const bp_outlet *bp_dp_rider_outlet(bp_dp_rider *rider, const bp_outlet *outlet) {
    rider->outlet = outlet;
    rider->inner = (bp_outlet){take_output, take_delivery, rider};
    return &rider->inner;
}

bool bp_dp_rider_pass(bp_dp_rider *rider, const bp_chunk *chunk, const bp_outlet *outlet) {
    const bp_outlet *inner = bp_dp_rider_outlet(rider, outlet);
    const bp_chunk tick = {.time = chunk->time, .flags = rider->started ? 0U : BP_CHUNK_START};
    if (!rider->started || bp_dp_rider_deadline(rider) <= chunk->time)
        rider->end->machine.feed(rider->state, &tick, inner);
    rider->started = true;
    if (chunk->port == BP_SECOND_PORT)
        rider->end->machine.feed(rider->state, chunk, inner);
    return chunk->port != BP_SECOND_PORT;
}

void bp_dp_rider_tell(bp_dp_rider *rider, bp_time now, bp_bus_state bus, bp_areas areas) {
    if (bus == rider->bus && bus != BP_BUS_EXCHANGING)
        return;
    rider->bus = bus;
    bp_dp_buffer_zero(&rider->area, rider->side == BP_DEVICE ? areas.inputs : areas.outputs);
    rider->end->bus_changed(rider->state, now, bus, areas, &rider->inner);
}

void bp_dp_rider_feed(bp_dp_rider *rider, bp_time now, const uint8_t *area, size_t size) {
    const bp_side peer = rider->side == BP_DEVICE ? BP_CONTROLLER : BP_DEVICE;
    const bp_chunk chunk = {.time = now, .bytes = area, .size = size, .from = peer};
    rider->end->machine.feed(rider->state, &chunk, &rider->inner);
}
