#include "pipeline/sample.h"

#include "pipeline/sides.h"
#include "support/memory.h"

#include <string.h>

enum { MOST_CHUNKS = 2048, LONGEST_CAN_CHUNK = 128 };

static const struct {
    size_t bytes, chunks;
} limits[] = {[SMALL_SAMPLE] = {512, 128}, [LARGE_SAMPLE] = {4096, MOST_CHUNKS}};

typedef struct sample_part {
    uint32_t microseconds; /* since the chunk before */
    uint16_t size;
    uint8_t from;
    uint8_t flags;
} sample_part;

static void add_bytes(sample *self, const bp_chunk *chunk, size_t size, size_t limit) {
    if (!self->bytes) {
        self->bytes = allocate(2 * limit);
        self->marks = self->bytes + limit;
    }
    memcpy(self->bytes + self->size, chunk->bytes, size);
    if (chunk->marks)
        memcpy(self->marks + self->size, chunk->marks, size);
    self->size += size;
}

bool sample_add(sample *self, const bp_chunk *chunk, sample_scale scale) {
    const size_t limit = limits[scale].bytes, room = limit - self->size;
    const size_t size = chunk->size < room ? chunk->size : room;
    const bp_time pause = chunk->time > self->last_time ? chunk->time - self->last_time : 0;
    self->last_time = chunk->time;
    *APPEND(self->parts, self->count) =
        (sample_part){(uint32_t)bp_earlier(pause / BP_MICROSECOND, UINT32_MAX), (uint16_t)size,
                      (uint8_t)chunk->from, (uint8_t)chunk->flags};
    if (size > 0)
        add_bytes(self, chunk, size, limit);
    /* A CAN frame must not be cut, so the sample is full while one would still fit. */
    return self->count == limits[scale].chunks || limit - self->size < LONGEST_CAN_CHUNK;
}

bp_sample sample_view(const sample *self, bp_line line, bool swapped) {
    static bp_chunk chunks[MOST_CHUNKS];
    bp_time time = 0;
    size_t offset = 0;
    for (size_t i = 0; i < self->count; offset += self->parts[i++].size) {
        const sample_part *part = &self->parts[i];
        time += part->microseconds * BP_MICROSECOND;
        chunks[i] = (bp_chunk){.time = time,
                               .bytes = self->bytes ? self->bytes + offset : NULL,
                               .marks = self->marks ? self->marks + offset : NULL,
                               .size = part->size,
                               .from = swapped ? other_side(part->from) : (bp_side)part->from,
                               .flags = part->flags};
    }
    return (bp_sample){chunks, self->count, line};
}

void sample_clear(sample *self) {
    free(self->parts);
    free(self->bytes);
    *self = (sample){.last_time = self->last_time};
}
