#include "conformance/testbed/schedule.h"

#include "support/memory.h"

#include <string.h>

void schedule_add(schedule *s, const bp_chunk *chunk, uint32_t tag) {
    scheduled added = {*chunk, tag};
    added.chunk.bytes = copy_bytes(chunk->bytes, chunk->size);
    added.chunk.marks = chunk->marks ? copy_bytes(chunk->marks, chunk->size) : NULL;
    if (s->first > s->count / 2) {
        memmove(s->items, s->items + s->first, schedule_size(s) * sizeof *s->items);
        s->count -= s->first;
        s->first = 0;
        s->items = reallocate(s->items, 2 * s->count + 1, sizeof *s->items);
    }
    scheduled *place = APPEND(s->items, s->count);
    for (; place > s->items + s->first && place[-1].chunk.time > chunk->time; place--)
        place[0] = place[-1];
    *place = added;
}

const scheduled *schedule_peek(const schedule *s) {
    return s->first < s->count ? &s->items[s->first] : NULL;
}

bp_time schedule_deadline(const schedule *s) {
    return s->first < s->count ? s->items[s->first].chunk.time : BP_NEVER;
}

scheduled schedule_take(schedule *s, size_t index) {
    scheduled *front = &s->items[s->first++];
    const scheduled taken = front[index];
    memmove(front + 1, front, index * sizeof *front);
    return taken;
}

void scheduled_free(const scheduled *item) {
    free((void *)item->chunk.bytes);
    free((void *)item->chunk.marks);
}

static const uint8_t *joined(const uint8_t *a, size_t a_size, const uint8_t *b, size_t b_size) {
    uint8_t *both = allocate(a_size + b_size + 1);
    if (a)
        memcpy(both, a, a_size);
    if (b)
        memcpy(both + a_size, b, b_size);
    free((void *)a);
    return both;
}

void scheduled_extend(scheduled *item, const bp_chunk *more) {
    bp_chunk *chunk = &item->chunk;
    chunk->bytes = joined(chunk->bytes, chunk->size, more->bytes, more->size);
    if (chunk->marks || more->marks)
        chunk->marks = joined(chunk->marks, chunk->size, more->marks, more->size);
    chunk->size += more->size;
}

void schedule_clear(schedule *s) {
    for (size_t i = s->first; i < s->count; i++)
        scheduled_free(&s->items[i]);
    free(s->items);
    *s = (schedule){0};
}
