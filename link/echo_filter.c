#include "link/echo_filter.h"

#include "support/failure.h"
#include "support/memory.h"

#include <busproof/protocol.h>
#include <string.h>

enum { MOST_UNSEEN = 65536, SUSPICIOUS_REPEATS = 10 };

static void remember(echo_filter *self, const bp_chunk *frame) {
    if (self->size + frame->size > self->capacity) {
        self->capacity = 2 * (self->size + frame->size);
        self->sent = reallocate(self->sent, self->capacity, 1);
    }
    if (self->size == 0)
        self->first_size = frame->size;
    memcpy(self->sent + self->size, frame->bytes, frame->size);
    self->size += frame->size;
}

static void forget(echo_filter *self, size_t size) {
    self->size -= size;
    memmove(self->sent, self->sent + size, self->size);
    self->matched = 0;
}

void echo_filter_sent(echo_filter *self, const bp_chunk *frame) {
    if (frame->size == 0)
        return;
    switch (self->mode) {
    case ECHO_AUTO:
    case ECHO_ON:
        if (self->size <= MOST_UNSEEN)
            remember(self, frame);
        break;
    case ECHO_COUNT:
        self->size += frame->size;
        break;
    case ECHO_WARN:
        if (frame->size <= BP_MAX_FRAME) {
            self->size = self->matched = 0;
            remember(self, frame);
        }
        break;
    case ECHO_OFF:
        break;
    }
}

/* Returns how many of the chunk's first bytes continue what was sent. */
static size_t match(echo_filter *self, const bp_chunk *chunk) {
    size_t same = 0;
    for (; same < chunk->size && self->matched < self->size; same++, self->matched++)
        if (chunk->bytes[same] != self->sent[self->matched])
            break;
    return same;
}

static bp_chunk without_first(const bp_chunk *chunk, size_t size) {
    bp_chunk rest = *chunk;
    rest.bytes += size;
    rest.marks = chunk->marks ? chunk->marks + size : NULL;
    rest.size -= size;
    return rest;
}

/* What looked like the start of an echo was the start of a reply. */
static bp_chunk release(echo_filter *self, const bp_chunk *chunk, size_t held) {
    bp_chunk whole = *chunk;
    whole.size += held;
    whole.bytes = self->released = allocate(2 * whole.size);
    memcpy(self->released, self->sent, held);
    memcpy(self->released + held, chunk->bytes, chunk->size);
    if (chunk->marks) {
        whole.marks = self->released + whole.size;
        memcpy(self->released + whole.size + held, chunk->marks, chunk->size);
    }
    return whole;
}

static bp_chunk remove_matching(echo_filter *self, const bp_chunk *chunk) {
    const size_t held = self->matched;
    const size_t same = match(self, chunk);
    const bool has_more = same < chunk->size;
    if (self->mode == ECHO_AUTO && self->matched >= self->first_size)
        self->mode = ECHO_ON;
    if (self->mode == ECHO_AUTO && has_more) {
        self->mode = ECHO_OFF;
        return release(self, chunk, held);
    }
    if (self->mode == ECHO_ON)
        forget(self, has_more ? self->size : self->matched);
    return without_first(chunk, same);
}

static bp_chunk remove_counted(echo_filter *self, const bp_chunk *chunk) {
    const size_t size = self->size < chunk->size ? self->size : chunk->size;
    self->size -= size;
    return without_first(chunk, size);
}

static void count_repeats(echo_filter *self, const bp_chunk *chunk) {
    const size_t same = match(self, chunk);
    const bool came_back = self->matched == self->size;
    if (!came_back && same == chunk->size)
        return;
    self->size = self->matched = 0;
    self->repeats = came_back ? self->repeats + 1 : 0;
    if (self->repeats < SUSPICIOUS_REPEATS)
        return;
    log_message("the last %d frames that we sent all came back; if the adapter hears itself, "
                "pass --echo",
                SUSPICIOUS_REPEATS);
    self->mode = ECHO_OFF;
}

bp_chunk echo_filter_remove(echo_filter *self, const bp_chunk *chunk) {
    if (chunk->size == 0 || self->size == 0)
        return *chunk;
    switch (self->mode) {
    case ECHO_AUTO:
    case ECHO_ON:
        return remove_matching(self, chunk);
    case ECHO_COUNT:
        return remove_counted(self, chunk);
    case ECHO_WARN:
        count_repeats(self, chunk);
        break;
    case ECHO_OFF:
        break;
    }
    return *chunk;
}

void echo_filter_free(echo_filter *self) {
    free(self->sent);
    free(self->released);
    *self = (echo_filter){0};
}
