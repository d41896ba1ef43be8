/* Finds the model of a slave, and gives its profile's monitor the areas that the bus moves. */
#include "devicenet/common/options.h"
#include "devicenet/monitor/context.h"

#include <busproof/registry.h>

static bool is_ours(const bp_model *model) {
    return model->protocol == bp_protocol_devicenet() && model->profile;
}

static void attach(const bp_dnet_monitor *monitor, bp_dnet_station *station, const bp_model *model,
                   const bp_settings *settings) {
    station->model = model;
    station->is_exchanging = false;
    model->profile->monitor->init(station->profile_state, model, settings, station->mac,
                                  monitor->tolerance);
}

void bp_dnet_name_device(bp_dnet_monitor *monitor, const bp_named_device *device) {
    if (device->address < 0 || device->address >= BP_DNET_NODES || !is_ours(device->model))
        return;
    bp_dnet_station *station = bp_dnet_station_at(monitor, (uint32_t)device->address);
    const bp_areas areas = device->model->profile->areas(device->model, device->settings);
    attach(monitor, station, device->model, device->settings);
    station->is_named = true;
    station->role = BP_DEVICE;
    station->transactions.format = bp_dnet_format_setting(device->settings);
    bp_dnet_reassembly_size(&station->reassemblies[BP_DNET_OUTPUTS], areas.outputs, false);
    bp_dnet_reassembly_size(&station->reassemblies[BP_DNET_POLL_INPUTS], areas.inputs, false);
    bp_dnet_reassembly_size(&station->reassemblies[BP_DNET_PRODUCED_INPUTS], areas.inputs, false);
}

const bp_model *bp_dnet_model_called(bp_dnet_bytes product_name) {
    const bp_model *model;
    for (size_t i = 0; (model = bp_model_at(i)) != NULL; i++)
        if (is_ours(model) && strlen(model->profile->product_name) == product_name.size &&
            memcmp(model->profile->product_name, product_name.bytes, product_name.size) == 0)
            return model;
    return NULL;
}

static bool has_identity(const bp_dnet_station *station, const bp_model *model) {
    const int32_t wanted[] = {[BP_DNET_VENDOR] = model->profile->vendor,
                              [BP_DNET_DEVICE_TYPE] = model->profile->device_type,
                              [BP_DNET_PRODUCT_CODE] = model->profile->product_code};
    for (size_t i = BP_DNET_VENDOR; i <= BP_DNET_PRODUCT_CODE; i++)
        if (station->identity[i] != BP_DNET_NOT_KNOWN && station->identity[i] != wanted[i])
            return false;
    return station->namesake == model ||
           (station->identity[BP_DNET_VENDOR] != BP_DNET_NOT_KNOWN &&
            station->identity[BP_DNET_PRODUCT_CODE] != BP_DNET_NOT_KNOWN);
}

static bool try_model(bp_dnet_context *c, const bp_model *model, size_t input_size) {
    char unused[1];
    bp_text why = bp_text_in(unused, sizeof unused);
    bp_settings settings = {.presumed = true};
    if (!bp_model_complete(model, &settings, &why) ||
        model->profile->areas(model, &settings).inputs != input_size)
        return false;
    attach(c->monitor, c->station, model, &settings);
    c->m->model = model->name;
    return true;
}

/* An identity may be that of a bus module which many makers build in, so the inputs must fit too.
 */
void bp_dnet_identify(bp_dnet_context *c, size_t input_size) {
    bp_dnet_station *station = c->station;
    const bp_model *model;
    if (!station->has_new_identity || station->is_named)
        return;
    station->has_new_identity = false;
    if (station->model && has_identity(station, station->model))
        return;
    station->model = NULL;
    for (size_t i = 0; (model = bp_model_at(i)) != NULL; i++)
        if (is_ours(model) && has_identity(station, model) && try_model(c, model, input_size))
            return;
}

void bp_dnet_alert_profile(bp_dnet_monitor *monitor, bp_dnet_station *station, uint32_t flags) {
    if (!station->model || (!station->is_exchanging && !(flags & BP_CHUNK_GAP)))
        return;
    station->profile_flags |= flags;
    monitor->profiles_waiting |= UINT64_C(1) << station->mac;
}

static void feed(bp_dnet_context *c, bp_dnet_station *station, bp_side from, bp_dnet_bytes area,
                 uint32_t flags) {
    const bp_dnet_reassembly *outputs = &station->reassemblies[BP_DNET_OUTPUTS];
    const int32_t size = outputs->is_learnt ? outputs->size : station->answered_size;
    const bp_areas areas = {.outputs = (uint16_t)(size > 0 && size <= BP_MAX_AREA ? size : 0),
                            .inputs =
                                (uint16_t)(c->inputs.size <= BP_MAX_AREA ? c->inputs.size : 0)};
    const bp_chunk chunk = {.time = c->chunk->time,
                            .bytes = area.bytes,
                            .size = area.size,
                            .from = from,
                            .flags = flags | (c->chunk->flags & BP_CHUNK_UNTIMED)};
    if (area.size <= BP_MAX_AREA)
        station->model->profile->monitor->feed(station->profile_state, &chunk, areas, c->sink);
}

static void pass_alert(bp_dnet_context *c, bp_dnet_station *station) {
    const uint32_t flags = station->model ? station->profile_flags : 0;
    station->profile_flags = 0;
    if (flags & BP_CHUNK_GAP)
        feed(c, station, BP_UNKNOWN_SIDE, BP_DNET_NO_BYTES, BP_CHUNK_GAP);
    if ((flags & BP_CHUNK_END) && station->is_exchanging) {
        station->is_exchanging = false;
        feed(c, station, BP_UNKNOWN_SIDE, BP_DNET_NO_BYTES, BP_CHUNK_END);
    }
}

static void pass_areas(bp_dnet_context *c, bp_dnet_station *station) {
    const bp_dnet_reassembly *outputs = &station->reassemblies[BP_DNET_OUTPUTS];
    if (station->is_fresh)
        feed(c, station, BP_UNKNOWN_SIDE, BP_DNET_NO_BYTES, BP_CHUNK_START);
    station->is_exchanging = true;
    if (c->gives_outputs && outputs->last_size > 0)
        feed(c, station, BP_CONTROLLER, (bp_dnet_bytes){outputs->last, (size_t)outputs->last_size},
             0);
    if (c->inputs.size > 0)
        feed(c, station, BP_DEVICE, c->inputs, 0);
}

void bp_dnet_feed_profiles(bp_dnet_context *c) {
    bp_dnet_monitor *monitor = c->monitor;
    bp_dnet_station *station = c->station;
    for (uint32_t mac = 0; monitor->profiles_waiting != 0; mac++, monitor->profiles_waiting >>= 1)
        if (monitor->profiles_waiting & 1)
            pass_alert(c, &monitor->stations[mac]);
    if (!c->gives_outputs &&
        (c->inputs.size == 0 || station->connections[BP_DNET_POLLED].life != BP_DNET_LIVE))
        return;
    if (station->model)
        pass_areas(c, station);
    station->is_fresh = false;
    station->holds_outputs = station->holds_outputs && !c->gives_outputs;
}
