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
static bp_dnet_format format_of(const bp_dnet_transactions *transactions,
                                const bp_dnet_pending *request, bp_dnet_bytes body) {
    const bool is_shortest = request->service == BP_DNET_GET && body.size == GET_AS_8_8;
    if (request->is_unconnected || (transactions->format == BP_DNET_UNKNOWN_FORMAT && is_shortest))
        return BP_DNET_8_8;
    return transactions->format;
}

/* Returns what follows the path, or the service if the path cannot be told. */
static bp_dnet_piece read_path(bp_dnet_context *c, bp_dnet_format format, bp_dnet_piece body,
                               bp_dnet_pending *request) {
    const bp_dnet_piece path = bp_dnet_piece_from(body, 1);
    const size_t class_size = bp_dnet_class_size(format);
    bp_dnet_request parts;
    if (!BP_DNET_JUDGE(c, EXPLICIT_FORMAT, bp_dnet_decode_request(body.data, format, &parts),
                       "the request ends before its class and instance do") ||
        format == BP_DNET_UNKNOWN_FORMAT)
        return path;
    request->has_path = true;
    request->class_id = parts.class_id;
    request->instance = parts.instance;
    request->size = parts.data.size;
    for (size_t i = 0; i < BP_DNET_KEPT_DATA; i++)
        request->data[i] = bp_dnet_byte(parts.data, i);
    bp_dnet_add_number(c->m, FIELD(CLASS), path, class_size, parts.class_id);
    bp_dnet_add_number(c->m, FIELD(INSTANCE), bp_dnet_piece_from(path, class_size),
                       bp_dnet_instance_size(format), parts.instance);
    return bp_dnet_piece_from(body, body.data.size - parts.data.size);
}

static bool is_allocation(const bp_dnet_pending *request) {
    const size_t size =
        request->service == BP_DNET_ALLOCATE ? 2 : request->service == BP_DNET_RELEASE;
    return size > 0 && request->has_path && request->class_id == BP_DNET_DEVICENET &&
           request->instance == 1 && request->size == size;
}

static void dissect_allocation(bp_dnet_context *c, const bp_dnet_pending *request,
                               bp_dnet_piece data) {
    const uint8_t choice = request->data[0];
    const bool allocates = request->service == BP_DNET_ALLOCATE;
    bp_dnet_add_number(c->m, FIELD(CHOICE), data, 1, choice);
    if (allocates)
        bp_dnet_add_number(c->m, FIELD(MASTER), bp_dnet_piece_from(data, 1), 1, request->data[1]);
    BP_SAY(c->m, " %s node %u: ", allocates ? "allocates" : "releases", c->station->mac);
    if (bp_wants_text(c->m))
        bp_dnet_name_choice(&c->m->summary, choice);
    BP_DNET_JUDGE(c, ALLOCATION_CHOICE, allocates ? bp_dnet_choice_is_valid(choice) : choice != 0,
                  "the choice %02Xh %s", choice,
                  choice == 0 ? "names no connection" : "has both change of state and cyclic");
}

static void dissect_access(bp_dnet_context *c, const bp_dnet_pending *request, bp_dnet_piece data) {
    const bp_dnet_piece value = bp_dnet_piece_from(data, 1);
    bp_dnet_add_number(c->m, FIELD(ATTRIBUTE), data, 1, request->data[0]);
    bp_dnet_add_data(c->m, value);
    BP_SAY(c->m, request->service == BP_DNET_GET ? " asks node %u for " : " sets node %u's ",
           c->station->mac);
    bp_dnet_say_target(c->m, request);
    if (request->service == BP_DNET_SET && value.data.size > 0)
        bp_dnet_dissect_value(c->m, request, value);
}

static void dissect_other(bp_dnet_context *c, const bp_dnet_pending *request, bp_dnet_piece data) {
    const char *name = bp_name_of(bp_dnet_services, request->service);
    bp_dnet_add_data(c->m, data);
    if (name)
        BP_SAY(c->m, " sends node %u \"%s\"", c->station->mac, name);
    else
        BP_SAY(c->m, " sends node %u service %02Xh", c->station->mac, request->service);
    if (request->has_path) {
        BP_SAY(c->m, " for ");
        bp_dnet_say_target(c->m, request);
    } else if (data.data.size > 1) {
        BP_SAY(c->m, " in an unknown body format");
    }
    bp_dnet_say_bytes(c->m, data.data);
}

static void dissect(bp_dnet_context *c, bp_dnet_transactions *transactions, bp_dnet_piece body,
                    bp_dnet_pending *request) {
    const bp_dnet_piece data =
        read_path(c, format_of(transactions, request, body.data), body, request);
    if (is_allocation(request))
        dissect_allocation(c, request, data);
    else if (bp_dnet_has_attribute(request))
        dissect_access(c, request, data);
    else
        dissect_other(c, request, data);
    if (request->is_unconnected)
        BP_DNET_JUDGE(c, UNCONNECTED_SERVICE, is_allocation(request),
                      "service %02Xh with %zu bytes is sent unconnected; only an allocation or a "
                      "release may be",
                      request->service, body.data.size - 1);
}

static bool may_disturb(const bp_dnet_pending *request) {
    if (request->service == BP_DNET_SET && request->has_path)
        return request->class_id == BP_DNET_CONNECTION || request->class_id == BP_DNET_DEVICENET;
    return request->service != BP_DNET_GET && request->service != BP_DNET_GET_ALL;
}

static bool is_owed_an_reply(const bp_dnet_context *c, const bp_dnet_transactions *transactions,
                             const bp_dnet_pending *request) {
    if (!transactions->is_predefined)
        return false;
    if (request->is_unconnected)
        return request->service == BP_DNET_ALLOCATE && is_allocation(request);
    return bp_dnet_is_surely_live(c, BP_DNET_EXPLICIT);
}

/* A new request ends a response that is still under way; its request will never be completed. */
static void abandon_response(bp_dnet_transactions *transactions) {
    bp_dnet_direction *responses = &transactions->directions[true];
    responses->ack_due = BP_NEVER;
    if (responses->assembly.open && transactions->pending_count > 0)
        transactions->pending[0].is_answered = true;
}

static void stop_waiting_for_io(bp_dnet_station *station) {
    station->poll.due = station->production.due = station->transactions.directions[true].ack_due =
        BP_NEVER;
}

void bp_dnet_take_request(bp_dnet_context *c, bp_dnet_transactions *transactions,
                          bp_dnet_piece body) {
    const uint8_t service = bp_dnet_byte(body.data, 0);
    const bool is_port = c->frame.group == 3 && c->frame.message == BP_DNET_PORT_REQUEST;
    bp_dnet_pending request = {
        .frame = c->m->frame,
        .time = c->chunk->time,
        .print = print_of(body.data),
        .header = (uint8_t)((bp_dnet_byte(c->frame.data, 0) & BP_DNET_TRANSACTION) |
                            transactions->client),
        .service = service & (uint8_t)~BP_DNET_IS_RESPONSE,
        .is_unconnected =
            is_port || (c->frame.group == 2 && c->frame.message == BP_DNET_UNCONNECTED)};
    bp_dnet_add_kind(c, "request");
    bp_dnet_add_number(c->m, FIELD(RESPONSE), body, 1, service & BP_DNET_IS_RESPONSE);
    bp_dnet_add_number(c->m, FIELD(SERVICE), body, 1, request.service);
    bp_dnet_say_master(c->m, transactions->client);
    if (is_port) {
        request.data[0] = bp_dnet_byte(body.data, 2);
        bp_dnet_take_ucmm_request(c, body);
    } else {
        dissect(c, transactions, body, &request);
    }
    if (!BP_DNET_JUDGE(c, EXPLICIT_FORMAT, !(service & BP_DNET_IS_RESPONSE),
                       "a request is marked as a response")) {
        bp_dnet_transactions_excuse(c->monitor, transactions);
        return;
    }
    request.due = is_owed_an_reply(c, transactions, &request) ? bp_dnet_reply_due(c) : BP_NEVER;
    if (c->station->is_reported_absent)
        c->m->state = "not answering";
    request.disturbs = !is_port && may_disturb(&request);
    if (request.disturbs)
        stop_waiting_for_io(c->station);
    if (!request.is_unconnected)
        abandon_response(transactions);
    bp_dnet_transactions_ask(c, transactions, request);
}
