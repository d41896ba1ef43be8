/* The frames of an explicit connection: headers, fragments and their acknowledgements. */
#include "devicenet/monitor/context.h"

typedef struct {
    bp_dnet_scene *s;
    bp_dnet_dialogue *dialogue;
    bool from_server;
    bp_dnet_flow *flow;
    bp_dnet_piece rest; /* after the header */
} turn;

static void say_sender(const turn *t) {
    if (t->from_server)
        BP_SAY(t->s->m, "node %u", t->dialogue->server);
    else
        bp_dnet_say_master(t->s->m, t->dialogue->client);
}

static void excuse_server(const turn *t) {
    if (!t->from_server)
        bp_dnet_dialogue_excuse(t->s->monitor, t->dialogue);
}

static void take_malformed(const turn *t) {
    bp_dnet_scene *s = t->s;
    DNET_JUDGE(s, EXPLICIT_FORMAT, false, "an explicit message of %zu bytes has no service",
               s->frame.data.size);
    s->m->flags |= s->judges ? BP_MESSAGE_DAMAGED : 0U;
    bp_dnet_add_kind(s, t->from_server ? "response" : "request");
    say_sender(t);
    BP_SAY(s->m, " sends an explicit message without a service");
    bp_dnet_dialogue_excuse(s->monitor, t->dialogue);
}

static void take_whole(const turn *t, bp_dnet_piece body) {
    if (body.data.size == 0)
        take_malformed(t);
    else if (t->from_server)
        bp_dnet_watch_response(t->s, t->dialogue, body);
    else
        bp_dnet_watch_request(t->s, t->dialogue, body);
}

static void take_ack(const turn *t) {
    bp_dnet_scene *s = t->s;
    bp_dnet_flow *other = &t->dialogue->flows[!t->from_server];
    const unsigned count = bp_dnet_byte(t->rest.data, 0) & DNET_COUNT_MASK;
    const unsigned awaited = other->assembly.previous & DNET_COUNT_MASK;
    const uint8_t status = bp_dnet_byte(t->rest.data, 1);
    bp_dnet_add_kind(s, "fragment-ack");
    say_sender(t);
    BP_SAY(s->m, " %s fragment %u", status == 0 ? "acknowledges" : "refuses", count);
    if (t->rest.data.size > 1)
        bp_add_number(s->m, FIELD(ACK_STATUS), t->rest.offset + 1, 1, status);
    if (!other->awaits_ack)
        return;
    if (t->rest.data.size < 2)
        DNET_JUDGE(s, FRAGMENT_ACK, false, "the acknowledgement has no status");
    else
        DNET_JUDGE(s, FRAGMENT_ACK, count == awaited, "fragment %u is acknowledged as fragment %u",
                   awaited, count);
    other->awaits_ack = false;
    other->ack_due = BP_NEVER;
    if (status != 0) {
        other->in_step = false;
        bp_dnet_assembly_reset(&other->assembly);
        bp_dnet_dialogue_excuse(s->monitor, t->dialogue);
    }
}

static bool must_be_acknowledged(const turn *t) {
    if (t->from_server || !t->dialogue->is_predefined)
        return t->s->judges && t->dialogue->is_tracked;
    return bp_dnet_is_surely_live(t->s, DNET_EXPLICIT);
}

static void await_ack(const turn *t, uint8_t mark, bool was_awaiting) {
    if (bp_dnet_type_of(mark) == DNET_FIRST)
        t->flow->first_frame = t->s->m->frame;
    else if (!DNET_JUDGE(t->s, FRAGMENT_WAIT, !was_awaiting,
                         "fragment %u is sent before the one before it is acknowledged",
                         mark & DNET_COUNT_MASK))
        excuse_server(t);
    /* With two fragments on their way, it is open which of them an acknowledgement means. */
    t->flow->awaits_ack = !was_awaiting || bp_dnet_type_of(mark) == DNET_FIRST;
    t->flow->in_step = true;
    t->flow->ack_due =
        t->flow->awaits_ack && must_be_acknowledged(t) ? bp_dnet_answer_due(t->s) : BP_NEVER;
    for (size_t i = 0; t->from_server && i < t->dialogue->pending_count; i++)
        t->dialogue->pending[i].due = BP_NEVER;
}

static void lose_message(const turn *t, bp_dnet_step step) {
    if (step == DNET_TOO_LONG)
        bp_find(t->s->m, bp_remark(BP_CAPTURE_LIMIT), "messages of over %d bytes are not joined",
                DNET_MAX_MESSAGE);
    t->flow->in_step = t->flow->awaits_ack = false;
    t->flow->ack_due = BP_NEVER;
    bp_dnet_dialogue_excuse(t->s->monitor, t->dialogue);
}

static void describe_part(const turn *t, uint8_t mark, bp_dnet_step step) {
    bp_dnet_add_kind(t->s, "fragment");
    say_sender(t);
    BP_SAY(t->s->m, " %s fragment %u of a %s", step == DNET_REPEATED ? "repeats" : "sends",
           mark & DNET_COUNT_MASK, t->from_server ? "response" : "request");
    bp_dnet_say_bytes(t->s->m, bp_dnet_piece_from(t->rest, 1).data);
    t->s->m->flags |= step == DNET_REPEATED ? BP_MESSAGE_RETRY : 0U;
}

static void take_fragment(const turn *t) {
    bp_dnet_flow *flow = t->flow;
    const uint8_t mark = bp_dnet_byte(t->rest.data, 0);
    const uint8_t previous = flow->assembly.previous;
    const bp_dnet_step step = bp_dnet_assemble(&flow->assembly, t->rest.data);
    if (step != DNET_STRAY || flow->in_step)
        bp_dnet_judge_step(t->s, step, mark, previous);
    if (step == DNET_PART || step == DNET_COMPLETE)
        await_ack(t, mark, flow->awaits_ack);
    else if (step != DNET_REPEATED)
        lose_message(t, step);
    if (step != DNET_COMPLETE) {
        describe_part(t, mark, step);
        return;
    }
    if (mark != DNET_ONLY_FRAGMENT)
        bp_add_number(t->s->m, FIELD(FIRST_FRAGMENT), 0, 0, (int64_t)flow->first_frame);
    take_whole(t, (bp_dnet_piece){.data = bp_dnet_assembled(&flow->assembly)});
}

static bool is_unconnected(const bp_dnet_frame *frame) {
    return frame->group == 2 ? frame->message == DNET_UNCONNECTED
                             : frame->group == 3 && frame->message >= DNET_PORT_RESPONSE;
}

static void take_unconnected_fragment(const turn *t) {
    if (t->dialogue->is_predefined)
        DNET_JUDGE(t->s, UNCONNECTED_SERVICE, false, "an unconnected request is fragmented");
    describe_part(t, bp_dnet_byte(t->rest.data, 0), DNET_PART);
    bp_dnet_dialogue_excuse(t->s->monitor, t->dialogue);
}

/* A whole request replaces an unfinished one. A whole response does not: it may answer an
 * allocation, which comes on the same identifier. */
static void end_fragments(const turn *t) {
    if (t->from_server || is_unconnected(&t->s->frame))
        return;
    bp_dnet_assembly_reset(&t->flow->assembly);
    t->flow->in_step = true;
    t->flow->awaits_ack = false;
    t->flow->ack_due = BP_NEVER;
}

void bp_dnet_watch_explicit(bp_dnet_scene *s, bp_dnet_dialogue *dialogue, bool from_server) {
    const turn t = {s, dialogue, from_server, &dialogue->flows[from_server],
                    bp_dnet_piece_from(bp_dnet_frame_piece(s), 1)};
    const uint8_t header = bp_dnet_byte(s->frame.data, 0);
    if (s->frame.data.size > 0) {
        bp_add_number(s->m, FIELD(PEER), DNET_DATA_OFFSET, 1, header & DNET_MAC_MASK);
        bp_add_number(s->m, FIELD(TRANSACTION), DNET_DATA_OFFSET, 1, header & DNET_TRANSACTION);
    }
    if (t.rest.data.size == 0 || !(header & DNET_FRAGMENTED)) {
        end_fragments(&t);
        take_whole(&t, t.rest);
        return;
    }
    bp_dnet_add_fragment(s->m, t.rest);
    if (is_unconnected(&s->frame))
        take_unconnected_fragment(&t);
    else if (bp_dnet_type_of(bp_dnet_byte(t.rest.data, 0)) == DNET_ACK)
        take_ack(&t);
    else
        take_fragment(&t);
}
