/* Whole explicit responses, and what they say about the slave's connections. */
#include "devicenet/codec/names.h"
#include "devicenet/monitor/context.h"

enum { FORMAT_MASK = 0x0F };

static void take_error(bp_dnet_scene *s, const bp_dnet_pending *request, bp_dnet_piece codes) {
    bp_message *m = s->m;
    const uint8_t general = bp_dnet_byte(codes.data, 0);
    const uint8_t additional = bp_dnet_byte(codes.data, 1);
    BP_SAY(m, " refuses");
    if (!DNET_JUDGE(s, EXPLICIT_FORMAT, codes.data.size >= 2,
                    "the error has %zu bytes, not a general and an additional code",
                    codes.data.size)) {
        bp_dnet_add_data(m, codes);
        bp_dnet_say_bytes(m, codes.data);
        return;
    }
    bp_dnet_add_number(m, FIELD(ERROR), codes, 1, general);
    bp_dnet_add_number(m, FIELD(ADDITIONAL_ERROR), bp_dnet_piece_from(codes, 1), 1, additional);
    bp_dnet_add_data(m, bp_dnet_piece_from(codes, 2));
    BP_SAY(m, ": ");
    if (bp_wants_text(m))
        bp_dnet_name_error(&m->summary, request->service, general, additional);
    if (request->service != DNET_ALLOCATE || !request->has_path)
        return;
    if (!bp_dnet_choice_is_valid(request->data[0]))
        bp_exercise(m, RULE(CHOICE_REFUSAL));
    if (general != DNET_STATE_CONFLICT || additional != DNET_OTHER_MASTER)
        return;
    if (s->station->connections[DNET_POLLED].life != DNET_LIVE)
        m->state = "owned by another master";
    bp_find(m, RULE(OWNED), "node %u does not start for master %u: it belongs to another master",
            s->station->mac, request->data[1]);
}

/* The polled instance serves two choices, and may outlive the release of one. */
static bool is_shared(const bp_dnet_station *station, uint8_t choice) {
    const int32_t others = bp_dnet_choices_for(DNET_POLLED) & ~choice;
    if (station->choice != DNET_NOT_KNOWN)
        return station->choice & others;
    return station->connections[choice & DNET_CHOICE_POLL ? DNET_PRODUCING : DNET_POLLED].life >=
           DNET_ALLOCATED;
}

static void change_connections(bp_dnet_scene *s, uint8_t choice, bp_dnet_life life) {
    bp_dnet_station *station = s->station;
    const bool shared = is_shared(station, choice);
    for (bp_dnet_instance each = DNET_EXPLICIT; each < DNET_INSTANCES; each++)
        if (choice & bp_dnet_choices_for(each))
            bp_dnet_set_life(s, each, each == DNET_POLLED && shared ? DNET_UNSEEN : life);
    bp_dnet_doubt_sizes(station, choice);
}

static void open_explicit(bp_dnet_scene *s) {
    bp_dnet_dialogue *dialogue = &s->station->dialogue;
    bp_dnet_set_life(s, DNET_EXPLICIT, DNET_LIVE);
    s->station->connections[DNET_EXPLICIT].rate = DNET_EXPLICIT_RATE;
    bp_dnet_feed_watchdog(s, DNET_EXPLICIT, true);
    dialogue->is_tracked = true;
    for (size_t i = 0; i < BP_COUNT(dialogue->flows); i++) {
        bp_dnet_assembly_reset(&dialogue->flows[i].assembly);
        dialogue->flows[i].awaits_ack = false;
        dialogue->flows[i].ack_due = BP_NEVER;
        dialogue->flows[i].in_step = true;
    }
}

static void allocate(bp_dnet_scene *s, uint8_t choice, uint8_t master) {
    bp_dnet_station *station = s->station;
    const int32_t kept = station->choice == DNET_NOT_KNOWN ? 0 : station->choice;
    const int32_t replaced =
        choice & DNET_CHOICE_PRODUCING ? DNET_CHOICE_PRODUCING | DNET_CHOICE_NO_ACKS : 0;
    change_connections(s, choice, DNET_ALLOCATED);
    if (!station->lost_track)
        station->choice = (kept & ~replaced) | choice;
    station->master = master & DNET_MAC_MASK;
    if (choice & DNET_CHOICE_EXPLICIT)
        open_explicit(s);
    if (station->connections[DNET_POLLED].life != DNET_LIVE)
        s->m->state = "allocated";
}

static void take_allocation(bp_dnet_scene *s, const bp_dnet_pending *request, bp_dnet_piece data) {
    const uint8_t format = bp_dnet_byte(data.data, 0) & FORMAT_MASK;
    const bool is_known = data.data.size == 1 && format < DNET_UNKNOWN_FORMAT;
    BP_SAY(s->m, " grants the allocation");
    s->station->dialogue.format = is_known ? (bp_dnet_format)format : DNET_UNKNOWN_FORMAT;
    if (data.data.size > 0)
        bp_dnet_add_number(s->m, FIELD(BODY_FORMAT), data, 1, format);
    if (is_known)
        BP_SAY(s->m, ", with body format %s", bp_name_of(bp_dnet_formats, format));
    if (DNET_JUDGE(s, ALLOCATION_RESPONSE, data.data.size == 1,
                   "the allocation is answered with %zu bytes, not with one body format",
                   data.data.size))
        DNET_JUDGE(s, ALLOCATION_RESPONSE, is_known, "there is no body format %u", format);
    if (!bp_dnet_choice_is_valid(request->data[0]))
        DNET_JUDGE(s, CHOICE_REFUSAL, false, "the invalid choice %02Xh is granted",
                   request->data[0]);
    allocate(s, request->data[0], request->data[1]);
}

static void take_release(bp_dnet_scene *s, uint8_t choice, bp_dnet_piece data) {
    bp_dnet_station *station = s->station;
    BP_SAY(s->m, " confirms the release");
    bp_dnet_add_data(s->m, data);
    DNET_JUDGE(s, ALLOCATION_RESPONSE, data.data.size == 0,
               "the release is answered with %zu bytes, not with none", data.data.size);
    if (choice == 0)
        DNET_JUDGE(s, CHOICE_REFUSAL, false, "a release of nothing is confirmed");
    change_connections(s, choice, DNET_RELEASED);
    if (station->choice != DNET_NOT_KNOWN)
        station->choice &= ~(choice | (choice & DNET_CHOICE_PRODUCING ? DNET_CHOICE_NO_ACKS : 0));
    if (station->connections[DNET_POLLED].life != DNET_LIVE)
        s->m->state = station->choice > 0 ? "allocated" : "released";
}

static void establish(bp_dnet_scene *s, const bp_dnet_pending *request, int32_t rate) {
    const bp_dnet_instance instance = (bp_dnet_instance)request->instance;
    bp_dnet_station *station = s->station;
    bp_dnet_watched_connection *connection = &station->connections[instance];
    if (instance == DNET_POLLED && connection->life != DNET_LIVE) {
        station->is_fresh = connection->life == DNET_ALLOCATED;
        station->spare_polls = station->is_fresh && !connection->is_doubtful ? 0 : DNET_NOT_KNOWN;
        bp_dnet_stream_forget(&station->streams[DNET_OUTPUTS]);
        bp_dnet_stream_forget(&station->streams[DNET_POLL_INPUTS]);
        bp_dnet_stream_turn(&station->streams[DNET_OUTPUTS]);
    }
    bp_dnet_set_life(s, instance, DNET_LIVE);
    connection->rate = rate;
    connection->surely_fed = s->is_timed ? bp_earlier(request->time, s->monitor->now) : BP_NEVER;
    if (instance != DNET_EXPLICIT)
        s->m->state = "exchanging data";
}

static void take_rate(bp_dnet_scene *s, const bp_dnet_pending *request, bp_dnet_piece value) {
    bp_reader in = bp_dnet_reader(value.data);
    const int32_t rate = (int32_t)bp_read_le(&in, 2);
    const bool is_given = DNET_JUDGE(
        s, RATE_RESPONSE, value.data.size == 2,
        "setting the expected packet rate is answered with %zu bytes, not with the rate taken",
        value.data.size);
    if (request->instance < DNET_INSTANCES)
        establish(s, request, is_given ? rate : DNET_NOT_KNOWN);
}

static void take_access(bp_dnet_scene *s, const bp_dnet_pending *request, bp_dnet_piece value) {
    const bool is_connection = request->class_id == DNET_CONNECTION && request->instance != 0;
    bp_dnet_add_data(s->m, value);
    BP_SAY(s->m, request->service == DNET_GET ? " gives " : " has set ");
    bp_dnet_say_target(s->m, request);
    if (value.data.size > 0)
        bp_dnet_describe_value(s->m, request, value);
    if (request->service == DNET_GET)
        bp_dnet_learn_value(s, request, value.data);
    else if (is_connection && request->data[0] == DNET_PACKET_RATE)
        take_rate(s, request, value);
    else if (is_connection && request->data[0] != DNET_WATCHDOG_ACTION)
        bp_dnet_doubt_sizes(s->station, DNET_CHOICE_IO);
}

static void describe_plainly(bp_dnet_scene *s, uint8_t service, bp_dnet_piece data) {
    const char *name = bp_name_of(bp_dnet_services, service);
    if (name)
        BP_SAY(s->m, " answers \"%s\"", name);
    else
        BP_SAY(s->m, " answers service %02Xh", service);
    bp_dnet_add_data(s->m, data);
    bp_dnet_say_bytes(s->m, data.data);
}

static void take_success(bp_dnet_scene *s, const bp_dnet_pending *request, bp_dnet_piece data) {
    const bool is_of_set =
        request->has_path && request->class_id == DNET_DEVICENET && request->size > 0;
    if (is_of_set && request->service == DNET_ALLOCATE) {
        take_allocation(s, request, data);
    } else if (is_of_set && request->service == DNET_RELEASE) {
        take_release(s, request->data[0], data);
    } else if (bp_dnet_has_attribute(request)) {
        take_access(s, request, data);
    } else {
        describe_plainly(s, request->service, data);
        if (request->disturbs)
            bp_dnet_lose_track(s->monitor, s->station);
    }
}

static void repeat_path(bp_message *m, const bp_dnet_pending *request) {
    if (!request->has_path)
        return;
    bp_add_number(m, FIELD(CLASS), 0, 0, request->class_id);
    bp_add_number(m, FIELD(INSTANCE), 0, 0, request->instance);
    if (bp_dnet_has_attribute(request))
        bp_add_number(m, FIELD(ATTRIBUTE), 0, 0, request->data[0]);
}

static void take_proof_of_connection(bp_dnet_scene *s, bp_dnet_dialogue *dialogue,
                                     const bp_dnet_pending *request, uint8_t service) {
    bp_dnet_watched_connection *connection = &s->station->connections[DNET_EXPLICIT];
    if (dialogue->format == DNET_UNKNOWN_FORMAT && request->has_path && service == DNET_GET)
        dialogue->format = DNET_8_8;
    if (!dialogue->is_predefined)
        return;
    bp_dnet_judge_use(s, DNET_EXPLICIT);
    if (connection->life != DNET_LIVE)
        bp_dnet_set_life(s, DNET_EXPLICIT, DNET_LIVE);
    connection->surely_fed = s->is_timed ? bp_earlier(request->time, s->monitor->now) : BP_NEVER;
}

/* Nodes may send these two unasked. */
static bool is_announcement(const bp_dnet_dialogue *dialogue, uint8_t service) {
    const size_t count = dialogue->pending_count;
    return (service == DNET_HEARTBEAT || service == DNET_SHUTDOWN) &&
           (count == 0 || dialogue->pending[count - 1].service != service);
}

void bp_dnet_watch_response(bp_dnet_scene *s, bp_dnet_dialogue *dialogue, bp_dnet_piece body) {
    const uint8_t first = bp_dnet_byte(body.data, 0);
    const uint8_t service = first & (uint8_t)~DNET_IS_RESPONSE;
    const bp_dnet_piece data = bp_dnet_piece_from(body, 1);
    bp_dnet_pending request;
    bp_dnet_add_kind(s, service == DNET_ERROR ? "error" : "response");
    bp_dnet_add_number(s->m, FIELD(RESPONSE), body, 1, first & DNET_IS_RESPONSE);
    bp_dnet_add_number(s->m, FIELD(SERVICE), body, 1, service);
    DNET_JUDGE(s, EXPLICIT_FORMAT, first & DNET_IS_RESPONSE, "the response is not marked as one");
    BP_SAY(s->m, "node %u", dialogue->server);
    if (is_announcement(dialogue, service)) {
        BP_SAY(s->m,
               service == DNET_HEARTBEAT ? " sends its heartbeat" : " announces its shutdown");
        bp_dnet_add_data(s->m, data);
        return;
    }
    const bool is_paired = bp_dnet_dialogue_answer(s, dialogue, service, &request);
    if (!is_paired)
        request = (bp_dnet_pending){0};
    repeat_path(s->m, &request);
    if (is_paired && !request.is_unconnected)
        take_proof_of_connection(s, dialogue, &request, service);
    if (service == DNET_ERROR)
        take_error(s, &request, data);
    else if (!is_paired)
        describe_plainly(s, service, data);
    else if (request.is_unconnected && !dialogue->is_predefined)
        bp_dnet_watch_port_response(s, dialogue, &request, body);
    else
        take_success(s, &request, data);
}
