/* Frames the two byte streams of a connection. Messages have no check and no delimiter, so a
 * stream that is joined in the middle is searched for a message of a documented shape. */
#include "mipick/monitor/monitor.h"

#include "mipick/monitor/layer.h"
#include "mipick/monitor/probe.h"
#include "mipick/monitor/transactions.h"

enum { HELD_BYTES = 96, CONVINCING_LENGTH = 5, TCP_PORT = 10001 };

typedef enum {
    SEARCHING, /* for a message's start */
    TENTATIVE, /* the last message may have been a piece of another */
    IN_STEP,
} stream_state;

typedef struct {
    stream_state state;
    bool searched; /* bytes were passed over since the stream was last in step */
    bool blamed;   /* for those, the sender has had its finding */
    uint8_t last_code;
    uint8_t junk; /* held bytes that start no message */
    uint8_t size;
    uint8_t bytes[HELD_BYTES];
} stream;

typedef struct {
    stream streams[3]; /* by bp_side */
    bp_mipick_transactions transactions;
} monitor;

static void start_over(monitor *self, bp_time tolerance, bool from_start) {
    for (size_t i = 0; i < BP_COUNT(self->streams); i++)
        self->streams[i] = (stream){.state = from_start ? IN_STEP : SEARCHING};
    bp_mipick_transactions_init(&self->transactions, tolerance, from_start);
}

static void monitor_init(void *state, const bp_monitor_config *config) {
    start_over(state, config->tolerance, false);
}

/* For a log that does not say who sent what. */
static bp_side guess_sender(const bp_mipick_transactions *t, const bp_mipick_message *message) {
    const bool fits_command = bp_mipick_has_documented_shape(BP_CONTROLLER, message);
    if (fits_command != bp_mipick_has_documented_shape(BP_DEVICE, message))
        return fits_command ? BP_CONTROLLER : BP_DEVICE;
    return message->data[0] == MIPICK_EVENT || bp_mipick_is_awaited(t, message) ? BP_DEVICE
                                                                                : BP_CONTROLLER;
}

static bp_chunk piece_of(const bp_chunk *chunk, const uint8_t *bytes, size_t size) {
    return (bp_chunk){.time = chunk->time,
                      .bytes = bytes,
                      .size = size,
                      .from = chunk->from,
                      .flags = chunk->flags & BP_CHUNK_UNTIMED};
}

static void emit_message(monitor *self, bp_chunk *wire, const bp_mipick_message *message,
                         bool doubtful, bp_sink *sink) {
    if (wire->from == BP_UNKNOWN_SIDE) {
        wire->from = guess_sender(&self->transactions, message);
        doubtful |= !bp_mipick_has_documented_shape(wire->from, message);
    }
    /* A reply may lie in bytes of the other stream that are still undecided, or in this message.
     */
    const stream *replies = &self->streams[BP_DEVICE];
    const bool may_hide_reply =
        wire->from == BP_DEVICE ? doubtful : replies->state != IN_STEP && replies->size > 0;
    if (may_hide_reply)
        bp_mipick_transactions_lose(&self->transactions);
    bp_message *m = bp_begin(sink, &bp_mipick_layer, wire);
    if (!doubtful)
        bp_exercise(m, RULE(LENGTH));
    bp_mipick_transactions_take(&self->transactions, m, message, doubtful);
    bp_end(sink);
}

static void emit_bad_length(monitor *self, const bp_chunk *wire, bp_sink *sink) {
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

static void drop_held(stream *s, size_t size) {
    memmove(s->bytes, s->bytes + size, s->size - size);
    s->size = (uint8_t)(s->size - size);
}

static void emit_junk(monitor *self, stream *s, const bp_chunk *chunk, const char *why,
                      bp_sink *sink) {
    if (s->junk == 0)
        return;
    const bp_chunk wire = piece_of(chunk, s->bytes, s->junk);
    bp_message *m = bp_begin_unframed(sink, &wire);
    if (!s->blamed)
        bp_find(m, bp_remark(BP_CAPTURE_CUT), "%s", why);
    bp_end(sink);
    bp_mipick_transactions_lose(&self->transactions);
    drop_held(s, s->junk);
    s->junk = 0;
}

static const char START_MISSING[] = "the start of this message is not in the capture";

typedef enum { NO, YES, UNDECIDED } answer;

/* Whether a message starts after the junk. An undocumented one counts at the very start, as the
 * answer to an open command, or when the next one is like it. */
static answer starts_message(const monitor *self, const stream *s, bp_side from) {
    bp_reader reader = bp_reader_of(s->bytes + s->junk, (size_t)(s->size - s->junk));
    const size_t held = reader.size;
    bp_mipick_message message;
    const bp_mipick_result result = bp_mipick_decode(&reader, &message);
    if (result == MIPICK_BAD_LENGTH ||
        (message.address >= MIPICK_ADDRESSES && message.address != MIPICK_EVERYONE))
        return NO;
    if (held <= MIPICK_HEADER)
        return UNDECIDED;
    const answer once_whole = result == MIPICK_WHOLE ? YES : UNDECIDED;
    if (bp_mipick_has_documented_shape(from, &message) ||
        (from != BP_CONTROLLER && bp_mipick_is_awaited(&self->transactions, &message)))
        return once_whole;
    if (message.data[0] <= MIPICK_VERSION || message.data[0] == MIPICK_R225 || from == BP_DEVICE)
        return NO;
    if (!s->searched)
        return once_whole;
    if (bp_remaining(&reader) <= MIPICK_HEADER)
        return UNDECIDED;
    return bp_peek(&reader, 1) == message.length && bp_peek(&reader, 2) == message.data[0] ? YES
                                                                                           : NO;
}

static bool search(monitor *self, stream *s, const bp_chunk *chunk, bp_sink *sink) {
    answer found = NO;
    while (s->junk < s->size && (found = starts_message(self, s, chunk->from)) == NO) {
        s->junk++;
        s->searched = true;
        s->state = SEARCHING;
    }
    if (found == YES || s->junk >= HELD_BYTES / 2)
        emit_junk(self, s, chunk, START_MISSING, sink);
    return found == YES;
}

/* A few bytes are too little to tell a message from the tail of another, and one that is found
 * late would be judged out of order. */
static bool is_convincing(const monitor *self, const stream *s, bp_side from,
                          const bp_mipick_message *message) {
    if (bp_mipick_size(message) != s->size)
        return false;
    if (from != BP_CONTROLLER && bp_mipick_is_awaited(&self->transactions, message))
        return true;
    /* Display 1's confirmations, 01 01 49, read as 49 01 01 from their last byte, for ever. */
    if (from == BP_DEVICE && message->length == 1 && message->data[0] == 1)
        return false;
    if (bp_mipick_has_documented_shape(from, message))
        return s->state == TENTATIVE || message->length >= CONVINCING_LENGTH;
    return s->state == TENTATIVE && message->data[0] == s->last_code;
}

/* Takes one message off the held bytes. False if it needs more. */
static bool step(monitor *self, stream *s, const bp_chunk *chunk, bp_sink *sink) {
    if (s->state != IN_STEP && !search(self, s, chunk, sink))
        return false;
    bp_reader reader = bp_reader_of(s->bytes, s->size);
    bp_mipick_message message;
    const bp_mipick_result result = bp_mipick_decode(&reader, &message);
    if (result == MIPICK_TRUNCATED)
        return false;
    bp_chunk wire = piece_of(chunk, s->bytes, reader.offset);
    if (result == MIPICK_BAD_LENGTH) {
        s->state = SEARCHING;
        s->searched = s->blamed = true;
        emit_bad_length(self, &wire, sink);
    } else {
        const bool in_step = s->state == IN_STEP || is_convincing(self, s, chunk->from, &message);
        s->state = in_step ? IN_STEP : TENTATIVE;
        s->searched &= !in_step;
        s->blamed &= !in_step;
        s->last_code = message.data[0];
        emit_message(self, &wire, &message, !in_step, sink);
    }
    drop_held(s, wire.size);
    return true;
}

static void take_bytes(monitor *self, const bp_chunk *chunk, bp_sink *sink) {
    stream *s = &self->streams[chunk->from];
    bp_reader input = bp_reader_of(chunk->bytes, chunk->size);
    while (bp_remaining(&input) > 0) {
        bp_reader ahead = input;
        bp_mipick_message message;
        if (s->state == IN_STEP && s->size == 0 &&
            bp_mipick_decode(&ahead, &message) == MIPICK_WHOLE) {
            const size_t size = bp_mipick_size(&message);
            bp_chunk wire = piece_of(chunk, bp_read_bytes(&input, size), size);
            emit_message(self, &wire, &message, false, sink);
            continue;
        }
        s->bytes[s->size++] = bp_read_u8(&input);
        while (s->size > 0 && step(self, s, chunk, sink)) {
        }
    }
    emit_junk(self, s, chunk, START_MISSING, sink);
}

/* Gives up a stream's held bytes, and with them its place. */
static void abandon(monitor *self, bp_side from, const bp_chunk *moment, bp_sink *sink) {
    stream *s = &self->streams[from];
    bp_chunk wire = *moment;
    wire.from = from;
    s->junk = s->size;
    emit_junk(self, s, &wire, "the rest of this message is not in the capture", sink);
    *s = (stream){.state = SEARCHING};
}

static void abandon_all(monitor *self, const bp_chunk *moment, bp_sink *sink) {
    abandon(self, BP_CONTROLLER, moment, sink);
    abandon(self, BP_DEVICE, moment, sink);
    abandon(self, BP_UNKNOWN_SIDE, moment, sink);
}

/* A stored message is taken as its writer framed it. */
static void take_whole(monitor *self, const bp_chunk *chunk, bp_sink *sink) {
    bp_reader reader = bp_reader_of(chunk->bytes, chunk->size);
    bp_mipick_message message;
    const bp_mipick_result result = bp_mipick_decode(&reader, &message);
    bp_chunk wire = piece_of(chunk, chunk->bytes, chunk->size);
    const bool is_frame = !(chunk->flags & BP_CHUNK_JUNK) && bp_remaining(&reader) == 0;
    if (self->streams[chunk->from].size > 0)
        abandon(self, chunk->from, chunk, sink);
    if (is_frame && result == MIPICK_WHOLE) {
        emit_message(self, &wire, &message, false, sink);
    } else if (is_frame && result == MIPICK_BAD_LENGTH) {
        emit_bad_length(self, &wire, sink);
    } else {
        self->transactions.garbled |= chunk->from != BP_DEVICE;
        bp_mipick_transactions_lose(&self->transactions);
        bp_begin_unframed(sink, &wire);
        bp_end(sink);
    }
}

static void take_silence(monitor *self, const bp_chunk *chunk, bp_sink *sink) {
    while (bp_mipick_has_silence(&self->transactions, chunk)) {
        const bp_chunk wire = {.time = chunk->time};
        bp_message *m = bp_begin(sink, &bp_mipick_layer, &wire);
        BP_SAY(m, "no answer came");
        bp_mipick_report_silence(&self->transactions, m);
        bp_end(sink);
    }
}

static void monitor_feed(void *state, const bp_chunk *chunk, bp_sink *sink) {
    monitor *self = state;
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

static size_t measure(const uint8_t *bytes, size_t size) {
    const bp_reader reader = bp_reader_of(bytes, size);
    const uint8_t length = bp_peek(&reader, 1);
    if (size < MIPICK_HEADER)
        return 0;
    return length == 0 || length > MIPICK_MAX_DATA ? 1 : MIPICK_HEADER + (size_t)length;
}

static void seal(uint8_t *frame, size_t size) {
    if (size >= MIPICK_HEADER)
        frame[1] = (uint8_t)(size - MIPICK_HEADER);
}

/* The documented commands only change what is shown. Any other may do anything. */
static uint32_t effects(const uint8_t *bytes, size_t size) {
    bp_mipick_assembler assembler = {0};
    bp_mipick_message message;
    for (size_t i = 0; i < size; i++)
        if (bp_mipick_assemble(&assembler, bytes[i], &message) &&
            bp_mipick_usual_length(BP_CONTROLLER, &message) == 0)
            return BP_ANY_EFFECT;
    return 0;
}

const bp_protocol bp_mipick_protocol = {
    .name = "mipick",
    .title = "microSYST mipick on TCP",
    .medium = BP_TCP,
    .tcp_port = TCP_PORT,
    .layers = (const bp_layer *const[]){&bp_mipick_layer, NULL},
    .monitor_size = sizeof(monitor),
    .monitor_init = monitor_init,
    .monitor_feed = monitor_feed,
    .recognise = bp_mipick_probe,
    .measure = measure,
    .seal = seal,
    .effects = effects,
};
