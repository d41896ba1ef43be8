/* What all I/O connections share, and those of strobe and change of state or cyclic. */
#include "devicenet/monitor/context.h"

void bp_dnet_open_call(bp_dnet_context *c, bp_dnet_call *open) {
    open->is_open = true;
    open->frame = c->m->frame;
    open->time = c->chunk->time;
}

void bp_dnet_close_call(bp_dnet_context *c, bp_dnet_call *open) {
    if (open->is_open)
        bp_answers(c->m, open->frame, open->time);
    open->is_open = false;
    open->due = BP_NEVER;
}

void bp_dnet_check_size(bp_dnet_context *c, bp_dnet_reassembly *reassembly, const char *what) {
    const int32_t size = reassembly->last_size;
    if (!reassembly->is_learnt || size == 0 || size == reassembly->reported_size ||
        !bp_dnet_is_settled(c->station))
        return;
    if (!BP_JUDGE(c->m, RULE(IO_SIZE),
                  c->station->model ? size == reassembly->size : size <= reassembly->size,
                  "%ld bytes of %s on a connection of %ld", (long)size, what,
                  (long)reassembly->size))
        reassembly->reported_size = size;
}

void bp_dnet_give_inputs(bp_dnet_context *c, bp_dnet_reassembly *inputs) {
    bp_dnet_check_size(c, inputs, "inputs");
    c->inputs = (bp_dnet_bytes){inputs->last, (size_t)inputs->last_size};
    if (c->inputs.size > 0)
        bp_dnet_identify(c, c->inputs.size);
}

/* The slave answers, so whatever the monitor believed, the connection is established. */
void bp_dnet_take_proof(bp_dnet_context *c, bp_dnet_instance instance) {
    bp_dnet_seen_connection *connection = &c->station->connections[instance];
    if (connection->life == BP_DNET_LIVE || c->station->disturbances > 0)
        return;
    connection->is_reported = false;
    if (connection->life == BP_DNET_EXPIRED)
        BP_JUDGE(c->m, RULE(WATCHDOG), false, "node %u answers on a connection that has timed out",
                 c->station->mac);
    else
        bp_dnet_check_use(c, instance);
    bp_dnet_set_life(c, instance, BP_DNET_LIVE);
    c->m->state = "exchanging data";
}

static void take_production(bp_dnet_context *c) {
    bp_dnet_station *station = c->station;
    bp_dnet_reassembly *inputs = &station->reassemblies[BP_DNET_PRODUCED_INPUTS];
    const bool wants_ack = station->choice != BP_DNET_NOT_KNOWN &&
                           (station->choice & BP_DNET_CHOICE_PRODUCING) &&
                           !(station->choice & BP_DNET_CHOICE_NO_ACKS);
    bp_dnet_add_kind(c, "production");
    BP_SAY(c->m, "node %u sends its inputs", station->mac);
    const bp_dnet_yield yield = bp_dnet_reassembly_take(c, inputs);
    bp_dnet_take_proof(c, BP_DNET_PRODUCING);
    if (yield == BP_DNET_NO_MESSAGE)
        return;
    if (wants_ack && !station->production.is_open && bp_dnet_is_settled(station))
        station->production.due = bp_dnet_reply_due(c);
    bp_dnet_open_call(c, &station->production);
    if (yield != BP_DNET_MESSAGE)
        return;
    if (station->choice == BP_DNET_NOT_KNOWN && station->holds_outputs)
        c->gives_outputs = station->answered_size == BP_DNET_NOT_KNOWN;
    bp_dnet_give_inputs(c, inputs);
}

static void take_ack(bp_dnet_context *c) {
    bp_dnet_station *station = c->station;
    bp_dnet_add_kind(c, "production-ack");
    bp_dnet_add_data(c->m, bp_dnet_frame_piece(c));
    bp_dnet_say_master(c->m, station->master);
    BP_SAY(c->m, " acknowledges node %u's inputs", station->mac);
    bp_dnet_say_bytes(c->m, c->frame.data);
    c->m->flags |= c->frame.data.size == 0 ? BP_MESSAGE_ROUTINE : 0U;
    if (station->production.is_open)
        bp_exercise(c->m, RULE(PRODUCTION_ACK));
    bp_dnet_reassembly_alternate(&station->reassemblies[BP_DNET_PRODUCED_INPUTS]);
    bp_dnet_close_call(c, &station->production);
}

/* Neither a strobe nor its response is ever fragmented. */
static void take_single_frame(bp_dnet_context *c, bp_dnet_reassembly *reassembly) {
    const bool is_learnt = reassembly->is_learnt;
    reassembly->is_learnt = true;
    reassembly->framing = BP_DNET_WHOLE_FRAMES;
    bp_dnet_reassembly_take(c, reassembly);
    reassembly->is_learnt = is_learnt;
}

static void take_strobe_response(bp_dnet_context *c) {
    bp_dnet_station *station = c->station;
    bp_dnet_add_kind(c, "strobe-response");
    BP_SAY(c->m, "node %u answers the strobe", station->mac);
    take_single_frame(c, &station->reassemblies[BP_DNET_STROBE_INPUTS]);
    bp_dnet_check_size(c, &station->reassemblies[BP_DNET_STROBE_INPUTS], "inputs");
    bp_dnet_take_proof(c, BP_DNET_STROBED);
    const bp_dnet_call *strobe =
        station->master == BP_NO_STATION
            ? NULL
            : &bp_dnet_station_at(c->monitor, (uint32_t)station->master)->strobe;
    if (strobe && strobe->is_open)
        bp_answers(c->m, strobe->frame, strobe->time);
}

/* It goes to all of a master's slaves, and bears the master's MAC ID. */
void bp_dnet_take_strobe(bp_dnet_context *c) {
    bp_dnet_station *master = bp_dnet_station_at(c->monitor, c->frame.mac);
    const size_t size = c->frame.data.size;
    if (c->m->wire.from == BP_UNKNOWN_SIDE)
        c->m->wire.from = BP_CONTROLLER;
    c->m->source = master->mac;
    bp_dnet_node_speaks(c, master->mac);
    bp_dnet_add_kind(c, "strobe");
    bp_add_number(c->m, FIELD(IDLE), 0, 0, size == 0);
    BP_SAY(c->m, "master %u strobes its slaves%s", master->mac, size == 0 ? ", idle" : "");
    take_single_frame(c, &master->reassemblies[BP_DNET_STROBE_OUTPUTS]);
    BP_JUDGE(c->m, RULE(IO_SIZE), size == 0 || size == BP_DNET_FRAME_DATA,
             "a strobe has %zu bytes, not one bit for each of 64 nodes", size);
    bp_dnet_open_call(c, &master->strobe);
}

void bp_dnet_take_io(bp_dnet_context *c) {
    if (c->frame.message == BP_DNET_POLL)
        bp_dnet_take_poll(c);
    else if (c->frame.message == BP_DNET_POLL_RESPONSE)
        bp_dnet_take_poll_response(c);
    else if (c->frame.message == BP_DNET_PRODUCTION)
        take_production(c);
    else if (c->frame.message == BP_DNET_MASTER_ACK)
        take_ack(c);
    else
        take_strobe_response(c);
}
