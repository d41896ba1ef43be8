/* Tells our devices from others, and feeds their profiles' watchers. */
#include "profibus/monitor/stations.h"
#include "profibus/profile.h"

#include <busproof/registry.h>

bool bp_dp_is_ours(const bp_model *model) {
    return model && model->protocol == &bp_profibus_protocol && model->profile;
}

/* The next model from `*index` on that has the station's ident number, or NULL. */
static const bp_model *next_candidate(const bp_dp_station *station, size_t *index) {
    for (const bp_model *model; station->has_ident && (model = bp_model_at((*index)++)) != NULL;)
        if (bp_dp_is_ours(model) && model->profile->ident == station->ident)
            return model;
    return NULL;
}

const bp_model *bp_dp_model_of(const bp_dp_station *station) {
    size_t index = 0;
    return station->named ? station->named->model : next_candidate(station, &index);
}

/* The first model that fits. `names` gets all of them. */
static const bp_model *recognise(const bp_dp_station *station, const bp_dp_buffer *configuration,
                                 bp_text *names) {
    const bp_model *first = NULL;
    size_t index = 0;
    for (const bp_model *model; (model = next_candidate(station, &index)) != NULL;) {
        if (configuration && !model->profile->accepts(model, station->areas, configuration->bytes,
                                                      configuration->size))
            continue;
        bp_text_add(names, "%s%s", first ? " or " : "", model->name);
        first = first ? first : model;
    }
    return first;
}

static bool start_watcher(bp_dp_station *station, const bp_model *model, bp_time tolerance) {
    bp_settings defaults = {.presumed = true};
    char buffer[8];
    bp_text why = bp_text_in(buffer, sizeof buffer);
    if (!station->named && !bp_model_complete(model, &defaults, &why))
        return false;
    model->profile->monitor->init(station->watcher, model,
                                  station->named ? station->named->settings : &defaults,
                                  station->address, tolerance);
    return true;
}

static void report_model(const bp_dp_event *event, const bp_model *model, const bp_text *names) {
    const bp_dp_station *station = event->station;
    if (model && (station->named || strcmp(names->data, model->name) == 0)) {
        event->m->model = model->name;
        bp_add_string(event->m, BP_DP_FIELD(MODEL), 0, 0, model->name);
    } else if (model && model != station->model) {
        bp_find(event->m, BP_DP_RULE(MODEL_GUESS),
                "slave %u is %s; say which with --device %u=MODEL", station->address, names->data,
                station->address);
    } else if (!model && bp_dp_model_of(station)) {
        bp_find(event->m, BP_DP_RULE(MODEL_GUESS),
                "slave %u has the ident number of %s but not its configuration, so its data is "
                "not decoded unless you name it with --device",
                station->address, bp_dp_model_of(station)->name);
    }
}

/* A watcher outlives a restart of data exchange, as what the device shows may. */
void bp_dp_choose_watcher(const bp_dp_event *event, const bp_dp_buffer *configuration) {
    bp_dp_station *station = event->station;
    char buffer[128];
    bp_text names = bp_text_in(buffer, sizeof buffer);
    const bp_model *model =
        station->named ? station->named->model : recognise(station, configuration, &names);
    report_model(event, model, &names);
    if (model != station->model) {
        const bool started =
            model && model->profile->monitor && start_watcher(station, model, event->tolerance);
        station->model = started ? model : NULL;
        station->watching = false;
    }
}

static void feed(bp_dp_station *station, bp_chunk chunk, bp_sink *sink) {
    station->model->profile->monitor->feed(station->watcher, &chunk, station->areas, sink);
}

static void feed_area(bp_dp_station *station, bp_chunk chunk, bp_side from,
                      const bp_dp_buffer *area, bp_sink *sink) {
    chunk.bytes = area->bytes;
    chunk.size = area->size;
    chunk.from = from;
    if (area->size > 0)
        feed(station, chunk, sink);
}

void bp_dp_tell_watcher(bp_dp_station *station, const bp_chunk *wire, bp_time request_time,
                        bp_sink *sink) {
    const uint32_t tell = station->tell;
    const uint32_t timing = wire->flags & BP_CHUNK_UNTIMED;
    station->tell = 0;
    if (!station->model)
        return;
    if ((tell & BP_DP_TELL_END) && station->watching)
        feed(station, (bp_chunk){.time = wire->time, .flags = timing | BP_CHUNK_END}, sink);
    station->watching = station->phase == BP_DP_EXCHANGING;
    if (!station->watching)
        return;
    if (tell & BP_DP_TELL_START)
        feed(station, (bp_chunk){.time = request_time, .flags = timing | BP_CHUNK_START}, sink);
    if (tell & BP_DP_TELL_GAP)
        feed(station, (bp_chunk){.time = request_time, .flags = timing | BP_CHUNK_GAP}, sink);
    if (tell & BP_DP_TELL_AREAS) {
        feed_area(station, (bp_chunk){.time = request_time, .flags = timing}, BP_CONTROLLER,
                  &station->outputs, sink);
        feed_area(station, (bp_chunk){.time = wire->time, .flags = timing}, BP_DEVICE,
                  &station->inputs, sink);
    }
}
