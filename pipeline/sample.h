/* The latest chunks of a stream whose protocol is in doubt. */
#ifndef PIPELINE_SAMPLE_H
#define PIPELINE_SAMPLE_H

#include <busproof/protocol.h>

typedef enum { SMALL_SAMPLE, LARGE_SAMPLE } sample_scale; /* 512 bytes, or 4 KiB */

/* Zeroed, it is empty. It takes memory as it grows, since thousands of connections may be
 * undecided. */
typedef struct {
    struct sample_part *parts;
    uint8_t *bytes;
    uint8_t *marks;
    size_t count; /* of chunks */
    size_t size;
    bp_time last_time;
} sample;

/* Returns whether the sample is full, and must be cleared before it takes more. */
bool sample_add(sample *self, const bp_chunk *chunk, sample_scale scale);

/* Valid until the next call, for any sample. */
bp_sample sample_view(const sample *self, bp_line line, bool swapped);

void sample_clear(sample *self);

#endif
