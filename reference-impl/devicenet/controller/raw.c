/* The controller of the channel "bus": single frames, once it is online. */
#include "core/outlet.h"
#include "devicenet/controller/client.h"

static void init(void *state, const bp_model *model, const bp_settings *settings, bp_time now) {
    (void)model;
    bp_dnet_client_init(state, settings, now);
}

static void feed(void *state, const bp_chunk *chunk, const bp_outlet *outlet) {
    bp_dnet_client *client = state;
    bp_dnet_frame frame;
    const bool has_frame = bp_dnet_decode_chunk(chunk, &frame);
    client->line = (bp_dnet_port){outlet, chunk->time, BP_CONTROLLER};
    if (client->slave != client->node.mac &&
        bp_dnet_node_feed(&client->node, &client->line, has_frame ? &frame : NULL) && has_frame &&
        frame.group >= 1 && frame.group <= 3 && frame.mac == client->slave)
        bp_deliver(outlet, chunk->bytes, chunk->size);
}

static bp_time deadline(const void *state) {
    const bp_dnet_client *client = state;
    return client->slave != client->node.mac ? client->node.due : BP_NEVER;
}

static bp_progress progress(const void *state, bp_text *why) {
    const bp_dnet_client *client = state;
    if (client->node.state == BP_DNET_ONLINE && client->slave != client->node.mac)
        return BP_IDLE;
    return bp_dnet_client_progress(client, why);
}

static bool submit(void *state, bp_time now, const uint8_t *message, size_t size,
                   const bp_outlet *outlet) {
    bp_dnet_frame frame;
    if (progress(state, NULL) != BP_IDLE || !bp_dnet_decode_frame(message, size, &frame))
        return false;
    bp_transmit(outlet, now, BP_CONTROLLER, message, size);
    return true;
}

const bp_machine bp_dnet_raw_client = {.size = sizeof(bp_dnet_client),
                                       .init = init,
                                       .feed = feed,
                                       .deadline = deadline,
                                       .submit = submit,
                                       .progress = progress};
