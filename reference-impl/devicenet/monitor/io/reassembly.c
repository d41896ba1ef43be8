/* Finds the messages in one direction of an I/O connection. Nothing in a frame says whether it is
 * a fragment. Unless the slave has given the size, the monitor goes by the counts, and by whether
 * the other end answers a lone frame. */
#include "devicenet/monitor/context.h"

enum { SEVERAL = 2 };

void bp_dnet_stream_forget(bp_dnet_stream *stream) {
    stream->at_boundary = stream->has_loose_end = false;
    stream->run = SEVERAL;
    stream->lone_frames = 0;
    stream->first_frame = 0;
    stream->last_size = stream->reported_size = DNET_NOT_KNOWN;
    bp_dnet_assembly_reset(&stream->assembly);
}

void bp_dnet_stream_size(bp_dnet_stream *stream, int32_t size, bool is_learnt) {
    stream->size = size;
    stream->is_learnt = is_learnt;
    stream->is_proven = false;
    stream->framing = size == DNET_NOT_KNOWN   ? DNET_MAYBE_FRAGMENTED
                      : size > DNET_FRAME_DATA ? DNET_IN_FRAGMENTS
                                               : DNET_WHOLE_FRAMES;
}

/* A late answer may come between two fragments, but not time and again. */
bool bp_dnet_stream_turn(bp_dnet_stream *stream) {
    const bool is_lone = stream->run == 1;
    const bool is_fragmented = stream->framing == DNET_IN_FRAGMENTS;
    stream->lone_frames = is_lone && stream->assembly.open ? (uint8_t)(stream->lone_frames + 1) : 0;
    if (is_lone && !stream->is_learnt && (!is_fragmented || stream->lone_frames >= SEVERAL)) {
        stream->framing = DNET_WHOLE_FRAMES;
        stream->is_proven = false;
    }
    if (stream->framing != DNET_IN_FRAGMENTS) {
        bp_dnet_assembly_reset(&stream->assembly);
        stream->at_boundary = true;
    }
    stream->run = 0;
    return is_lone;
}

static void keep(bp_dnet_scene *s, bp_dnet_stream *stream, bp_dnet_bytes message) {
    if (stream->last_size == (int32_t)message.size &&
        (message.size == 0 || memcmp(stream->last, message.bytes, message.size) == 0)) {
        s->m->flags |= BP_MESSAGE_ROUTINE;
    } else if (message.size > 0) {
        memcpy(stream->last, message.bytes, message.size);
    }
    stream->last_size = (int32_t)message.size;
}

static bp_dnet_yield take_message(bp_dnet_scene *s, bp_dnet_stream *stream, bp_dnet_piece message) {
    keep(s, stream, message.data);
    stream->at_boundary = true;
    stream->has_loose_end = false;
    bp_dnet_add_data(s->m, message);
    bp_dnet_say_bytes(s->m, message.data);
    return DNET_MESSAGE;
}

static bp_dnet_yield take_undecided(bp_dnet_scene *s, bp_dnet_stream *stream) {
    const bool may_be_whole = bp_dnet_byte(s->frame.data, 0) == 0;
    bp_add_span(s->m, FIELD(PART), DNET_DATA_OFFSET, s->frame.data.size);
    BP_SAY(s->m, ", perhaps in fragments");
    bp_dnet_say_bytes(s->m, s->frame.data);
    stream->at_boundary =
        may_be_whole || bp_dnet_type_of(bp_dnet_byte(s->frame.data, 0)) == DNET_LAST;
    if (may_be_whole)
        keep(s, stream, s->frame.data);
    return may_be_whole ? DNET_MAYBE_MESSAGE : DNET_NO_MESSAGE;
}

static void judge_sequence(bp_dnet_scene *s, bp_dnet_stream *stream, bp_dnet_step step,
                           uint8_t previous) {
    if (step == DNET_TOO_LONG)
        bp_find(s->m, bp_remark(BP_CAPTURE_LIMIT), "messages of over %d bytes are not joined",
                DNET_MAX_MESSAGE);
    if ((!stream->is_learnt && !stream->is_proven) || (step == DNET_STRAY && !stream->at_boundary))
        return;
    bp_finding *finding = bp_dnet_judge_step(s, step, bp_dnet_byte(s->frame.data, 0), previous);
    if (finding && !stream->is_learnt)
        finding->severity = BP_WARNING;
}

static bp_dnet_yield take_fragment(bp_dnet_scene *s, bp_dnet_stream *stream, bp_dnet_step step) {
    const uint8_t mark = bp_dnet_byte(s->frame.data, 0);
    bp_dnet_add_fragment(s->m, bp_dnet_frame_piece(s));
    if (step == DNET_COMPLETE) {
        stream->is_proven = stream->is_proven || mark != DNET_ONLY_FRAGMENT;
        if (mark != DNET_ONLY_FRAGMENT)
            bp_add_number(s->m, FIELD(FIRST_FRAGMENT), 0, 0, (int64_t)stream->first_frame);
        return take_message(s, stream,
                            (bp_dnet_piece){.data = bp_dnet_assembled(&stream->assembly)});
    }
    BP_SAY(s->m, ", fragment %u%s", mark & DNET_COUNT_MASK, step == DNET_REPEATED ? " again" : "");
    bp_dnet_say_bytes(s->m, bp_dnet_piece_from(bp_dnet_frame_piece(s), 1).data);
    if (step == DNET_PART)
        s->m->flags |= BP_MESSAGE_ROUTINE;
    else if (step == DNET_REPEATED)
        s->m->flags |= BP_MESSAGE_RETRY;
    else
        stream->at_boundary = false;
    return DNET_NO_MESSAGE;
}

/* All fragments but the last fill their frame. */
static void guess_framing(bp_dnet_stream *stream, bp_dnet_bytes data, bp_dnet_step step) {
    const bp_dnet_fragment_type type = bp_dnet_type_of(bp_dnet_byte(data, 0));
    const bool is_short = data.size < DNET_FRAME_DATA;
    if (type != DNET_FIRST && (step == DNET_COMPLETE || (step == DNET_PART && !is_short)))
        stream->framing = DNET_IN_FRAGMENTS;
    else if (stream->framing == DNET_IN_FRAGMENTS && !stream->is_proven && is_short &&
             type == DNET_FIRST && step != DNET_COMPLETE)
        stream->framing = DNET_WHOLE_FRAMES;
    if (is_short && stream->framing != DNET_IN_FRAGMENTS)
        bp_dnet_assembly_reset(&stream->assembly);
}

static bool may_be_fragment(const bp_dnet_stream *stream, bp_dnet_bytes data) {
    const bp_dnet_fragment_type type = bp_dnet_type_of(bp_dnet_byte(data, 0));
    if (data.size == DNET_FRAME_DATA && bp_dnet_byte(data, 0) == 0)
        return true;
    return !stream->at_boundary && ((type == DNET_LAST && data.size > 1) ||
                                    (type == DNET_MIDDLE && data.size == DNET_FRAME_DATA));
}

bp_dnet_yield bp_dnet_stream_take(bp_dnet_scene *s, bp_dnet_stream *stream) {
    const bp_dnet_bytes data = s->frame.data;
    const uint8_t previous = stream->assembly.previous;
    stream->run = (uint8_t)(stream->run + (stream->run < SEVERAL));
    stream->has_loose_end = true;
    if (data.size == 0 || (stream->is_learnt && stream->framing == DNET_WHOLE_FRAMES)) {
        stream->run = data.size == 0 ? SEVERAL : stream->run;
        bp_dnet_assembly_reset(&stream->assembly);
        return take_message(s, stream, bp_dnet_frame_piece(s));
    }
    const bp_dnet_step step = bp_dnet_assemble(&stream->assembly, data);
    if (bp_dnet_type_of(bp_dnet_byte(data, 0)) == DNET_FIRST)
        stream->first_frame = s->m->frame;
    if (!stream->is_learnt)
        guess_framing(stream, data, step);
    if (stream->framing == DNET_IN_FRAGMENTS) {
        judge_sequence(s, stream, step, previous);
        return take_fragment(s, stream, step);
    }
    if (stream->framing == DNET_MAYBE_FRAGMENTED && may_be_fragment(stream, data))
        return take_undecided(s, stream);
    return take_message(s, stream, bp_dnet_frame_piece(s));
}
