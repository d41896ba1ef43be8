/* Finds the messages in one direction of an I/O connection. Nothing in a frame says whether it is
 * a fragment. Unless the slave has given the size, the monitor goes by the counts, and by whether
 * the other end answers a lone frame. */
#include "devicenet/monitor/context.h"

enum { SEVERAL = 2 };

void bp_dnet_reassembly_forget(bp_dnet_reassembly *reassembly) {
    reassembly->at_boundary = reassembly->has_loose_end = false;
    reassembly->run = SEVERAL;
    reassembly->lone_frames = 0;
    reassembly->first_frame = 0;
    reassembly->last_size = reassembly->reported_size = BP_DNET_NOT_KNOWN;
    bp_dnet_assembly_reset(&reassembly->assembly);
}

void bp_dnet_reassembly_size(bp_dnet_reassembly *reassembly, int32_t size, bool is_learnt) {
    reassembly->size = size;
    reassembly->is_learnt = is_learnt;
    reassembly->is_proven = false;
    reassembly->framing = size == BP_DNET_NOT_KNOWN   ? BP_DNET_MAYBE_FRAGMENTED
                          : size > BP_DNET_FRAME_DATA ? BP_DNET_IN_FRAGMENTS
                                                      : BP_DNET_WHOLE_FRAMES;
}

/* A late reply may come between two fragments, but not time and again. */
bool bp_dnet_reassembly_alternate(bp_dnet_reassembly *reassembly) {
    const bool is_lone = reassembly->run == 1;
    const bool is_fragmented = reassembly->framing == BP_DNET_IN_FRAGMENTS;
    reassembly->lone_frames =
        is_lone && reassembly->assembly.open ? (uint8_t)(reassembly->lone_frames + 1) : 0;
    if (is_lone && !reassembly->is_learnt &&
        (!is_fragmented || reassembly->lone_frames >= SEVERAL)) {
        reassembly->framing = BP_DNET_WHOLE_FRAMES;
        reassembly->is_proven = false;
    }
    if (reassembly->framing != BP_DNET_IN_FRAGMENTS) {
        bp_dnet_assembly_reset(&reassembly->assembly);
        reassembly->at_boundary = true;
    }
    reassembly->run = 0;
    return is_lone;
}

static void keep(bp_dnet_context *c, bp_dnet_reassembly *reassembly, bp_dnet_bytes message) {
    if (reassembly->last_size == (int32_t)message.size &&
        (message.size == 0 || memcmp(reassembly->last, message.bytes, message.size) == 0)) {
        c->m->flags |= BP_MESSAGE_ROUTINE;
    } else if (message.size > 0) {
        memcpy(reassembly->last, message.bytes, message.size);
    }
    reassembly->last_size = (int32_t)message.size;
}

static bp_dnet_yield take_message(bp_dnet_context *c, bp_dnet_reassembly *reassembly,
                                  bp_dnet_piece message) {
    keep(c, reassembly, message.data);
    reassembly->at_boundary = true;
    reassembly->has_loose_end = false;
    bp_dnet_add_data(c->m, message);
    bp_dnet_say_bytes(c->m, message.data);
    return BP_DNET_MESSAGE;
}

static bp_dnet_yield take_undecided(bp_dnet_context *c, bp_dnet_reassembly *reassembly) {
    const bool may_be_whole = bp_dnet_byte(c->frame.data, 0) == 0;
    bp_add_span(c->m, FIELD(PART), BP_DNET_DATA_OFFSET, c->frame.data.size);
    BP_SAY(c->m, ", perhaps in fragments");
    bp_dnet_say_bytes(c->m, c->frame.data);
    reassembly->at_boundary =
        may_be_whole || bp_dnet_type_of(bp_dnet_byte(c->frame.data, 0)) == BP_DNET_LAST;
    if (may_be_whole)
        keep(c, reassembly, c->frame.data);
    return may_be_whole ? BP_DNET_MAYBE_MESSAGE : BP_DNET_NO_MESSAGE;
}

static void check_sequence(bp_dnet_context *c, bp_dnet_reassembly *reassembly, bp_dnet_step step,
                           uint8_t previous) {
    if (step == BP_DNET_TOO_LONG)
        bp_find(c->m, bp_remark(BP_CAPTURE_LIMIT), "messages of over %d bytes are not joined",
                BP_DNET_MAX_MESSAGE);
    if ((!reassembly->is_learnt && !reassembly->is_proven) ||
        (step == BP_DNET_STRAY && !reassembly->at_boundary))
        return;
    bp_finding *finding = bp_dnet_check_step(c, step, bp_dnet_byte(c->frame.data, 0), previous);
    if (finding && !reassembly->is_learnt)
        finding->severity = BP_WARNING;
}

static bp_dnet_yield take_fragment(bp_dnet_context *c, bp_dnet_reassembly *reassembly,
                                   bp_dnet_step step) {
    const uint8_t mark = bp_dnet_byte(c->frame.data, 0);
    bp_dnet_add_fragment(c->m, bp_dnet_frame_piece(c));
    if (step == BP_DNET_COMPLETE) {
        reassembly->is_proven = reassembly->is_proven || mark != BP_DNET_ONLY_FRAGMENT;
        if (mark != BP_DNET_ONLY_FRAGMENT)
            bp_add_number(c->m, FIELD(FIRST_FRAGMENT), 0, 0, (int64_t)reassembly->first_frame);
        return take_message(c, reassembly,
                            (bp_dnet_piece){.data = bp_dnet_assembled(&reassembly->assembly)});
    }
    BP_SAY(c->m, ", fragment %u%s", mark & BP_DNET_COUNT_MASK,
           step == BP_DNET_REPEATED ? " again" : "");
    bp_dnet_say_bytes(c->m, bp_dnet_piece_from(bp_dnet_frame_piece(c), 1).data);
    if (step == BP_DNET_PART)
        c->m->flags |= BP_MESSAGE_ROUTINE;
    else if (step == BP_DNET_REPEATED)
        c->m->flags |= BP_MESSAGE_RETRY;
    else
        reassembly->at_boundary = false;
    return BP_DNET_NO_MESSAGE;
}

/* All fragments but the last fill their frame. */
static void guess_framing(bp_dnet_reassembly *reassembly, bp_dnet_bytes data, bp_dnet_step step) {
    const bp_dnet_fragment_type type = bp_dnet_type_of(bp_dnet_byte(data, 0));
    const bool is_short = data.size < BP_DNET_FRAME_DATA;
    if (type != BP_DNET_FIRST && (step == BP_DNET_COMPLETE || (step == BP_DNET_PART && !is_short)))
        reassembly->framing = BP_DNET_IN_FRAGMENTS;
    else if (reassembly->framing == BP_DNET_IN_FRAGMENTS && !reassembly->is_proven && is_short &&
             type == BP_DNET_FIRST && step != BP_DNET_COMPLETE)
        reassembly->framing = BP_DNET_WHOLE_FRAMES;
    if (is_short && reassembly->framing != BP_DNET_IN_FRAGMENTS)
        bp_dnet_assembly_reset(&reassembly->assembly);
}

static bool may_be_fragment(const bp_dnet_reassembly *reassembly, bp_dnet_bytes data) {
    const bp_dnet_fragment_type type = bp_dnet_type_of(bp_dnet_byte(data, 0));
    if (data.size == BP_DNET_FRAME_DATA && bp_dnet_byte(data, 0) == 0)
        return true;
    return !reassembly->at_boundary &&
           ((type == BP_DNET_LAST && data.size > 1) ||
            (type == BP_DNET_MIDDLE && data.size == BP_DNET_FRAME_DATA));
}

bp_dnet_yield bp_dnet_reassembly_take(bp_dnet_context *c, bp_dnet_reassembly *reassembly) {
    const bp_dnet_bytes data = c->frame.data;
    const uint8_t previous = reassembly->assembly.previous;
    reassembly->run = (uint8_t)(reassembly->run + (reassembly->run < SEVERAL));
    reassembly->has_loose_end = true;
    if (data.size == 0 || (reassembly->is_learnt && reassembly->framing == BP_DNET_WHOLE_FRAMES)) {
        reassembly->run = data.size == 0 ? SEVERAL : reassembly->run;
        bp_dnet_assembly_reset(&reassembly->assembly);
        return take_message(c, reassembly, bp_dnet_frame_piece(c));
    }
    const bp_dnet_step step = bp_dnet_assemble(&reassembly->assembly, data);
    if (bp_dnet_type_of(bp_dnet_byte(data, 0)) == BP_DNET_FIRST)
        reassembly->first_frame = c->m->frame;
    if (!reassembly->is_learnt)
        guess_framing(reassembly, data, step);
    if (reassembly->framing == BP_DNET_IN_FRAGMENTS) {
        check_sequence(c, reassembly, step, previous);
        return take_fragment(c, reassembly, step);
    }
    if (reassembly->framing == BP_DNET_MAYBE_FRAGMENTED && may_be_fragment(reassembly, data))
        return take_undecided(c, reassembly);
    return take_message(c, reassembly, bp_dnet_frame_piece(c));
}
