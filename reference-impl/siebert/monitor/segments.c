/* The data of segments: padding, and the telegrams that they add up to. */
#include "siebert/monitor/handshake.h"

bp_message *bp_sx_begin_handshake(const sx_bus_watcher *w, const bp_chunk *area, bp_sink *sink) {
    bp_message *m = bp_begin_carried(sink, &bp_siebert_handshake_layer, area);
    m->station = w->watch.station;
    m->model = w->watch.model;
    *(area->from == BP_DEVICE ? &m->source : &m->destination) = m->station;
    return m;
}

static bp_reader data_of(const uint8_t *area, size_t size) {
    return bp_reader_of(area + 1, bp_sx_unpadded(area + 1, size - 1));
}

/* Moves past the next ending and the endings and bytes 00 that follow it. */
static bool pass_ending(bp_reader *data) {
    while (bp_remaining(data) > 0 && !bp_sx_is_ending(bp_peek(data, 0)))
        bp_read_u8(data);
    const bool found = bp_remaining(data) > 0;
    while (bp_remaining(data) > 0 && (bp_sx_is_ending(bp_peek(data, 0)) || bp_peek(data, 0) == 0))
        bp_read_u8(data);
    return found;
}

/* Whether the rest is what the last segment had there, in the middle of one of its telegrams. A
 * character or two may be the same by chance. */
static bool is_left_over(const sx_area *last, bp_reader rest) {
    const bool is_telling = bp_remaining(&rest) > 2 || bp_sx_is_ending(rest.bytes[rest.size - 1]);
    if (!is_telling || last->size <= rest.size || bp_sx_is_ending(last->bytes[rest.offset]))
        return false;
    return memcmp(last->bytes + 1 + rest.offset, rest.bytes + rest.offset, bp_remaining(&rest)) ==
           0;
}

static bool is_filler(bp_reader rest) {
    const uint8_t filler = bp_peek(&rest, 0);
    const size_t count = bp_remaining(&rest);
    while (bp_remaining(&rest) > 0)
        if (bp_read_u8(&rest) != filler)
            return false;
    return count > 2 && (filler == ' ' || filler == UINT8_MAX);
}

/* Nothing forbids starting the next telegram in the same segment, so only bytes that are plainly
 * no telegram make an error. */
static void judge_padding(const sx_bus_watcher *w, bp_message *m) {
    const bp_rule *rule = bp_sx_handshake_rule(SX_RULE_PADDING);
    bp_reader rest = data_of(m->wire.bytes, m->wire.size);
    if (!pass_ending(&rest) || bp_holds(m, rule, bp_remaining(&rest) == 0))
        return;
    const size_t count = bp_remaining(&rest);
    const char *plural = count == 1 ? "" : "s";
    if (is_left_over(&w->segment, rest))
        bp_find(m, rule, "%zu stale bytes of the last segment after the ending; fill with 00",
                count);
    else if (is_filler(rest))
        bp_find(m, rule, "padded with %02X, which starts the next telegram; fill with 00",
                (unsigned)bp_peek(&rest, 0));
    else if (!bp_sx_is_ending(bp_peek(&rest, count - 1)))
        bp_find(m, rule,
                "%zu byte%s after the ending will start the next telegram; if that is not "
                "meant, fill with 00",
                count, plural)
            ->severity = BP_WARNING;
}

void bp_sx_describe_segment(const sx_bus_watcher *w, bp_message *m) {
    const bp_reader data = data_of(m->wire.bytes, m->wire.size);
    const size_t padding = m->wire.size - 1 - data.size;
    bp_add_span(m, bp_sx_handshake_field(SX_HANDSHAKE_DATA), 1, data.size);
    bp_add_number(m, bp_sx_handshake_field(SX_HANDSHAKE_PADDING), 1 + data.size, padding,
                  (int64_t)padding);
    BP_SAY(m, "segment of %zu byte%s, TxHS %d", data.size, data.size == 1 ? "" : "s",
           m->wire.bytes[0] & SX_TX_BIT);
    judge_padding(w, m);
}

static bp_message *begin_telegram(const sx_bus_watcher *w, const bp_chunk *chunk, size_t ending,
                                  bp_sink *sink) {
    const sx_assembler *telegram = &w->watch.telegram;
    const bp_chunk wire = {.time = chunk->time,
                           .bytes = telegram->codes,
                           .size = bp_sx_kept(telegram) + ending,
                           .from = BP_CONTROLLER,
                           .flags = chunk->flags & BP_CHUNK_UNTIMED};
    return bp_begin_carried(sink, &bp_siebert_layer, &wire);
}

static void report_open(const sx_bus_watcher *w, const bp_chunk *chunk, const char *since,
                        bp_sink *sink) {
    bp_sx_report_unfinished(&w->watch, begin_telegram(w, chunk, 0, sink), since);
    bp_end(sink);
}

void bp_sx_read_segment(sx_bus_watcher *w, const bp_chunk *area, bp_sink *sink) {
    sx_watch *watch = &w->watch;
    bp_reader data = data_of(area->bytes, area->size);
    w->last_was_short = data.size + 1 < area->size;
    w->reported_stall = false;
    while (bp_sx_assemble(&watch->telegram, &data)) {
        bp_sx_watch_link(watch, sink->frame);
        if (watch->telegram.size > 0) {
            w->restarting |=
                bp_sx_report_telegram(watch, begin_telegram(w, area, 1, sink)) == SX_RESTART;
            bp_end(sink);
        }
        bp_sx_watch_drop(watch);
        w->reported_length = false;
    }
    if (watch->telegram.size > 0)
        bp_sx_watch_link(watch, sink->frame);
    /* A telegram that is merely too long still gets to end. */
    if (watch->telegram.size > 2 * watch->display.setup.dialect->longest && !w->reported_length) {
        w->reported_length = true;
        report_open(w, area, "", sink);
    }
}

void bp_sx_notice_stall(sx_bus_watcher *w, const bp_chunk *chunk, bp_sink *sink) {
    if (w->watch.telegram.size == 0 || w->reported_stall || w->reported_length)
        return;
    const bool ends = chunk->flags & BP_CHUNK_END;
    const bool stalled = !(chunk->flags & BP_CHUNK_UNTIMED) && !w->awaits_acknowledgement &&
                         chunk->time - w->toggle_time >= SX_STALL + w->tolerance;
    w->reported_stall = ends ? w->last_was_short : stalled;
    if (w->reported_stall)
        report_open(w, chunk, ends ? ", though their last segment had room" : " and 2 s", sink);
}
