/* Chunks that wait for their time, in a fault injector or on the virtual link. */
#ifndef CONFORMANCE_TESTBED_SCHEDULE_H
#define CONFORMANCE_TESTBED_SCHEDULE_H

#include <busproof/base.h>

/* It owns the chunk's bytes and marks. `tag` is the user's. */
typedef struct {
    bp_chunk chunk;
    uint32_t tag;
} scheduled;

typedef struct {
    scheduled *items;
    size_t first;
    size_t count; /* including those before `first` */
} schedule;

/* Copies the chunk. Chunks of the same time keep their order. */
void schedule_add(schedule *s, const bp_chunk *chunk, uint32_t tag);

/* The earliest chunk, or NULL; its time, or BP_NEVER. */
const scheduled *schedule_peek(const schedule *s);
bp_time schedule_deadline(const schedule *s);

static inline size_t schedule_size(const schedule *s) { return s->count - s->first; }

/* Removes the chunk that is `index` places from the front; free it with scheduled_free. */
scheduled schedule_take(schedule *s, size_t index);
void scheduled_free(const scheduled *item);

/* Appends another chunk's bytes and marks. */
void scheduled_extend(scheduled *item, const bp_chunk *more);
void schedule_clear(schedule *s);

#endif
