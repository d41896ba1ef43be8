#include "core/profile_host.h"

#include "core/outlet.h"

#include <string.h>

static void take_output(void *context, const bp_chunk *chunk) {
    bp_profile_host *host = context;
    const size_t size = chunk->size < BP_MAX_AREA ? chunk->size : BP_MAX_AREA;
    if (chunk->port == BP_SECOND_PORT) {
        host->outlet->transmit(host->outlet->context, chunk);
    } else if (chunk->flags & BP_CHUNK_END) {
        host->restarts = true;
    } else if (size > 0 && memcmp(host->area, chunk->bytes, size) != 0) {
        memcpy(host->area, chunk->bytes, size);
        host->area_changed = true;
    }
}

static void take_delivery(void *context, const uint8_t *message, size_t size) {
    bp_deliver(((bp_profile_host *)context)->outlet, message, size);
}

void bp_profile_host_init(bp_profile_host *host, bp_side side, const bp_model *model,
                          const bp_settings *settings, bp_time now) {
    memset(host, 0, sizeof *host);
    host->end = side == BP_DEVICE ? model->profile->device : model->profile->master;
    host->side = side;
    host->bus = BP_BUS_OFFLINE;
    host->end->machine.init(bp_profile_host_state(host), model, settings, now);
}

const bp_outlet *bp_profile_host_outlet(bp_profile_host *host, const bp_outlet *outlet) {
    host->outlet = outlet;
    host->inner = (bp_outlet){take_output, take_delivery, host};
    return &host->inner;
}

bool bp_profile_host_pass(bp_profile_host *host, const bp_chunk *chunk, const bp_outlet *outlet) {
    const bp_outlet *inner = bp_profile_host_outlet(host, outlet);
    const bp_chunk tick = {.time = chunk->time, .flags = host->started ? 0U : BP_CHUNK_START};
    if (!host->started || bp_profile_host_deadline(host) <= chunk->time)
        host->end->machine.feed(bp_profile_host_state(host), &tick, inner);
    host->started = true;
    if (chunk->port == BP_SECOND_PORT)
        host->end->machine.feed(bp_profile_host_state(host), chunk, inner);
    return chunk->port != BP_SECOND_PORT;
}

void bp_profile_host_set_bus(bp_profile_host *host, bp_time now, bp_bus_state bus, bp_areas areas) {
    if (bus == host->bus)
        return;
    host->bus = bus;
    memset(host->area, 0, sizeof host->area);
    host->end->bus_changed(bp_profile_host_state(host), now, bus, areas, &host->inner);
}

void bp_profile_host_feed(bp_profile_host *host, bp_time now, const uint8_t *area, size_t size) {
    const bp_side peer = host->side == BP_DEVICE ? BP_CONTROLLER : BP_DEVICE;
    const bp_chunk chunk = {.time = now, .bytes = area, .size = size, .from = peer};
    host->end->machine.feed(bp_profile_host_state(host), &chunk, &host->inner);
}
