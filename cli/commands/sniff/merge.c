#include "cli/commands/sniff/merge.h"

static size_t other(size_t side) { return side == CONTROLLER_PORT ? DEVICE_PORT : CONTROLLER_PORT; }

void merge_follow(merge *self, const bp_message *message) {
    if (!(message->flags & BP_MESSAGE_WIRE) || message->layer == &bp_unframed_layer ||
        message->wire.size == 0)
        return;
    const bool asks = message->wire.from == BP_CONTROLLER && (message->flags & BP_MESSAGE_REQUEST);
    self->speaker = asks ? DEVICE_PORT : CONTROLLER_PORT;
    self->follows = true;
}

static void advance(bp_chunk *rest, size_t size) {
    rest->bytes += size;
    rest->marks = rest->marks ? rest->marks + size : NULL;
    rest->size -= size;
    rest->flags &= ~(uint32_t)BP_CHUNK_GAP;
}

/* Until messages tell better, the side that did not speak last was probably first. */
bool merge_take(merge *self, bp_chunk *chunk) {
    const size_t side =
        self->waiting[self->speaker].size > 0 ? self->speaker : other(self->speaker);
    if (self->waiting[side].size == 0)
        return false;
    *chunk = self->waiting[side];
    if (self->follows && self->waiting[other(side)].size > 0)
        chunk->size = 1;
    advance(&self->waiting[side], chunk->size);
    self->latest = chunk->time = chunk->time > self->latest ? chunk->time : self->latest;
    self->speaker = self->follows ? side : other(side);
    return true;
}

/* The speaker is read again at the end, as its bytes may have come between the two reads. */
link_result merge_read(merge *self, listener *listeners, bp_chunk *chunk, failure *why) {
    const size_t order[] = {self->speaker, other(self->speaker), self->speaker};
    for (size_t i = 0; i < BP_COUNT(order); i++) {
        if (self->waiting[order[i]].size > 0)
            continue;
        const link_result result = listener_read(&listeners[order[i]], chunk, why);
        if (result == LINK_FAILED || (result == LINK_CHUNK && chunk->size == 0))
            return result;
        if (result == LINK_CHUNK)
            self->waiting[order[i]] = *chunk;
    }
    return merge_take(self, chunk) ? LINK_CHUNK : LINK_NOTHING;
}
