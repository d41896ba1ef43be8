#include "dissectors/feeding.h"

#include "core/report.h"

#include <string.h>

enum { BACKLOG_CHUNKS = 32, BACKLOG_BYTES = 2048 };

typedef struct backlog {
    size_t count, bytes;
    bp_chunk *chunks;
    uint32_t *frames;
} backlog;

typedef struct {
    decoder *decoder; /* or NULL */
    const reading *packet;
} feeding;

reading reading_of(tvbuff_t *payload, packet_info *pinfo) {
    const guint size = tvb_captured_length(payload);
    return (reading){pinfo, NULL, size > 0 ? tvb_get_ptr(payload, 0, (gint)size) : NULL, size};
}

bp_time time_of(const packet_info *pinfo) {
    const bp_time seconds = CLAMP(pinfo->abs_ts.secs, 0, BP_TIME_MAX / BP_SECOND - 1);
    return seconds * BP_SECOND + CLAMP(pinfo->abs_ts.nsecs, 0, BP_SECOND - 1);
}

/* A wire message is the first of the held bytes, and those usually end where the payload does. */
static int32_t place_on_wire(decoder *self, const bp_chunk *wire, const reading *packet) {
    size_t *held = &self->held[self->directed ? wire->from : BP_UNKNOWN_SIDE];
    const size_t from_end = *held;
    *held -= MIN(*held, wire->size);
    if (from_end > packet->size || wire->size > from_end)
        return ELSEWHERE;
    const size_t offset = packet->size - from_end;
    return memcmp(packet->payload + offset, wire->bytes, wire->size) == 0 ? (int32_t)offset
                                                                          : ELSEWHERE;
}

static int32_t place_anywhere(const bp_chunk *wire, const reading *packet) {
    const uint8_t *found = packet->size >= wire->size && packet->size <= BP_MAX_FRAME
                               ? memmem(packet->payload, packet->size, wire->bytes, wire->size)
                               : NULL;
    return found ? (int32_t)(found - packet->payload) : ELSEWHERE;
}

static void receive(void *context, const bp_message *message) {
    const feeding *now = context;
    int32_t offset = 0;
    if (message->wire.size > 0)
        offset = now->decoder && (message->flags & BP_MESSAGE_WIRE)
                     ? place_on_wire(now->decoder, &message->wire, now->packet)
                     : place_anywhere(&message->wire, now->packet);
    result_keep(now->packet->result, message, offset, now->packet->pinfo->num);
}

static bp_sink *sink_for(feeding *now, uint32_t frame) {
    static bp_sink sink;
    bp_sink_init(&sink, BP_WANT_ALL, receive, now);
    sink.frame = frame;
    return &sink;
}

void keep_unframed(const bp_chunk *chunk, const reading *packet) {
    feeding now = {NULL, packet};
    bp_sink *sink = sink_for(&now, packet->pinfo->num);
    bp_begin_unframed(sink, chunk);
    bp_end(sink);
}

static void drop_backlog(decoder *self) {
    backlog *waiting = self->backlog;
    if (!waiting)
        return;
    for (size_t i = 0; i < waiting->count; i++)
        wmem_free(wmem_file_scope(), (void *)waiting->chunks[i].bytes);
    wmem_free(wmem_file_scope(), waiting->chunks);
    wmem_free(wmem_file_scope(), waiting->frames);
    wmem_free(wmem_file_scope(), waiting);
    self->backlog = NULL;
}

static bool hold(decoder *self, const bp_chunk *chunk, uint32_t frame) {
    wmem_allocator_t *scope = wmem_file_scope();
    const bool full = self->backlog && (self->backlog->count == BACKLOG_CHUNKS ||
                                        self->backlog->bytes >= BACKLOG_BYTES);
    if (full)
        drop_backlog(self);
    if (!self->backlog)
        self->backlog = wmem_new0(scope, backlog);
    backlog *waiting = self->backlog;
    const size_t last = waiting->count++;
    waiting->chunks = wmem_realloc(scope, waiting->chunks, waiting->count * sizeof(bp_chunk));
    waiting->frames = wmem_realloc(scope, waiting->frames, waiting->count * sizeof(uint32_t));
    waiting->chunks[last] = *chunk;
    waiting->chunks[last].bytes = wmem_memdup(scope, chunk->bytes, chunk->size);
    waiting->chunks[last].marks = NULL;
    waiting->frames[last] = frame;
    waiting->bytes += chunk->size;
    return !full;
}

bool decoder_feed(decoder *self, const bp_chunk *chunk, uint32_t frame, const reading *packet) {
    if (!self->monitor)
        return hold(self, chunk, frame);
    if (chunk->size > 0) {
        self->directed = chunk->from != BP_UNKNOWN_SIDE;
        packet->result->held_by = self->protocol;
    }
    self->held[chunk->from] += chunk->size;
    feeding now = {self, packet};
    self->protocol->monitor_feed(self->monitor, chunk, sink_for(&now, frame));
    return true;
}

void decoder_start(decoder *self, const bp_protocol *protocol, const bp_monitor_config *config,
                   const reading *packet) {
    self->protocol = protocol;
    memset(self->held, 0, sizeof self->held);
    self->monitor = wmem_alloc(wmem_file_scope(), protocol->monitor_size);
    protocol->monitor_init(self->monitor, config);
    const backlog *waiting = self->backlog;
    for (size_t i = 0; waiting && i < waiting->count; i++)
        decoder_feed(self, &waiting->chunks[i], waiting->frames[i], packet);
    drop_backlog(self);
}

static bool is_enabled(const bp_protocol *protocol) {
    const int id = entry_of_layer(protocol->layers[0])->protocol;
    return proto_is_protocol_enabled(find_protocol_by_id(id));
}

bp_detection decoder_detect(const decoder *self, bp_medium medium) {
    if (!self->backlog || self->backlog->bytes == 0)
        return (bp_detection){0};
    const bp_sample sample = {.chunks = self->backlog->chunks, .count = self->backlog->count};
    const bp_detection found = bp_detect(&sample, medium);
    return found.best && is_enabled(found.best) ? found : (bp_detection){0};
}

void decoder_swap_sides(decoder *self) {
    for (size_t i = 0; self->backlog && i < self->backlog->count; i++)
        self->backlog->chunks[i].from = other_side(self->backlog->chunks[i].from);
}

void decoder_release(decoder *self) {
    drop_backlog(self);
    wmem_free(wmem_file_scope(), self->monitor);
    self->monitor = NULL;
}
