/* Whole explicit requests. */
#include "devicenet/codec/names.h"
#include "devicenet/monitor/context.h"

enum { GET_AS_8_8 = 4 };

static uint32_t print_of(bp_dnet_bytes body) {
    uint32_t hash = UINT32_C(2166136261);
    for (size_t i = 0; i < body.size; i++)
        hash = (uint32_t)((uint64_t)(hash ^ body.bytes[i]) * 16777619);
    return hash;
}

/* Service, class, instance and attribute in four bytes leave no room for another format. */
static bp_dnet_format format_of(const bp_dnet_dialogue *dialogue, const bp_dnet_pending *request,
                                bp_dnet_bytes body) {
    const bool is_shortest = request->service == DNET_GET && body.size == GET_AS_8_8;
    if (request->is_unconnected || (dialogue->format == DNET_UNKNOWN_FORMAT && is_shortest))
        return DNET_8_8;
    return dialogue->format;
}

/* Returns what follows the path, or the service if the path cannot be told. */
static bp_dnet_piece read_path(bp_dnet_scene *s, bp_dnet_format format, bp_dnet_piece body,
                               bp_dnet_pending *request) {
    const bp_dnet_piece path = bp_dnet_piece_from(body, 1);
    const size_t class_size = bp_dnet_class_size(format);
    bp_dnet_request parts;
    if (!DNET_JUDGE(s, EXPLICIT_FORMAT, bp_dnet_read_request(body.data, format, &parts),
                    "the request ends before its class and instance do") ||
        format == DNET_UNKNOWN_FORMAT)
        return path;
    request->has_path = true;
    request->class_id = parts.class_id;
    request->instance = parts.instance;
    request->size = parts.data.size;
    for (size_t i = 0; i < DNET_KEPT_DATA; i++)
        request->data[i] = bp_dnet_byte(parts.data, i);
    bp_dnet_add_number(s->m, FIELD(CLASS), path, class_size, parts.class_id);
    bp_dnet_add_number(s->m, FIELD(INSTANCE), bp_dnet_piece_from(path, class_size),
                       bp_dnet_instance_size(format), parts.instance);
    return bp_dnet_piece_from(body, body.data.size - parts.data.size);
}

static bool is_allocation(const bp_dnet_pending *request) {
    const size_t size = request->service == DNET_ALLOCATE ? 2 : request->service == DNET_RELEASE;
    return size > 0 && request->has_path && request->class_id == DNET_DEVICENET &&
           request->instance == 1 && request->size == size;
}

static void describe_allocation(bp_dnet_scene *s, const bp_dnet_pending *request,
                                bp_dnet_piece data) {
    const uint8_t choice = request->data[0];
    const bool allocates = request->service == DNET_ALLOCATE;
    bp_dnet_add_number(s->m, FIELD(CHOICE), data, 1, choice);
    if (allocates)
        bp_dnet_add_number(s->m, FIELD(MASTER), bp_dnet_piece_from(data, 1), 1, request->data[1]);
    BP_SAY(s->m, " %s node %u: ", allocates ? "allocates" : "releases", s->station->mac);
    if (bp_wants_text(s->m))
        bp_dnet_name_choice(&s->m->summary, choice);
    DNET_JUDGE(s, ALLOCATION_CHOICE, allocates ? bp_dnet_choice_is_valid(choice) : choice != 0,
               "the choice %02Xh %s", choice,
               choice == 0 ? "names no connection" : "has both change of state and cyclic");
}

static void describe_access(bp_dnet_scene *s, const bp_dnet_pending *request, bp_dnet_piece data) {
    const bp_dnet_piece value = bp_dnet_piece_from(data, 1);
    bp_dnet_add_number(s->m, FIELD(ATTRIBUTE), data, 1, request->data[0]);
    bp_dnet_add_data(s->m, value);
    BP_SAY(s->m, request->service == DNET_GET ? " asks node %u for " : " sets node %u's ",
           s->station->mac);
    bp_dnet_say_target(s->m, request);
    if (request->service == DNET_SET && value.data.size > 0)
        bp_dnet_describe_value(s->m, request, value);
}

static void describe_other(bp_dnet_scene *s, const bp_dnet_pending *request, bp_dnet_piece data) {
    const char *name = bp_name_of(bp_dnet_services, request->service);
    bp_dnet_add_data(s->m, data);
    if (name)
        BP_SAY(s->m, " sends node %u \"%s\"", s->station->mac, name);
    else
        BP_SAY(s->m, " sends node %u service %02Xh", s->station->mac, request->service);
    if (request->has_path) {
        BP_SAY(s->m, " for ");
        bp_dnet_say_target(s->m, request);
    } else if (data.data.size > 1) {
        BP_SAY(s->m, " in an unknown body format");
    }
    bp_dnet_say_bytes(s->m, data.data);
}

static void describe(bp_dnet_scene *s, bp_dnet_dialogue *dialogue, bp_dnet_piece body,
                     bp_dnet_pending *request) {
    const bp_dnet_piece data = read_path(s, format_of(dialogue, request, body.data), body, request);
    if (is_allocation(request))
        describe_allocation(s, request, data);
    else if (bp_dnet_has_attribute(request))
        describe_access(s, request, data);
    else
        describe_other(s, request, data);
    if (request->is_unconnected)
        DNET_JUDGE(s, UNCONNECTED_SERVICE, is_allocation(request),
                   "service %02Xh with %zu bytes is sent unconnected; only an allocation or a "
                   "release may be",
                   request->service, body.data.size - 1);
}

static bool may_disturb(const bp_dnet_pending *request) {
    if (request->service == DNET_SET && request->has_path)
        return request->class_id == DNET_CONNECTION || request->class_id == DNET_DEVICENET;
    return request->service != DNET_GET && request->service != DNET_GET_ALL;
}

static bool is_owed_an_answer(const bp_dnet_scene *s, const bp_dnet_dialogue *dialogue,
                              const bp_dnet_pending *request) {
    if (!dialogue->is_predefined)
        return false;
    if (request->is_unconnected)
        return request->service == DNET_ALLOCATE && is_allocation(request);
    return bp_dnet_is_surely_live(s, DNET_EXPLICIT);
}

/* A new request ends a response that is still under way; its request will never be completed. */
static void abandon_response(bp_dnet_dialogue *dialogue) {
    bp_dnet_flow *responses = &dialogue->flows[true];
    responses->ack_due = BP_NEVER;
    if (responses->assembly.open && dialogue->pending_count > 0)
        dialogue->pending[0].is_answered = true;
}

static void stop_waiting_for_io(bp_dnet_station *station) {
    station->poll.due = station->production.due = station->dialogue.flows[true].ack_due = BP_NEVER;
}

void bp_dnet_watch_request(bp_dnet_scene *s, bp_dnet_dialogue *dialogue, bp_dnet_piece body) {
    const uint8_t service = bp_dnet_byte(body.data, 0);
    const bool is_port = s->frame.group == 3 && s->frame.message == DNET_PORT_REQUEST;
    bp_dnet_pending request = {
        .frame = s->m->frame,
        .time = s->chunk->time,
        .print = print_of(body.data),
        .header = (uint8_t)((bp_dnet_byte(s->frame.data, 0) & DNET_TRANSACTION) | dialogue->client),
        .service = service & (uint8_t)~DNET_IS_RESPONSE,
        .is_unconnected = is_port || (s->frame.group == 2 && s->frame.message == DNET_UNCONNECTED)};
    bp_dnet_add_kind(s, "request");
    bp_dnet_add_number(s->m, FIELD(RESPONSE), body, 1, service & DNET_IS_RESPONSE);
    bp_dnet_add_number(s->m, FIELD(SERVICE), body, 1, request.service);
    bp_dnet_say_master(s->m, dialogue->client);
    if (is_port) {
        request.data[0] = bp_dnet_byte(body.data, 2);
        bp_dnet_watch_port_request(s, body);
    } else {
        describe(s, dialogue, body, &request);
    }
    if (!DNET_JUDGE(s, EXPLICIT_FORMAT, !(service & DNET_IS_RESPONSE),
                    "a request is marked as a response")) {
        bp_dnet_dialogue_excuse(s->monitor, dialogue);
        return;
    }
    request.due = is_owed_an_answer(s, dialogue, &request) ? bp_dnet_answer_due(s) : BP_NEVER;
    if (s->station->is_reported_absent)
        s->m->state = "not answering";
    request.disturbs = !is_port && may_disturb(&request);
    if (request.disturbs)
        stop_waiting_for_io(s->station);
    if (!request.is_unconnected)
        abandon_response(dialogue);
    bp_dnet_dialogue_ask(s, dialogue, request);
}
