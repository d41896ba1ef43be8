#include "pipeline/backlog.h"

#include "support/memory.h"

#include <string.h>

static size_t cost(const bp_chunk *chunk) { return sizeof(backlog_entry) + 2 * chunk->size; }

backlog_entry *backlog_add(backlog *self, struct stream *from, const bp_chunk *chunk,
                           uint64_t frame) {
    backlog_entry *entry = allocate(cost(chunk));
    *entry = (backlog_entry){.stream = from, .frame = frame, .chunk = *chunk};
    if (chunk->size > 0)
        entry->chunk.bytes = memcpy(entry->bytes, chunk->bytes, chunk->size);
    if (chunk->marks)
        entry->chunk.marks = memcpy(entry->bytes + chunk->size, chunk->marks, chunk->size);
    *(self->oldest ? &self->newest->next : &self->oldest) = entry;
    self->newest = entry;
    self->bytes += cost(chunk);
    return entry;
}

backlog_entry *backlog_take(backlog *self) {
    backlog_entry *entry = self->oldest;
    self->oldest = entry->next;
    self->bytes -= cost(&entry->chunk);
    return entry;
}

void backlog_clear(backlog *self) {
    while (self->oldest)
        free(backlog_take(self));
}
