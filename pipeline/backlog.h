/* The second stage: copies of chunks that wait while detection looks ahead. Streams that share a
 * backlog keep their order among each other. */
#ifndef PIPELINE_BACKLOG_H
#define PIPELINE_BACKLOG_H

#include <busproof/base.h>

typedef struct backlog_entry {
    struct backlog_entry *next;
    struct stream *stream;
    const char *limit; /* a constant note in place of a chunk, or NULL */
    uint64_t frame;
    bp_chunk chunk;
    uint8_t bytes[];
} backlog_entry;

/* Zeroed, it is empty. */
typedef struct {
    backlog_entry *oldest;
    backlog_entry *newest;
    size_t bytes;
} backlog;

backlog_entry *backlog_add(backlog *self, struct stream *from, const bp_chunk *chunk,
                           uint64_t frame);

/* The oldest entry, which the caller frees. There must be one. */
backlog_entry *backlog_take(backlog *self);

void backlog_clear(backlog *self);

static inline bool backlog_is_full(const backlog *self) { return self->bytes > 1 << 20; }

#endif
