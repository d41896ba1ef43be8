/* Follows and judges cyclic data exchange. */
#include "profibus/monitor/stations.h"

/* Masters take a few cycles to react, so they are blamed only after this many. */
enum { GRACE_CYCLES = 8 };

static bool runs_for(const bp_dp_station *station, uint8_t master) {
    return station->phase == BP_DP_EXCHANGING && station->owner == master;
}

static bool outputs_fit(const bp_dp_station *station, size_t size) {
    return size == station->areas.outputs || size == 0;
}

static bool watchdog_is_known(const bp_dp_event *event) {
    return event->station->certain && event->station->watchdog > 0 &&
           !(event->m->wire.flags & BP_CHUNK_UNTIMED);
}

void bp_dp_follow_outputs(const bp_dp_event *event) {
    bp_dp_station *station = event->station;
    const bp_dp_frame *request = event->frame;
    if (station->refusals == GRACE_CYCLES)
        bp_find(event->m, RULE(RESTARTS_SLAVE),
                "slave %u has refused Data_Exchange %d times, and master %u does not start it",
                station->address, GRACE_CYCLES, request->sa);
    if (!runs_for(station, request->sa))
        return;
    if (station->has_cycled && bp_dp_buffer_is(&station->outputs, request->data, request->size))
        event->m->flags |= BP_MESSAGE_ROUTINE;
    if (station->has_areas && station->certain)
        BP_JUDGE(event->m, RULE(OUTPUT_LENGTH), outputs_fit(station, request->size),
                 "the outputs have length %zu, but %u was configured", request->size,
                 station->areas.outputs);
    if (watchdog_is_known(event))
        BP_JUDGE(event->m, RULE(POLLS_IN_TIME),
                 station->silence <= station->watchdog + event->tolerance,
                 "master %u left slave %u alone for %s, but set its watchdog to %s", request->sa,
                 station->address, bp_duration(station->silence).text,
                 bp_duration(station->watchdog).text);
    if (station->unfetched > 0 && station->unfetched++ == GRACE_CYCLES)
        bp_find(event->m, RULE(FETCHES_DIAGNOSIS),
                "slave %u announced a diagnosis %d cycles ago, and master %u has not fetched it",
                station->address, GRACE_CYCLES, request->sa);
}

static const char *cause_of_leaving(const bp_dp_event *event) {
    const bp_dp_station *station = event->station;
    if (watchdog_is_known(event) && station->silence + event->tolerance >= station->watchdog)
        return "its watchdog has expired";
    if (station->has_areas && !outputs_fit(station, station->request.data.size))
        return "the outputs have the wrong length";
    return "it may have been reset or have lost power";
}

static void follow_refusal(const bp_dp_event *event) {
    bp_dp_station *station = event->station;
    const uint8_t master = station->request.master;
    if (station->phase == BP_DP_EXCHANGING && station->owner != master) {
        bp_exercise(event->m, RULE(LOCK));
        return;
    }
    station->refusals++;
    if (station->phase != BP_DP_EXCHANGING) {
        bp_exercise(event->m, RULE(NEEDS_START_UP));
    } else if (bp_dp_code(event->frame) == BP_DP_RS) {
        if (watchdog_is_known(event) && station->silence > station->watchdog)
            bp_exercise(event->m, RULE(WATCHDOG));
        bp_find(event->m, RULE(DROPPED_OUT), "slave %u has left data exchange: %s",
                station->address, cause_of_leaving(event));
        bp_dp_station_enter(station, BP_DP_WAITING);
        station->certain = false;
    }
}

static void check_permission(const bp_dp_event *event) {
    const bp_dp_station *station = event->station;
    const uint8_t master = station->request.master;
    if (station->phase == BP_DP_EXCHANGING)
        bp_find(event->m, RULE(LOCK),
                "slave %u exchanges data with master %u, but master %u has locked it",
                station->address, master, station->owner);
    else
        BP_JUDGE(event->m, RULE(NEEDS_START_UP),
                 station->had_parameters && station->had_configuration,
                 "slave %u exchanges data without having had %s", station->address,
                 station->had_parameters ? "a configuration" : "parameters");
}

/* Slaves count the watchdog with coarse timers, so a quarter more is let pass. */
static void check_inputs(const bp_dp_event *event) {
    const bp_dp_station *station = event->station;
    const bp_time limit =
        station->watchdog + station->watchdog / 4 + 10 * BP_MILLISECOND + event->tolerance;
    if (station->has_areas && station->request.data.size == station->areas.outputs)
        BP_JUDGE(event->m, RULE(INPUT_LENGTH),
                 bp_dp_input_size(event->frame, station->areas) == station->areas.inputs,
                 "the inputs have length %zu, but %u was configured", event->frame->size,
                 station->areas.inputs);
    if (watchdog_is_known(event) && station->silence > limit && event->frame->size > 0)
        bp_find(event->m, RULE(WATCHDOG),
                "slave %u still exchanges data after %s of silence; its watchdog is %s",
                station->address, bp_duration(station->silence).text,
                bp_duration(station->watchdog).text);
}

/* In sync or freeze mode the areas on the wire are not those that the device works with. */
static void keep_areas(bp_dp_station *station, const bp_dp_frame *reply) {
    const bp_dp_buffer *outputs = &station->request.data;
    if (!station->has_areas)
        station->areas = (bp_areas){(uint16_t)outputs->size, (uint16_t)reply->size};
    const size_t inputs = bp_dp_input_size(reply, station->areas);
    const bool fit = outputs_fit(station, outputs->size) && inputs == station->areas.inputs;
    station->has_cycled = true;
    bp_dp_buffer_set(&station->outputs, outputs->bytes, outputs->size);
    bp_dp_buffer_set(&station->inputs, reply->data, inputs);
    station->profile_news |= fit && station->modes == 0 ? BP_DP_NEWS_AREAS : BP_DP_NEWS_GAP;
}

void bp_dp_follow_inputs(const bp_dp_event *event) {
    bp_dp_station *station = event->station;
    const bp_dp_frame *reply = event->frame;
    const uint8_t master = station->request.master;
    if (bp_dp_is_refusal(reply)) {
        follow_refusal(event);
        return;
    }
    if (!runs_for(station, master)) {
        /* A reply without data may also be a mild refusal. */
        if (reply->size == 0 && station->certain && station->offer.master != master)
            return;
        if (event->judged && station->certain && reply->size > 0)
            check_permission(event);
        bp_dp_begin_exchange(event, master);
    }
    if (event->judged && station->certain)
        check_inputs(event);
    station->refusals = 0;
    if (bp_dp_announces_diagnosis(reply) && station->unfetched == 0)
        station->unfetched = 1;
    else if (station->has_cycled && bp_dp_buffer_is(&station->inputs, reply->data, reply->size))
        event->m->flags |= BP_MESSAGE_ROUTINE;
    keep_areas(station, reply);
}

static bool is_zero(const bp_dp_buffer *area) {
    for (size_t i = 0; i < area->size; i++)
        if (area->bytes[i] != 0)
            return false;
    return true;
}

/* When a PLC stops, its outputs fall to zero, and they come back when it runs again. Neither
 * change is a step of the device's handshake. */
static void follow_clearing(bp_dp_station *station, bool clears) {
    const bool in_use =
        station->has_cycled && !(is_zero(&station->outputs) && is_zero(&station->inputs));
    const bool cleared = clears && (station->cleared || in_use);
    if (cleared != station->cleared)
        station->profile_news |= BP_DP_NEWS_GAP;
    station->cleared = cleared;
}

void bp_dp_follow_control(bp_dp_station *station, const bp_dp_frame *request, bp_time time) {
    bp_dp_control control;
    const bool whole = bp_dp_decode_control(request->data, request->size, &control);
    if (station->phase == BP_DP_STARTING && (control.command & ~BP_DP_CONTROL_CLEAR)) {
        /* It may be running already, before the master has asked. */
        station->modes |= bp_dp_modes_after(0, control.command);
    } else if (runs_for(station, request->sa)) {
        station->heard_at = time;
        const uint32_t modes = bp_dp_modes_after(station->modes, control.command);
        if (control.groups != 0 && station->groups < 0)
            station->modes |= modes;
        else if (whole && (control.groups == 0 || (control.groups & station->groups)))
            station->modes = modes;
        if (station->modes != 0)
            station->profile_news |= BP_DP_NEWS_GAP;
        if (control.groups == 0 || (control.groups & station->groups))
            follow_clearing(station, control.command & BP_DP_CONTROL_CLEAR);
    }
}
