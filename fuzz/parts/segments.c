/* Each byte of a direction's stream equals its position, so what comes out says where it was. */
#include "fuzz/parts/segments.h"

#include "fuzz/parts/target.h"
#include "pipeline/carriers/tcp_reassembly.h"
#include "support/memory.h"

enum { STREAM_BYTES = 256, MOST_SEGMENT_BYTES = 32 };
enum { SEGMENT_FROM_DEVICE = 0x01, SEGMENT_ACKNOWLEDGES = 0x02, SEGMENT_IS_LATE = 0x80 };

typedef struct {
    bool sent[STREAM_BYTES];
    bool given[STREAM_BYTES];
    size_t next;    /* the position that follows the last one given */
    bool may_jump;  /* a GAP has been given since then */
    bool has_gaps;  /* or at any time */
    bool is_missed; /* the peer acknowledged what the capture did not have yet */
} stream;

static void receive(void *context, const bp_chunk *chunk, uint64_t frame) {
    (void)frame;
    stream *self = (stream *)context + (chunk->from == BP_DEVICE);
    if (chunk->flags & BP_CHUNK_GAP)
        self->may_jump = self->has_gaps = true;
    for (size_t i = 0; i < chunk->size; i++) {
        const uint8_t position = chunk->bytes[i];
        DEMAND(self->sent[position] && !self->given[position], "byte %u comes out %s", position,
               self->sent[position] ? "twice" : "unsent");
        DEMAND(position == self->next || self->may_jump || self->is_missed,
               "byte %u comes in the place of %zu, without a gap", position, self->next);
        self->given[position] = true;
        self->next = position + 1U;
        self->may_jump = false;
    }
}

static size_t count_from_start(const bool *positions) {
    size_t count = 0;
    while (count < STREAM_BYTES && positions[count])
        count++;
    return count;
}

static void demand_all_or_a_gap(const stream *self, bool was_late) {
    const size_t whole = count_from_start(self->sent);
    const bool has_hole = memchr(self->sent + whole, true, STREAM_BYTES - whole) != NULL;
    DEMAND(self->has_gaps || memcmp(self->sent, self->given, STREAM_BYTES) == 0,
           "bytes are dropped without a gap");
    DEMAND(!self->has_gaps || has_hole || self->is_missed || was_late,
           "a gap is given where nothing is missing");
}

static void send_segment(tcp_reassembly *order, tcp_segment segment, uint32_t first,
                         bp_reader *in) {
    stream *streams = order->context, *own = &streams[segment.from == BP_DEVICE];
    stream *peer = &streams[segment.from != BP_DEVICE];
    const size_t position = bp_read_u8(in), wanted = bp_read_u8(in) % MOST_SEGMENT_BYTES;
    const size_t acknowledged = bp_read_u8(in);
    segment.size = wanted < STREAM_BYTES - position ? wanted : STREAM_BYTES - position;
    uint8_t *bytes = segment.size > 0 ? allocate(segment.size) : NULL;
    for (size_t i = 0; i < segment.size; i++) {
        bytes[i] = (uint8_t)(position + i);
        own->sent[position + i] = true;
    }
    segment.bytes = bytes;
    segment.sequence = first + (uint32_t)position;
    segment.acknowledged = first + (uint32_t)acknowledged;
    peer->is_missed |= (segment.flags & TCP_ACK) && acknowledged > count_from_start(peer->sent);
    tcp_reassembly_add(order, &segment);
    free(bytes);
}

void try_segments(bp_reader in) {
    stream streams[2] = {0};
    tcp_reassembly order = {.receive = receive, .context = streams};
    const uint32_t first = bp_read_be(&in, 4);
    tcp_segment segment = {.from = BP_CONTROLLER, .flags = TCP_SYN, .sequence = first - 1};
    tcp_reassembly_add(&order, &segment);
    segment.from = BP_DEVICE;
    segment.flags |= TCP_ACK;
    segment.acknowledged = first;
    tcp_reassembly_add(&order, &segment);
    while (bp_remaining(&in) > 0) {
        const uint8_t choices = bp_read_u8(&in);
        segment.from = choices & SEGMENT_FROM_DEVICE ? BP_DEVICE : BP_CONTROLLER;
        segment.flags = choices & SEGMENT_ACKNOWLEDGES ? TCP_ACK : 0;
        segment.time += choices & SEGMENT_IS_LATE ? 60 * BP_SECOND : 0;
        segment.frame++;
        send_segment(&order, segment, first, &in);
    }
    tcp_reassembly_flush(&order);
    for (size_t i = 0; i < BP_COUNT(streams); i++)
        demand_all_or_a_gap(&streams[i], segment.time > 0);
}
