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
    bp_dnet_assembly inputs[DNET_INSTANCES];
    bp_dnet_client client;
} tester;

static void init_explicit(void *state, const bp_model *model, const bp_settings *settings,
                          bp_time now) {
    tester *t = state;
    memset(t, 0, offsetof(tester, client));
    t->areas = model->profile->areas(model, settings);
    bp_dnet_client_init(&t->client, settings, now);
}

static void init_connections(void *state, const bp_model *model, const bp_settings *settings,
                             bp_time now) {
    init_explicit(state, model, settings, now);
    ((tester *)state)->is_prefixed = true;
}

static void deliver(const tester *t, bp_dnet_instance instance, bp_dnet_bytes message) {
    uint8_t bytes[1 + DNET_MAX_MESSAGE];
    bp_writer out = bp_writer_in(bytes, sizeof bytes);
    if (t->is_prefixed)
        bp_write_u8(&out, instance);
    bp_write_bytes(&out, message.bytes, message.size);
    bp_deliver(t->client.line.outlet, bytes, out.size);
}

static void take_inputs(tester *t, const bp_dnet_frame *frame) {
    static const bp_dnet_instance instances[] = {DNET_PRODUCING, DNET_STROBED, DNET_POLLED};
    bp_dnet_bytes message;
    if (frame->group != 1 || frame->mac != t->client.slave || frame->message < DNET_PRODUCTION)
        return;
    const bp_dnet_instance instance = instances[frame->message - DNET_PRODUCTION];
    const size_t size = instance == DNET_STROBED ? 0 : t->areas.inputs;
    if (bp_dnet_receive_io(&t->inputs[instance], size, frame->data, &message))
        deliver(t, instance, message);
}

static void take_answer(tester *t, bp_dnet_bytes answer) {
    t->was_answered = true;
    t->is_rejected = bp_dnet_byte(answer, 0) == (DNET_ERROR | DNET_IS_RESPONSE);
    t->error[0] = bp_dnet_byte(answer, 1);
    t->error[1] = bp_dnet_byte(answer, 2);
    deliver(t, DNET_EXPLICIT, answer);
}

static void feed(void *state, const bp_chunk *chunk, const bp_outlet *outlet) {
    tester *t = state;
    bp_dnet_frame frame;
    bp_dnet_bytes answer = DNET_NO_BYTES;
    const bool has_frame = bp_dnet_read_chunk(chunk, &frame);
    t->client.line = (bp_dnet_port){outlet, chunk->time, BP_CONTROLLER};
    const bp_dnet_news news = bp_dnet_client_feed(&t->client, has_frame ? &frame : NULL, &answer);
    if (news == DNET_OPENED)
        bp_dnet_client_succeed(&t->client);
    else if (news == DNET_ANSWERED)
        take_answer(t, answer);
    else if (news == DNET_UNANSWERED)
        t->is_rejected = true;
    else if (has_frame && t->is_prefixed && t->client.step == DNET_CLIENT_OPEN)
        take_inputs(t, &frame);
}

static bp_time deadline(const void *state) {
    return bp_dnet_client_deadline(&((const tester *)state)->client);
}

static bool ask(tester *t, bp_dnet_bytes message) {
    bp_dnet_request request;
    if (!bp_dnet_read_request(message, DNET_8_8, &request) || message.size > DNET_MAX_MESSAGE - 2)
        return false;
    t->service = request.service;
    t->was_answered = false;
    bp_dnet_client_ask(&t->client, &request);
    return true;
}

static bool send_io(const tester *t, uint8_t instance, bp_dnet_bytes message) {
    const bp_dnet_client *client = &t->client;
    if (instance == DNET_POLLED && message.size <= DNET_MAX_MESSAGE)
        bp_dnet_send_io(&client->line, bp_dnet_id(2, DNET_POLL, client->slave), message);
    else if (instance == DNET_STROBED && message.size <= DNET_FRAME_DATA)
        bp_dnet_send_io(&client->line, bp_dnet_id(2, DNET_STROBE, client->node.mac), message);
    else if (instance == DNET_PRODUCING && message.size <= DNET_FRAME_DATA)
        bp_dnet_send_io(&client->line, bp_dnet_id(2, DNET_MASTER_ACK, client->slave), message);
    else
        return false;
    return true;
}

static bool submit(void *state, bp_time now, const uint8_t *message, size_t size,
                   const bp_outlet *outlet) {
    tester *t = state;
    bp_reader in = bp_reader_of(message, size);
    const uint8_t instance = t->is_prefixed ? bp_read_u8(&in) : DNET_EXPLICIT;
    if (t->client.step != DNET_CLIENT_OPEN || t->client.awaits)
        return false;
    t->client.line = (bp_dnet_port){outlet, now, BP_CONTROLLER};
    t->is_rejected = false;
    if (instance == DNET_EXPLICIT)
        return ask(t, bp_dnet_rest(&in));
    return send_io(t, instance, bp_dnet_rest(&in));
}

static bp_progress progress(const void *state, bp_text *why) {
    const tester *t = state;
    if (t->client.step != DNET_CLIENT_OPEN)
        return bp_dnet_client_outlook(&t->client, why);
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

const bp_machine bp_dnet_explicit_tester = {.size = sizeof(tester),
                                            .init = init_explicit,
                                            .feed = feed,
                                            .deadline = deadline,
                                            .submit = submit,
                                            .progress = progress};

const bp_machine bp_dnet_connection_tester = {.size = sizeof(tester),
                                              .init = init_connections,
                                              .feed = feed,
                                              .deadline = deadline,
                                              .submit = submit,
                                              .progress = progress};
