#include "mipick/monitor/monitor.h"

#include "mipick/monitor/layer.h"
#include "mipick/monitor/probe.h"

static void start_over(bp_mipick_monitor *self, bp_time tolerance, bool from_start) {
    for (size_t i = 0; i < BP_COUNT(self->framers); i++)
        self->framers[i] =
            (bp_mipick_framer){.state = from_start ? MIPICK_IN_STEP : MIPICK_SEARCHING};
    bp_mipick_transactions_init(&self->transactions, tolerance, from_start);
}

void bp_mipick_monitor_init(void *state, const bp_monitor_config *config) {
    start_over(state, config->tolerance, false);
}

/* For a log that does not say who sent what. */
static bp_side guess_sender(const bp_mipick_transactions *t, const bp_mipick_message *message) {
    const bool fits_command = bp_mipick_has_documented_shape(BP_CONTROLLER, message);
    if (fits_command != bp_mipick_has_documented_shape(BP_DEVICE, message))
        return fits_command ? BP_CONTROLLER : BP_DEVICE;
    return message->data[0] == BP_MIPICK_EVENT || bp_mipick_is_awaited(t, message) ? BP_DEVICE
                                                                                   : BP_CONTROLLER;
}

static bp_chunk piece_of(const bp_chunk *chunk, const uint8_t *bytes, size_t size) {
    return (bp_chunk){.time = chunk->time,
                      .bytes = bytes,
                      .size = size,
                      .from = chunk->from,
                      .flags = chunk->flags & BP_CHUNK_UNTIMED};
}

static void emit_message(bp_mipick_monitor *self, bp_chunk *wire, const bp_mipick_message *message,
                         bool doubtful, bp_sink *sink) {
    if (wire->from == BP_UNKNOWN_SIDE) {
        wire->from = guess_sender(&self->transactions, message);
        doubtful |= !bp_mipick_has_documented_shape(wire->from, message);
    }
    /* A reply may lie in this message, or in bytes of the unit's that are still undecided. */
    const bp_mipick_framer *replies = &self->framers[BP_DEVICE];
    const bool may_hide_reply =
        wire->from == BP_DEVICE ? doubtful : replies->state != MIPICK_IN_STEP && replies->size > 0;
    if (may_hide_reply)
        bp_mipick_transactions_lose(&self->transactions);
    bp_message *m = bp_begin(sink, &bp_mipick_layer, wire);
    if (!doubtful)
        bp_exercise(m, RULE(LENGTH));
    bp_mipick_transactions_take(&self->transactions, m, message, doubtful);
    bp_end(sink);
}

static void emit_bad_length(bp_mipick_monitor *self, const bp_chunk *wire, bp_sink *sink) {
    bp_reader reader = bp_reader_of(wire->bytes, wire->size);
    const uint8_t address = bp_read_u8(&reader);
    const uint8_t length = bp_read_u8(&reader);
    bp_message *m = bp_begin(sink, &bp_mipick_layer, wire);
    m->flags |= BP_MESSAGE_DAMAGED;
    bp_add_number(m, FIELD(ADDRESS), 0, 1, address);
    bp_add_number(m, FIELD(LENGTH), 1, 1, length);
    BP_SAY(m, "a message for address %u with an impossible length", address);
    bp_find(m, RULE(LENGTH), "the length is %u, not 1..20", length);
    bp_end(sink);
    self->transactions.garbled |= wire->from != BP_DEVICE;
    bp_mipick_transactions_lose(&self->transactions);
}

static void emit_junk(bp_mipick_monitor *self, bp_mipick_framer *framer, const bp_chunk *chunk,
                      const char *why, bp_sink *sink) {
    if (framer->junk == 0)
        return;
    const bp_chunk wire = piece_of(chunk, framer->bytes, framer->junk);
    bp_message *m = bp_begin_unframed(sink, &wire);
    if (!framer->blamed)
        bp_find(m, bp_remark(BP_CAPTURE_CUT), "%s", why);
    bp_end(sink);
    bp_mipick_transactions_lose(&self->transactions);
    bp_mipick_framer_drop(framer, framer->junk);
}

static const char START_MISSING[] = "the start of this message is not in the capture";

/* Reports what the held bytes start with. False if that takes more bytes. */
static bool emit_next(bp_mipick_monitor *self, bp_mipick_framer *framer, const bp_chunk *chunk,
                      bp_sink *sink) {
    bp_mipick_message message;
    const bp_mipick_found found =
        bp_mipick_framer_next(framer, &self->transactions, chunk->from, &message);
    if (found == MIPICK_FOUND_JUNK) {
        emit_junk(self, framer, chunk, START_MISSING, sink);
    } else if (found == MIPICK_FOUND_BAD_LENGTH) {
        const bp_chunk wire = piece_of(chunk, framer->bytes, BP_MIPICK_HEADER);
        emit_bad_length(self, &wire, sink);
        bp_mipick_framer_drop(framer, wire.size);
    } else if (found == MIPICK_FOUND_MESSAGE) {
        bp_chunk wire = piece_of(chunk, framer->bytes, bp_mipick_size(&message));
        emit_message(self, &wire, &message, framer->state != MIPICK_IN_STEP, sink);
        bp_mipick_framer_drop(framer, wire.size);
    }
    return found != MIPICK_FOUND_NOTHING;
}

static void take_bytes(bp_mipick_monitor *self, const bp_chunk *chunk, bp_sink *sink) {
    bp_mipick_framer *framer = &self->framers[chunk->from];
    bp_reader input = bp_reader_of(chunk->bytes, chunk->size);
    while (bp_remaining(&input) > 0) {
        bp_reader ahead = input;
        bp_mipick_message message;
        if (bp_mipick_framer_is_at_start(framer) &&
            bp_mipick_read(&ahead, &message) == BP_MIPICK_WHOLE) {
            const size_t size = bp_mipick_size(&message);
            bp_chunk wire = piece_of(chunk, bp_read_bytes(&input, size), size);
            emit_message(self, &wire, &message, false, sink);
            continue;
        }
        bp_mipick_framer_add(framer, bp_read_u8(&input));
        while (framer->size > 0 && emit_next(self, framer, chunk, sink)) {
        }
    }
    emit_junk(self, framer, chunk, START_MISSING, sink);
}

/* Gives up a stream's held bytes, and with them its place. */
static void abandon(bp_mipick_monitor *self, bp_side from, const bp_chunk *moment, bp_sink *sink) {
    bp_mipick_framer *framer = &self->framers[from];
    bp_chunk wire = *moment;
    wire.from = from;
    framer->junk = framer->size;
    emit_junk(self, framer, &wire, "the rest of this message is not in the capture", sink);
    *framer = (bp_mipick_framer){.state = MIPICK_SEARCHING};
}

static void abandon_all(bp_mipick_monitor *self, const bp_chunk *moment, bp_sink *sink) {
    abandon(self, BP_CONTROLLER, moment, sink);
    abandon(self, BP_DEVICE, moment, sink);
    abandon(self, BP_UNKNOWN_SIDE, moment, sink);
}

/* A stored message is taken as its writer framed it. */
static void take_whole(bp_mipick_monitor *self, const bp_chunk *chunk, bp_sink *sink) {
    bp_reader reader = bp_reader_of(chunk->bytes, chunk->size);
    bp_mipick_message message;
    const bp_mipick_result result = bp_mipick_read(&reader, &message);
    bp_chunk wire = piece_of(chunk, chunk->bytes, chunk->size);
    const bool is_frame = !(chunk->flags & BP_CHUNK_JUNK) && bp_remaining(&reader) == 0;
    if (self->framers[chunk->from].size > 0)
        abandon(self, chunk->from, chunk, sink);
    if (is_frame && result == BP_MIPICK_WHOLE) {
        emit_message(self, &wire, &message, false, sink);
    } else if (is_frame && result == BP_MIPICK_BAD_LENGTH) {
        emit_bad_length(self, &wire, sink);
    } else {
        self->transactions.garbled |= chunk->from != BP_DEVICE;
        bp_mipick_transactions_lose(&self->transactions);
        bp_begin_unframed(sink, &wire);
        bp_end(sink);
    }
}

static void take_silence(bp_mipick_monitor *self, const bp_chunk *chunk, bp_sink *sink) {
    while (bp_mipick_has_silence(&self->transactions, chunk)) {
        const bp_chunk wire = {.time = chunk->time};
        bp_message *m = bp_begin(sink, &bp_mipick_layer, &wire);
        BP_SAY(m, "no answer came");
        bp_mipick_report_silence(&self->transactions, m);
        bp_end(sink);
    }
}

void bp_mipick_monitor_feed(void *state, const bp_chunk *chunk, bp_sink *sink) {
    bp_mipick_monitor *self = state;
    if (chunk->flags & BP_CHUNK_START) {
        abandon_all(self, chunk, sink);
        start_over(self, self->transactions.tolerance, true);
    }
    if (chunk->flags & BP_CHUNK_GAP) {
        if (chunk->from == BP_UNKNOWN_SIDE)
            abandon_all(self, chunk, sink);
        else
            abandon(self, chunk->from, chunk, sink);
        bp_mipick_transactions_lose(&self->transactions);
    }
    if (chunk->size == 0)
        take_silence(self, chunk, sink);
    else if (chunk->flags & BP_CHUNK_WHOLE)
        take_whole(self, chunk, sink);
    else
        take_bytes(self, chunk, sink);
    if (chunk->flags & BP_CHUNK_END) {
        abandon_all(self, chunk, sink);
        start_over(self, self->transactions.tolerance, false);
    }
}
