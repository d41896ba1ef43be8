/* The frames of an explicit connection: headers, fragments and their acknowledgements. */
#include "devicenet/monitor/context.h"

typedef struct {
    bp_dnet_context *c;
    bp_dnet_transactions *transactions;
    bool from_server;
    bp_dnet_direction *direction;
    bp_dnet_piece rest; /* after the header */
} message;

static void say_sender(const message *t) {
    if (t->from_server)
        BP_SAY(t->c->m, "node %u", t->transactions->server);
    else
        bp_dnet_say_master(t->c->m, t->transactions->client);
}

static void excuse_server(const message *t) {
    if (!t->from_server)
        bp_dnet_transactions_excuse(t->c->monitor, t->transactions);
}

static void take_malformed(const message *t) {
    bp_dnet_context *c = t->c;
    BP_DNET_JUDGE(c, EXPLICIT_FORMAT, false, "an explicit message of %zu bytes has no service",
                  c->frame.data.size);
    c->m->flags |= c->judges ? BP_MESSAGE_DAMAGED : 0U;
    bp_dnet_add_kind(c, t->from_server ? "response" : "request");
    say_sender(t);
    BP_SAY(c->m, " sends an explicit message without a service");
    bp_dnet_transactions_excuse(c->monitor, t->transactions);
}

static void take_whole(const message *t, bp_dnet_piece body) {
    if (body.data.size == 0)
        take_malformed(t);
    else if (t->from_server)
        bp_dnet_take_response(t->c, t->transactions, body);
    else
        bp_dnet_take_request(t->c, t->transactions, body);
}

static void take_ack(const message *t) {
    bp_dnet_context *c = t->c;
    bp_dnet_direction *other = &t->transactions->directions[!t->from_server];
    const unsigned count = bp_dnet_byte(t->rest.data, 0) & BP_DNET_COUNT_MASK;
    const unsigned awaited = other->assembly.previous & BP_DNET_COUNT_MASK;
    const uint8_t status = bp_dnet_byte(t->rest.data, 1);
    bp_dnet_add_kind(c, "fragment-ack");
    say_sender(t);
    BP_SAY(c->m, " %s fragment %u", status == 0 ? "acknowledges" : "refuses", count);
    if (t->rest.data.size > 1)
        bp_add_number(c->m, FIELD(ACK_STATUS), t->rest.offset + 1, 1, status);
    if (!other->awaits_ack)
        return;
    if (t->rest.data.size < 2)
        BP_DNET_JUDGE(c, FRAGMENT_ACK, false, "the acknowledgement has no status");
    else
        BP_DNET_JUDGE(c, FRAGMENT_ACK, count == awaited,
                      "fragment %u is acknowledged as fragment %u", awaited, count);
    other->awaits_ack = false;
    other->ack_due = BP_NEVER;
    if (status != 0) {
        other->in_step = false;
        bp_dnet_assembly_reset(&other->assembly);
        bp_dnet_transactions_excuse(c->monitor, t->transactions);
    }
}

static bool must_be_acknowledged(const message *t) {
    if (t->from_server || !t->transactions->is_predefined)
        return t->c->judges && t->transactions->is_tracked;
    return bp_dnet_is_surely_live(t->c, BP_DNET_EXPLICIT);
}

static void await_ack(const message *t, uint8_t mark, bool was_awaiting) {
    if (bp_dnet_type_of(mark) == BP_DNET_FIRST)
        t->direction->first_frame = t->c->m->frame;
    else if (!BP_DNET_JUDGE(t->c, FRAGMENT_WAIT, !was_awaiting,
                            "fragment %u is sent before the one before it is acknowledged",
                            mark & BP_DNET_COUNT_MASK))
        excuse_server(t);
    /* With two fragments on their way, it is open which of them an acknowledgement means. */
    t->direction->awaits_ack = !was_awaiting || bp_dnet_type_of(mark) == BP_DNET_FIRST;
    t->direction->in_step = true;
    t->direction->ack_due =
        t->direction->awaits_ack && must_be_acknowledged(t) ? bp_dnet_reply_due(t->c) : BP_NEVER;
    for (size_t i = 0; t->from_server && i < t->transactions->pending_count; i++)
        t->transactions->pending[i].due = BP_NEVER;
}

static void lose_message(const message *t, bp_dnet_step step) {
    if (step == BP_DNET_TOO_LONG)
        bp_find(t->c->m, bp_remark(BP_CAPTURE_LIMIT), "messages of over %d bytes are not joined",
                BP_DNET_MAX_MESSAGE);
    t->direction->in_step = t->direction->awaits_ack = false;
    t->direction->ack_due = BP_NEVER;
    bp_dnet_transactions_excuse(t->c->monitor, t->transactions);
}

static void dissect_part(const message *t, uint8_t mark, bp_dnet_step step) {
    bp_dnet_add_kind(t->c, "fragment");
    say_sender(t);
    BP_SAY(t->c->m, " %s fragment %u of a %s", step == BP_DNET_REPEATED ? "repeats" : "sends",
           mark & BP_DNET_COUNT_MASK, t->from_server ? "response" : "request");
    bp_dnet_say_bytes(t->c->m, bp_dnet_piece_from(t->rest, 1).data);
    t->c->m->flags |= step == BP_DNET_REPEATED ? BP_MESSAGE_RETRY : 0U;
}

static void take_fragment(const message *t) {
    bp_dnet_direction *direction = t->direction;
    const uint8_t mark = bp_dnet_byte(t->rest.data, 0);
    const uint8_t previous = direction->assembly.previous;
    const bp_dnet_step step = bp_dnet_assemble(&direction->assembly, t->rest.data);
    if (step != BP_DNET_STRAY || direction->in_step)
        bp_dnet_check_step(t->c, step, mark, previous);
    if (step == BP_DNET_PART || step == BP_DNET_COMPLETE)
        await_ack(t, mark, direction->awaits_ack);
    else if (step != BP_DNET_REPEATED)
        lose_message(t, step);
    if (step != BP_DNET_COMPLETE) {
        dissect_part(t, mark, step);
        return;
    }
    if (mark != BP_DNET_ONLY_FRAGMENT)
        bp_add_number(t->c->m, FIELD(FIRST_FRAGMENT), 0, 0, (int64_t)direction->first_frame);
    take_whole(t, (bp_dnet_piece){.data = bp_dnet_assembled(&direction->assembly)});
}

static bool is_unconnected(const bp_dnet_frame *frame) {
    return frame->group == 2 ? frame->message == BP_DNET_UNCONNECTED
                             : frame->group == 3 && frame->message >= BP_DNET_PORT_RESPONSE;
}

static void take_unconnected_fragment(const message *t) {
    if (t->transactions->is_predefined)
        BP_DNET_JUDGE(t->c, UNCONNECTED_SERVICE, false, "an unconnected request is fragmented");
    dissect_part(t, bp_dnet_byte(t->rest.data, 0), BP_DNET_PART);
    bp_dnet_transactions_excuse(t->c->monitor, t->transactions);
}

/* A whole request replaces an unfinished one. A whole response does not: it may answer an
 * allocation, which comes on the same identifier. */
static void end_fragments(const message *t) {
    if (t->from_server || is_unconnected(&t->c->frame))
        return;
    bp_dnet_assembly_reset(&t->direction->assembly);
    t->direction->in_step = true;
    t->direction->awaits_ack = false;
    t->direction->ack_due = BP_NEVER;
}

void bp_dnet_take_explicit(bp_dnet_context *c, bp_dnet_transactions *transactions,
                           bool from_server) {
    const message t = {c, transactions, from_server, &transactions->directions[from_server],
                       bp_dnet_piece_from(bp_dnet_frame_piece(c), 1)};
    const uint8_t header = bp_dnet_byte(c->frame.data, 0);
    if (c->frame.data.size > 0) {
        bp_add_number(c->m, FIELD(PEER), BP_DNET_DATA_OFFSET, 1, header & BP_DNET_MAC_MASK);
        bp_add_number(c->m, FIELD(TRANSACTION), BP_DNET_DATA_OFFSET, 1,
                      header & BP_DNET_TRANSACTION);
    }
    if (t.rest.data.size == 0 || !(header & BP_DNET_FRAGMENTED)) {
        end_fragments(&t);
        take_whole(&t, t.rest);
        return;
    }
    bp_dnet_add_fragment(c->m, t.rest);
    if (is_unconnected(&c->frame))
        take_unconnected_fragment(&t);
    else if (bp_dnet_type_of(bp_dnet_byte(t.rest.data, 0)) == BP_DNET_ACK)
        take_ack(&t);
    else
        take_fragment(&t);
}
