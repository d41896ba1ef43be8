/* The records of our own captures as a source of streams. Each pair of protocol and stream number
 * is a line, which is opened anew at each BP_CHUNK_START: its settings may be others then. */
#ifndef PIPELINE_CARRIERS_STORED_LINE_H
#define PIPELINE_CARRIERS_STORED_LINE_H

#include "pipeline/stream.h"

typedef struct {
    stream *stream;
    bool reframes; /* its records were cut for another protocol */
} stored_line;

/* `plan` has what the user says, which counts more than what the record says. A stored device that
 * has to be left out gives false and the reason; the line is open all the same. */
bool stored_line_open(stored_line *self, stream_plan plan, const bp_record *first, failure *why);

/* A record's chunk, with its packet's time. */
static inline void stored_line_feed(const stored_line *self, bp_chunk *chunk, uint64_t frame) {
    if (self->reframes || chunk->size > BP_MAX_FRAME)
        chunk->flags &= ~(uint32_t)(BP_CHUNK_WHOLE | BP_CHUNK_JUNK);
    stream_feed(self->stream, chunk, frame);
}

/* The protocol that the record names, or NULL if this release has none such for its medium. */
const bp_protocol *stored_protocol(const bp_record *record);

#endif
