/* Finds the model of a slave, and gives its profile's watcher the areas that the bus moves. */
#include "devicenet/common/options.h"
#include "devicenet/monitor/context.h"
#include "devicenet/profile.h"

#include <busproof/registry.h>

static bool rides_here(const bp_model *model) {
    return model->protocol == &bp_devicenet_protocol && model->profile;
}

static void attach(const bp_dnet_monitor *monitor, bp_dnet_station *station, const bp_model *model,
                   const bp_settings *settings) {
    station->model = model;
    station->is_exchanging = false;
    model->profile->monitor->init(station->watcher, model, settings, station->mac,
                                  monitor->tolerance);
}

void bp_dnet_name_device(bp_dnet_monitor *monitor, const bp_named_device *device) {
    if (device->address < 0 || device->address >= DNET_NODES || !rides_here(device->model))
        return;
    bp_dnet_station *station = bp_dnet_station_at(monitor, (uint32_t)device->address);
    const bp_areas areas = device->model->profile->areas(device->model, device->settings);
    attach(monitor, station, device->model, device->settings);
    station->is_named = true;
    station->role = BP_DEVICE;
    station->dialogue.format = bp_dnet_format_setting(device->settings);
    bp_dnet_stream_size(&station->streams[DNET_OUTPUTS], areas.outputs, false);
    bp_dnet_stream_size(&station->streams[DNET_POLL_INPUTS], areas.inputs, false);
    bp_dnet_stream_size(&station->streams[DNET_PRODUCED_INPUTS], areas.inputs, false);
}

const bp_model *bp_dnet_model_called(bp_dnet_bytes product_name) {
    const bp_model *model;
    for (size_t i = 0; (model = bp_model_at(i)) != NULL; i++)
        if (rides_here(model) && strlen(model->profile->product_name) == product_name.size &&
            memcmp(model->profile->product_name, product_name.bytes, product_name.size) == 0)
            return model;
    return NULL;
}

static bool has_identity(const bp_dnet_station *station, const bp_model *model) {
    const int32_t wanted[] = {[DNET_VENDOR] = model->profile->vendor,
                              [DNET_DEVICE_TYPE] = model->profile->device_type,
                              [DNET_PRODUCT_CODE] = model->profile->product_code};
    for (size_t i = DNET_VENDOR; i <= DNET_PRODUCT_CODE; i++)
        if (station->identity[i] != DNET_NOT_KNOWN && station->identity[i] != wanted[i])
            return false;
    return station->namesake == model || (station->identity[DNET_VENDOR] != DNET_NOT_KNOWN &&
                                          station->identity[DNET_PRODUCT_CODE] != DNET_NOT_KNOWN);
}

static bool try_model(bp_dnet_scene *s, const bp_model *model, size_t input_size) {
    char unused[1];
    bp_text why = bp_text_in(unused, sizeof unused);
    bp_settings settings = {.presumed = true};
    if (!bp_model_complete(model, &settings, &why) ||
        model->profile->areas(model, &settings).inputs != input_size)
        return false;
    attach(s->monitor, s->station, model, &settings);
    s->m->model = model->name;
    return true;
}

/* An identity may be that of a bus module which many makers build in, so the inputs must fit too.
 */
void bp_dnet_identify(bp_dnet_scene *s, size_t input_size) {
    bp_dnet_station *station = s->station;
    const bp_model *model;
    if (!station->has_new_identity || station->is_named)
        return;
    station->has_new_identity = false;
    if (station->model && has_identity(station, station->model))
        return;
    station->model = NULL;
    for (size_t i = 0; (model = bp_model_at(i)) != NULL; i++)
        if (rides_here(model) && has_identity(station, model) && try_model(s, model, input_size))
            return;
}

void bp_dnet_alert_watcher(bp_dnet_monitor *monitor, bp_dnet_station *station, uint32_t flags) {
    if (!station->model || (!station->is_exchanging && !(flags & BP_CHUNK_GAP)))
        return;
    station->watcher_flags |= flags;
    monitor->watchers_waiting |= UINT64_C(1) << station->mac;
}

static void feed(bp_dnet_scene *s, bp_dnet_station *station, bp_side from, bp_dnet_bytes area,
                 uint32_t flags) {
    const bp_dnet_stream *outputs = &station->streams[DNET_OUTPUTS];
    const int32_t size = outputs->is_learnt ? outputs->size : station->answered_size;
    const bp_areas areas = {.outputs = (uint16_t)(size > 0 && size <= BP_MAX_AREA ? size : 0),
                            .inputs =
                                (uint16_t)(s->inputs.size <= BP_MAX_AREA ? s->inputs.size : 0)};
    const bp_chunk chunk = {.time = s->chunk->time,
                            .bytes = area.bytes,
                            .size = area.size,
                            .from = from,
                            .flags = flags | (s->chunk->flags & BP_CHUNK_UNTIMED)};
    if (area.size <= BP_MAX_AREA)
        station->model->profile->monitor->feed(station->watcher, &chunk, areas, s->sink);
}

static void pass_alert(bp_dnet_scene *s, bp_dnet_station *station) {
    const uint32_t flags = station->model ? station->watcher_flags : 0;
    station->watcher_flags = 0;
    if (flags & BP_CHUNK_GAP)
        feed(s, station, BP_UNKNOWN_SIDE, DNET_NO_BYTES, BP_CHUNK_GAP);
    if ((flags & BP_CHUNK_END) && station->is_exchanging) {
        station->is_exchanging = false;
        feed(s, station, BP_UNKNOWN_SIDE, DNET_NO_BYTES, BP_CHUNK_END);
    }
}

static void pass_areas(bp_dnet_scene *s, bp_dnet_station *station) {
    const bp_dnet_stream *outputs = &station->streams[DNET_OUTPUTS];
    if (station->is_fresh)
        feed(s, station, BP_UNKNOWN_SIDE, DNET_NO_BYTES, BP_CHUNK_START);
    station->is_exchanging = true;
    if (s->gives_outputs && outputs->last_size > 0)
        feed(s, station, BP_CONTROLLER, (bp_dnet_bytes){outputs->last, (size_t)outputs->last_size},
             0);
    if (s->inputs.size > 0)
        feed(s, station, BP_DEVICE, s->inputs, 0);
}

void bp_dnet_feed_watchers(bp_dnet_scene *s) {
    bp_dnet_monitor *monitor = s->monitor;
    bp_dnet_station *station = s->station;
    for (uint32_t mac = 0; monitor->watchers_waiting != 0; mac++, monitor->watchers_waiting >>= 1)
        if (monitor->watchers_waiting & 1)
            pass_alert(s, &monitor->stations[mac]);
    if (!s->gives_outputs &&
        (s->inputs.size == 0 || station->connections[DNET_POLLED].life != DNET_LIVE))
        return;
    if (station->model)
        pass_areas(s, station);
    station->is_fresh = false;
    station->holds_outputs = station->holds_outputs && !s->gives_outputs;
}
