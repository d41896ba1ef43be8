#include "profibus/codec/framer.h"

#include "profibus/codec/delimit.h"

enum { MAX_JUNK = 256 };

_Static_assert(MAX_JUNK + BP_DP_LOOKAHEAD <= BP_WINDOW_BYTES, "a full window is always decided");

typedef enum { MORE_MAY_COME, LINE_IS_SILENT, CAPTURE_ENDS } lookahead;

void bp_dp_framer_init(bp_dp_framer *framer, bool in_step) {
    bp_window_init(&framer->window);
    framer->junk = framer->wanted = 0;
    framer->in_step = in_step;
    framer->holder = BP_DP_NOBODY;
}

static void follow_token(bp_dp_framer *framer, const uint8_t *frame) {
    const uint8_t *body = frame + bp_dp_body_offset(frame[0]);
    if (frame[0] == BP_DP_TOKEN)
        framer->holder = body[0];
    else if (bp_dp_is_checked(frame[0]) && (body[2] & BP_DP_REQUEST))
        framer->holder = body[1] & BP_DP_BROADCAST;
}

/* A run from one delimiter to another is a frame whose header is damaged. */
static bool is_headless_frame(const bp_chunk *run) {
    const bp_reader reader = bp_reader_of(run->bytes, run->size);
    return run->size >= 9 && bp_peek(&reader, 0) == BP_DP_SD2 &&
           bp_peek(&reader, run->size - 1) == BP_DP_END;
}

static void give_junk(bp_dp_framer *framer, bp_dp_taker taker) {
    if (framer->junk == 0)
        return;
    const bp_chunk run = bp_window_take(&framer->window, framer->junk);
    framer->junk = 0;
    taker.take(taker.context, &run, is_headless_frame(&run));
}

static void give_frame(bp_dp_framer *framer, bp_dp_span span, lookahead ahead, bp_dp_taker taker) {
    give_junk(framer, taker);
    const bp_chunk frame = bp_window_take(&framer->window, span.size);
    const bool cut_off = ahead == CAPTURE_ENDS && bp_window_size(&framer->window) == 0 &&
                         bp_dp_measure(frame.bytes, frame.size) > frame.size;
    if (span.kind == BP_DP_SPAN_SOUND)
        follow_token(framer, frame.bytes);
    taker.take(taker.context, &frame, !cut_off);
}

static void drain(bp_dp_framer *framer, lookahead ahead, bp_dp_taker taker) {
    for (size_t held; (held = bp_window_size(&framer->window) - framer->junk) > 0;) {
        if (ahead == MORE_MAY_COME && held < framer->wanted)
            return;
        const bp_dp_view view = {bp_window_bytes(&framer->window) + framer->junk,
                                 held,
                                 ahead != MORE_MAY_COME,
                                 framer->in_step,
                                 framer->junk > 0,
                                 framer->holder};
        const bp_dp_span span = bp_dp_delimit(&view);
        framer->wanted = span.kind == BP_DP_SPAN_WAIT ? span.size : 0;
        if (span.kind == BP_DP_SPAN_WAIT)
            return;
        framer->in_step = span.in_step;
        if (span.kind != BP_DP_SPAN_JUNK)
            give_frame(framer, span, ahead, taker);
        else if (++framer->junk == MAX_JUNK)
            give_junk(framer, taker);
    }
}

/* The usual case needs no copy: sound frames at the front of a chunk. Returns their size. */
static size_t give_in_place(bp_dp_framer *framer, const bp_chunk *chunk, bp_dp_taker taker) {
    bp_chunk frame = {.time = chunk->time,
                      .from = chunk->from,
                      .flags = chunk->flags & (BP_CHUNK_NINTH | BP_CHUNK_UNTIMED)};
    size_t offset = 0;
    for (; offset < chunk->size; offset += frame.size) {
        const bp_dp_view view = {
            chunk->bytes + offset, chunk->size - offset, false, framer->in_step, false,
            framer->holder};
        const bp_dp_span span = bp_dp_delimit(&view);
        if (span.kind != BP_DP_SPAN_SOUND)
            break;
        frame.bytes = view.bytes;
        frame.marks = chunk->marks ? chunk->marks + offset : NULL;
        frame.size = span.size;
        framer->in_step = true;
        follow_token(framer, frame.bytes);
        taker.take(taker.context, &frame, true);
    }
    return offset;
}

void bp_dp_framer_feed(bp_dp_framer *framer, const bp_chunk *chunk, bp_dp_taker taker) {
    size_t offset = bp_window_size(&framer->window) == 0 ? give_in_place(framer, chunk, taker) : 0;
    while (offset < chunk->size) {
        offset += bp_window_fill(&framer->window, chunk, offset);
        drain(framer, MORE_MAY_COME, taker);
    }
}

void bp_dp_framer_flush(bp_dp_framer *framer, bool capture_ends, bp_dp_taker taker) {
    drain(framer, capture_ends ? CAPTURE_ENDS : LINE_IS_SILENT, taker);
    give_junk(framer, taker);
    framer->in_step = !capture_ends;
}

static bool ends_with_fresh_frame(const bp_window *window, bp_time idle) {
    const uint8_t *bytes = bp_window_bytes(window);
    const size_t size = bp_window_size(window);
    if (size == 0 || bytes[size - 1] != BP_DP_END)
        return false;
    for (size_t start = 1; start < size; start++)
        if (bp_window_time(window, start) - bp_window_time(window, start - 1) >= idle &&
            bp_dp_verify(bytes + start, size - start) == BP_DP_SOUND)
            return true;
    return false;
}

void bp_dp_framer_hear(bp_dp_framer *framer, const bp_chunk *chunk, bp_time idle,
                       bp_dp_taker taker) {
    bp_dp_framer_feed(framer, chunk, taker);
    if (chunk->size > 0 && ends_with_fresh_frame(&framer->window, idle))
        bp_dp_framer_flush(framer, false, taker);
}
