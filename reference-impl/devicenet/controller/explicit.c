/* The controllers of the channels below "messages", which send what they are told to. */
#include "core/outlet.h"
#include "devicenet/codec/names.h"
#include "devicenet/common/options.h"
#include "devicenet/controller/client.h"

typedef struct {
    bool is_prefixed; /* each message starts with its connection's instance */
    bp_areas areas;
    bool was_answered;
    uint8_t service;
    uint8_t error[2];
    bool is_rejected;
    bp_dnet_assembly inputs[BP_DNET_INSTANCES];
    bp_dnet_client client;
} explicit_client;

static void init_explicit(void *state, const bp_model *model, const bp_settings *settings,
                          bp_time now) {
    explicit_client *t = state;
    memset(t, 0, offsetof(explicit_client, client));
    t->areas = model->profile->areas(model, settings);
    bp_dnet_client_init(&t->client, settings, now);
}

static void init_connections(void *state, const bp_model *model, const bp_settings *settings,
                             bp_time now) {
    init_explicit(state, model, settings, now);
    ((explicit_client *)state)->is_prefixed = true;
}

static void deliver(const explicit_client *t, bp_dnet_instance instance, bp_dnet_bytes message) {
    uint8_t bytes[1 + BP_DNET_MAX_MESSAGE];
    bp_writer out = bp_writer_in(bytes, sizeof bytes);
    if (t->is_prefixed)
        bp_write_u8(&out, instance);
    bp_write_bytes(&out, message.bytes, message.size);
    bp_deliver(t->client.line.outlet, bytes, out.size);
}

static void take_inputs(explicit_client *t, const bp_dnet_frame *frame) {
    static const bp_dnet_instance instances[] = {BP_DNET_PRODUCING, BP_DNET_STROBED,
                                                 BP_DNET_POLLED};
    bp_dnet_bytes message;
    if (frame->group != 1 || frame->mac != t->client.slave || frame->message < BP_DNET_PRODUCTION)
        return;
    const bp_dnet_instance instance = instances[frame->message - BP_DNET_PRODUCTION];
    const size_t size = instance == BP_DNET_STROBED ? 0 : t->areas.inputs;
    if (bp_dnet_receive_io(&t->inputs[instance], size, frame->data, &message))
        deliver(t, instance, message);
}

static void take_reply(explicit_client *t, bp_dnet_bytes reply) {
    bp_dnet_response response;
    bp_dnet_decode_response(reply, &response);
    t->was_answered = true;
    t->is_rejected = response.service == BP_DNET_ERROR;
    t->error[0] = response.general;
    t->error[1] = response.additional;
    deliver(t, BP_DNET_EXPLICIT, reply);
}

static void feed(void *state, const bp_chunk *chunk, const bp_outlet *outlet) {
    explicit_client *t = state;
    bp_dnet_frame frame;
    bp_dnet_bytes reply = BP_DNET_NO_BYTES;
    const bool has_frame = bp_dnet_decode_chunk(chunk, &frame);
    t->client.line = (bp_dnet_port){outlet, chunk->time, BP_CONTROLLER};
    const bp_dnet_news news = bp_dnet_client_feed(&t->client, has_frame ? &frame : NULL, &reply);
    if (news == BP_DNET_OPENED)
        bp_dnet_client_succeed(&t->client);
    else if (news == BP_DNET_ANSWERED)
        take_reply(t, reply);
    else if (news == BP_DNET_UNANSWERED)
        t->is_rejected = true;
    else if (has_frame && t->is_prefixed && t->client.step == BP_DNET_CLIENT_OPEN)
        take_inputs(t, &frame);
}

static bp_time deadline(const void *state) {
    return bp_dnet_client_deadline(&((const explicit_client *)state)->client);
}

static bool ask(explicit_client *t, bp_dnet_bytes message) {
    bp_dnet_request request;
    if (!bp_dnet_decode_request(message, BP_DNET_8_8, &request) ||
        message.size > BP_DNET_MAX_MESSAGE - 2)
        return false;
    t->service = request.service;
    t->was_answered = false;
    bp_dnet_client_ask(&t->client, &request);
    return true;
}

static bool send_io(const explicit_client *t, uint8_t instance, bp_dnet_bytes message) {
    const bp_dnet_client *client = &t->client;
    if (instance == BP_DNET_POLLED && message.size <= BP_DNET_MAX_MESSAGE)
        bp_dnet_send_io(&client->line, bp_dnet_id(2, BP_DNET_POLL, client->slave), message);
    else if (instance == BP_DNET_STROBED && message.size <= BP_DNET_FRAME_DATA)
        bp_dnet_send_io(&client->line, bp_dnet_id(2, BP_DNET_STROBE, client->node.mac), message);
    else if (instance == BP_DNET_PRODUCING && message.size <= BP_DNET_FRAME_DATA)
        bp_dnet_send_io(&client->line, bp_dnet_id(2, BP_DNET_MASTER_ACK, client->slave), message);
    else
        return false;
    return true;
}

static bool submit(void *state, bp_time now, const uint8_t *message, size_t size,
                   const bp_outlet *outlet) {
    explicit_client *t = state;
    bp_reader in = bp_reader_of(message, size);
    const uint8_t instance = t->is_prefixed ? bp_read_u8(&in) : BP_DNET_EXPLICIT;
    if (t->client.step != BP_DNET_CLIENT_OPEN || t->client.awaits)
        return false;
    t->client.line = (bp_dnet_port){outlet, now, BP_CONTROLLER};
    t->is_rejected = false;
    if (instance == BP_DNET_EXPLICIT)
        return ask(t, bp_dnet_rest(&in));
    return send_io(t, instance, bp_dnet_rest(&in));
}

static bp_progress progress(const void *state, bp_text *why) {
    const explicit_client *t = state;
    if (t->client.step != BP_DNET_CLIENT_OPEN)
        return bp_dnet_client_progress(&t->client, why);
    if (t->client.awaits)
        return BP_SENDING;
    if (t->is_rejected && why) {
        bp_text_add(why, "node %u %s", t->client.slave,
                    t->was_answered ? "refuses: " : "does not answer");
        if (t->was_answered)
            bp_dnet_name_error(why, t->service, t->error[0], t->error[1]);
    }
    return t->is_rejected ? BP_REJECTED : BP_IDLE;
}

const bp_machine bp_dnet_explicit_client = {.size = sizeof(explicit_client),
                                            .init = init_explicit,
                                            .feed = feed,
                                            .deadline = deadline,
                                            .submit = submit,
                                            .progress = progress};

const bp_machine bp_dnet_connection_client = {.size = sizeof(explicit_client),
                                              .init = init_connections,
                                              .feed = feed,
                                              .deadline = deadline,
                                              .submit = submit,
                                              .progress = progress};
