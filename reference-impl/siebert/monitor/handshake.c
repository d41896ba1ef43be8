#include "siebert/monitor/handshake.h"

#include "siebert/machines.h"

/* The manuals say "a short time". A slow bus cannot show a fault in fewer cycles. */
#define ACKNOWLEDGE_LIMIT (2 * BP_SECOND)
enum { ACKNOWLEDGE_CYCLES = SX_MOST_BUSY_CYCLES + 2 };

_Static_assert(sizeof(sx_bus_watcher) <= BP_PROFILE_MONITOR_BYTES, "the bus reserves too little");

static const sx_dialect *dialect_of(const sx_bus_watcher *w) {
    return w->watch.display.setup.dialect;
}

static void lose_step(sx_bus_watcher *w) {
    w->saw_start = w->in_step = w->awaits_copy = w->has_inputs = false;
    w->awaits_acknowledgement = w->judges_device = w->restarting = false;
    w->reported_length = w->reported_stall = false;
    w->outputs.size = w->cycles = 0;
    w->quick_call = SX_NO_QUICK_CALL;
    w->watch.display.test_ends = 0;
    bp_sx_watch_drop(&w->watch);
}

static void init(void *state, const bp_model *model, const bp_settings *settings, int32_t station,
                 bp_time tolerance) {
    sx_bus_watcher *w = state;
    memset(w, 0, offsetof(sx_bus_watcher, outputs));
    w->tolerance = tolerance;
    w->segment.size = 0;
    bp_sx_watch_init(&w->watch, model, settings, station);
    lose_step(w);
}

/* A start may be the display's power-on, or only the master's. */
static void start(sx_bus_watcher *w) {
    lose_step(w);
    bp_sx_watch_forget(&w->watch);
    w->saw_start = true;
    w->tx = w->rx = false;
    w->in_step = w->judges_device = !dialect_of(w)->master_copies_handshake;
}

static void keep(sx_area *area, const bp_chunk *chunk) {
    area->size = chunk->size;
    memcpy(area->bytes, chunk->bytes, chunk->size);
}

static bool has_data(const bp_chunk *area) {
    return bp_sx_unpadded(area->bytes + 1, area->size - 1) > 0;
}

static bool has_same_data(const sx_area *area, const bp_chunk *chunk) {
    return area->size == chunk->size &&
           memcmp(area->bytes + 1, chunk->bytes + 1, chunk->size - 1) == 0;
}

static bp_message *begin_outputs(const sx_bus_watcher *w, const bp_chunk *area, bp_sink *sink) {
    bp_message *m = bp_sx_begin_handshake(w, area, sink);
    const unsigned first = area->bytes[0];
    bp_add_number(m, bp_sx_handshake_field(SX_HANDSHAKE_TX), 0, 1, first & SX_TX_BIT);
    BP_JUDGE(m, bp_sx_handshake_rule(SX_RULE_TX_RESERVED), first <= SX_TX_BIT,
             "the TxHS byte is %02X; %s", first,
             first == SX_RX_BIT ? "TxHS is bit 0, and only RxHS is bit 7"
                                : "only bit 0 may be set, and data start in the second byte");
    return m;
}

/* On DP a first segment may come in the very first cycle, but not an empty or an old one. */
static void judge_start(const sx_bus_watcher *w, bp_message *m) {
    const bp_rule *rule = bp_sx_handshake_rule(SX_RULE_TX_START);
    if (w->awaits_copy)
        bp_find(m, rule, "data are sent although TxHS was never made equal to RxHS");
    if (!w->saw_start || w->outputs.size > 0 || dialect_of(w)->master_copies_handshake)
        return;
    if (BP_JUDGE(m, rule, has_data(&m->wire), "TxHS is 1 when data exchange begins") &&
        has_same_data(&w->segment, &m->wire))
        bp_find(m, rule, "TxHS is still 1 from before the start, so an old segment is taken again")
            ->severity = BP_WARNING;
}

static void take_segment(sx_bus_watcher *w, const bp_chunk *area, bp_sink *sink) {
    bp_message *m = begin_outputs(w, area, sink);
    m->flags |= BP_MESSAGE_REQUEST;
    bp_sx_describe_segment(w, m);
    judge_start(w, m);
    if (w->saw_start)
        bp_exercise(m, bp_sx_handshake_rule(SX_RULE_TX_START));
    const bool in_turn = BP_JUDGE(
        m, bp_sx_handshake_rule(SX_RULE_EARLY_TOGGLE), !w->awaits_acknowledgement,
        "TxHS toggled before the last segment was acknowledged; the display may lose both");
    bp_end(sink);
    w->tx = area->bytes[0] & SX_TX_BIT;
    w->judges_device &= in_turn;
    w->watch.incomplete |= !in_turn;
    w->awaits_acknowledgement = in_turn && w->tx != w->rx;
    w->awaits_copy = w->reported_late = false;
    w->toggle_frame = sink->frame;
    w->toggle_time = area->time;
    w->cycles = 0;
    keep(&w->segment, area);
    bp_sx_read_segment(w, area, sink);
}

/* Outputs that differ from the last cycle's without being a segment. */
static void note_change(sx_bus_watcher *w, const bp_chunk *area, bp_sink *sink) {
    const uint8_t before = w->outputs.size > 0 ? w->outputs.bytes[0] : 0;
    const bool new_reserved = area->bytes[0] > SX_TX_BIT && area->bytes[0] != before;
    const bool early = w->awaits_acknowledgement && !has_same_data(&w->outputs, area);
    if (!new_reserved && !early)
        return;
    bp_message *m = begin_outputs(w, area, sink);
    BP_SAY(m, "outputs change without a toggle");
    if (early)
        bp_find(
            m, bp_sx_handshake_rule(SX_RULE_EARLY_DATA),
            "the data changed before the segment was acknowledged; write them first, then toggle");
    bp_end(sink);
}

static void take_outputs(sx_bus_watcher *w, const bp_chunk *area, bp_sink *sink) {
    const bool tx = area->bytes[0] & SX_TX_BIT;
    w->cycles += w->cycles < UINT32_MAX;
    if (w->awaits_copy && tx == w->rx) {
        w->awaits_copy = false;
        w->tx = tx;
    }
    if (w->in_step && (w->awaits_copy ? has_data(area) : tx != w->tx))
        take_segment(w, area, sink);
    else
        note_change(w, area, sink);
    keep(&w->outputs, area);
    bp_sx_notice_stall(w, area, sink);
}

static bool ends_a_telegram(const bp_chunk *area) {
    const size_t size = bp_sx_unpadded(area->bytes + 1, area->size - 1);
    return size == 0 || bp_sx_is_ending(area->bytes[size]);
}

/* The first whole cycle tells whether its outputs are new. After a start nothing came before
 * them; in mid-stream they may continue a telegram. */
static void fall_into_step(sx_bus_watcher *w, const bp_chunk *inputs, bp_sink *sink) {
    bp_chunk area = *inputs;
    area.bytes = w->outputs.bytes;
    area.size = w->outputs.size;
    area.from = BP_CONTROLLER;
    w->tx = area.bytes[0] & SX_TX_BIT;
    w->in_step = true;
    const bool is_new = has_data(&area) && (w->tx != w->rx || (w->saw_start && w->tx));
    w->watch.incomplete = !w->saw_start && (is_new || !ends_a_telegram(&area));
    if (is_new)
        take_segment(w, &area, sink);
    else
        w->awaits_copy = w->saw_start && w->tx != w->rx;
}

static bool is_overdue(const sx_bus_watcher *w, const bp_chunk *area) {
    return w->awaits_acknowledgement && !w->reported_late && !w->restarting &&
           !(area->flags & BP_CHUNK_UNTIMED) && w->cycles > ACKNOWLEDGE_CYCLES &&
           area->time - w->toggle_time > ACKNOWLEDGE_LIMIT + w->tolerance;
}

static void judge_acknowledgement(sx_bus_watcher *w, bp_message *m, bool acknowledges) {
    const bp_rule *in_time = bp_sx_handshake_rule(SX_RULE_ACKNOWLEDGE_TIME);
    if (is_overdue(w, &m->wire)) {
        w->reported_late = true;
        bp_find(m, in_time, "no acknowledgement for %s",
                bp_duration(m->wire.time - w->toggle_time).text);
    }
    if (!acknowledges)
        return;
    bp_answers(m, w->toggle_frame, w->toggle_time);
    BP_SAY(m, ": acknowledged");
    if (m->reply_time >= 0) {
        BP_SAY(m, " after %s", bp_duration(m->reply_time).text);
        bp_exercise(m, in_time);
    }
    bp_exercise(m, bp_sx_handshake_rule(SX_RULE_EARLY_DATA));
    bp_exercise(m, bp_sx_handshake_rule(SX_RULE_RX_UNPROMPTED));
}

static void report_inputs(sx_bus_watcher *w, const bp_chunk *area, bool acknowledges,
                          bp_sink *sink) {
    const unsigned first = area->bytes[0];
    const bool rx = first & SX_RX_BIT;
    const bool judged = w->judges_device && !w->restarting && !w->awaits_acknowledgement;
    bp_message *m = bp_sx_begin_handshake(w, area, sink);
    bp_add_number(m, bp_sx_handshake_field(SX_HANDSHAKE_RX), 0, 1, rx);
    BP_SAY(m, "RxHS %d", rx);
    BP_JUDGE(m, bp_sx_handshake_rule(SX_RULE_RX_RESERVED), (first & ~(unsigned)SX_RX_BIT) == 0,
             "the RxHS byte is %02X; only bit 7 may be set", first);
    judge_acknowledgement(w, m, acknowledges);
    if (judged && !w->has_inputs)
        BP_JUDGE(m, bp_sx_handshake_rule(SX_RULE_RX_START), !rx,
                 "RxHS is 1 when data exchange begins");
    else if (judged && rx != w->rx && rx != w->tx)
        bp_find(m, bp_sx_handshake_rule(SX_RULE_RX_UNPROMPTED),
                "RxHS changed although TxHS did not");
    bp_end(sink);
}

static void take_inputs(sx_bus_watcher *w, const bp_chunk *area, bp_sink *sink) {
    const bool rx = area->bytes[0] & SX_RX_BIT;
    const bool acknowledges = w->awaits_acknowledgement && rx == w->tx;
    if (!w->has_inputs || area->bytes[0] != w->inputs || acknowledges || is_overdue(w, area))
        report_inputs(w, area, acknowledges, sink);
    w->has_inputs = true;
    w->inputs = area->bytes[0];
    w->rx = rx;
    w->awaits_acknowledgement &= !acknowledges;
    w->judges_device |= acknowledges;
    w->awaits_copy &= rx != w->tx;
    if (!w->in_step && w->outputs.size > 0)
        fall_into_step(w, area, sink);
}

static void take_quick_call(sx_bus_watcher *w, const bp_chunk *area, bp_sink *sink) {
    bp_reader bytes = bp_reader_of(area->bytes, area->size);
    const uint32_t call = bp_read_be(&bytes, SX_QUICK_BYTES);
    w->watch.display.last_telegram = area->time;
    if (call == w->quick_call)
        return;
    bp_sx_report_quick_call(&w->watch, bp_begin_carried(sink, &bp_siebert_layer, area),
                            w->quick_call, call);
    bp_end(sink);
    w->quick_call = call;
}

/* In mid-stream the bus may not know the sizes; then two bytes without inputs give it away. */
static bool may_be_quick_call(const sx_bus_watcher *w, const bp_chunk *area, bp_areas areas) {
    areas.outputs = (uint16_t)area->size;
    return !w->has_inputs && bp_sx_is_quick_call(dialect_of(w), areas);
}

static void feed(void *state, const bp_chunk *chunk, bp_areas areas, bp_sink *sink) {
    sx_bus_watcher *w = state;
    if (chunk->flags & BP_CHUNK_END)
        bp_sx_notice_stall(w, chunk, sink);
    if (chunk->flags & (BP_CHUNK_GAP | BP_CHUNK_END)) {
        lose_step(w);
        bp_sx_watch_forget(&w->watch);
    }
    if (chunk->flags & BP_CHUNK_START)
        start(w);
    if (chunk->size == 0 || chunk->size > BP_MAX_AREA)
        return;
    if (chunk->from == BP_DEVICE)
        take_inputs(w, chunk, sink);
    else if (!may_be_quick_call(w, chunk, areas))
        take_outputs(w, chunk, sink);
    else if (w->saw_start || w->outputs.size > 0)
        take_quick_call(w, chunk, sink);
    else
        keep(&w->outputs, chunk);
}

const bp_profile_monitor bp_sx_bus_watcher = {init, feed};
