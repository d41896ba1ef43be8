/* What all I/O connections share, and those of strobe and change of state or cyclic. */
#include "devicenet/monitor/context.h"

void bp_dnet_open_call(bp_dnet_scene *s, bp_dnet_call *open) {
    open->is_open = true;
    open->frame = s->m->frame;
    open->time = s->chunk->time;
}

void bp_dnet_answer_call(bp_dnet_scene *s, bp_dnet_call *open) {
    if (open->is_open)
        bp_answers(s->m, open->frame, open->time);
    open->is_open = false;
    open->due = BP_NEVER;
}

void bp_dnet_judge_size(bp_dnet_scene *s, bp_dnet_stream *stream, const char *what) {
    const int32_t size = stream->last_size;
    if (!stream->is_learnt || size == 0 || size == stream->reported_size ||
        !bp_dnet_is_settled(s->station))
        return;
    if (!BP_JUDGE(s->m, RULE(IO_SIZE),
                  s->station->model ? size == stream->size : size <= stream->size,
                  "%ld bytes of %s on a connection of %ld", (long)size, what, (long)stream->size))
        stream->reported_size = size;
}

void bp_dnet_give_inputs(bp_dnet_scene *s, bp_dnet_stream *inputs) {
    bp_dnet_judge_size(s, inputs, "inputs");
    s->inputs = (bp_dnet_bytes){inputs->last, (size_t)inputs->last_size};
    if (s->inputs.size > 0)
        bp_dnet_identify(s, s->inputs.size);
}

/* The slave answers, so whatever the monitor believed, the connection is established. */
void bp_dnet_take_proof(bp_dnet_scene *s, bp_dnet_instance instance) {
    bp_dnet_watched_connection *connection = &s->station->connections[instance];
    if (connection->life == DNET_LIVE || s->station->disturbances > 0)
        return;
    connection->is_reported = false;
    if (connection->life == DNET_LAPSED)
        BP_JUDGE(s->m, RULE(WATCHDOG), false, "node %u answers on a connection that has timed out",
                 s->station->mac);
    else
        bp_dnet_judge_use(s, instance);
    bp_dnet_set_life(s, instance, DNET_LIVE);
    s->m->state = "exchanging data";
}

static void take_production(bp_dnet_scene *s) {
    bp_dnet_station *station = s->station;
    bp_dnet_stream *inputs = &station->streams[DNET_PRODUCED_INPUTS];
    const bool wants_ack = station->choice != DNET_NOT_KNOWN &&
                           (station->choice & DNET_CHOICE_PRODUCING) &&
                           !(station->choice & DNET_CHOICE_NO_ACKS);
    bp_dnet_add_kind(s, "production");
    BP_SAY(s->m, "node %u sends its inputs", station->mac);
    const bp_dnet_yield yield = bp_dnet_stream_take(s, inputs);
    bp_dnet_take_proof(s, DNET_PRODUCING);
    if (yield == DNET_NO_MESSAGE)
        return;
    if (wants_ack && !station->production.is_open && bp_dnet_is_settled(station))
        station->production.due = bp_dnet_answer_due(s);
    bp_dnet_open_call(s, &station->production);
    if (yield != DNET_MESSAGE)
        return;
    if (station->choice == DNET_NOT_KNOWN && station->holds_outputs)
        s->gives_outputs = station->answered_size == DNET_NOT_KNOWN;
    bp_dnet_give_inputs(s, inputs);
}

static void take_ack(bp_dnet_scene *s) {
    bp_dnet_station *station = s->station;
    bp_dnet_add_kind(s, "production-ack");
    bp_dnet_add_data(s->m, bp_dnet_frame_piece(s));
    bp_dnet_say_master(s->m, station->master);
    BP_SAY(s->m, " acknowledges node %u's inputs", station->mac);
    bp_dnet_say_bytes(s->m, s->frame.data);
    s->m->flags |= s->frame.data.size == 0 ? BP_MESSAGE_ROUTINE : 0U;
    if (station->production.is_open)
        bp_exercise(s->m, RULE(PRODUCTION_ACK));
    bp_dnet_stream_turn(&station->streams[DNET_PRODUCED_INPUTS]);
    bp_dnet_answer_call(s, &station->production);
}

/* Neither a strobe nor its response is ever fragmented. */
static void take_single_frame(bp_dnet_scene *s, bp_dnet_stream *stream) {
    const bool is_learnt = stream->is_learnt;
    stream->is_learnt = true;
    stream->framing = DNET_WHOLE_FRAMES;
    bp_dnet_stream_take(s, stream);
    stream->is_learnt = is_learnt;
}

static void take_strobe_response(bp_dnet_scene *s) {
    bp_dnet_station *station = s->station;
    bp_dnet_add_kind(s, "strobe-response");
    BP_SAY(s->m, "node %u answers the strobe", station->mac);
    take_single_frame(s, &station->streams[DNET_STROBE_INPUTS]);
    bp_dnet_judge_size(s, &station->streams[DNET_STROBE_INPUTS], "inputs");
    bp_dnet_take_proof(s, DNET_STROBED);
    const bp_dnet_call *strobe =
        station->master == BP_NO_STATION
            ? NULL
            : &bp_dnet_station_at(s->monitor, (uint32_t)station->master)->strobe;
    if (strobe && strobe->is_open)
        bp_answers(s->m, strobe->frame, strobe->time);
}

/* It goes to all of a master's slaves, and bears the master's MAC ID. */
void bp_dnet_watch_strobe(bp_dnet_scene *s) {
    bp_dnet_station *master = bp_dnet_station_at(s->monitor, s->frame.mac);
    const size_t size = s->frame.data.size;
    if (s->m->wire.from == BP_UNKNOWN_SIDE)
        s->m->wire.from = BP_CONTROLLER;
    s->m->source = master->mac;
    bp_dnet_node_speaks(s, master->mac);
    bp_dnet_add_kind(s, "strobe");
    bp_add_number(s->m, FIELD(IDLE), 0, 0, size == 0);
    BP_SAY(s->m, "master %u strobes its slaves%s", master->mac, size == 0 ? ", idle" : "");
    take_single_frame(s, &master->streams[DNET_STROBE_OUTPUTS]);
    BP_JUDGE(s->m, RULE(IO_SIZE), size == 0 || size == DNET_FRAME_DATA,
             "a strobe has %zu bytes, not one bit for each of 64 nodes", size);
    bp_dnet_open_call(s, &master->strobe);
}

void bp_dnet_watch_io(bp_dnet_scene *s) {
    if (s->frame.message == DNET_POLL)
        bp_dnet_watch_poll(s);
    else if (s->frame.message == DNET_POLL_RESPONSE)
        bp_dnet_watch_poll_response(s);
    else if (s->frame.message == DNET_PRODUCTION)
        take_production(s);
    else if (s->frame.message == DNET_MASTER_ACK)
        take_ack(s);
    else
        take_strobe_response(s);
}
