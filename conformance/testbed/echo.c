#include "conformance/testbed/echo.h"

#include <string.h>

enum { MOST_UNSEEN = 65536 };

static void forget_sent(echo_filter *filter, size_t size) {
    bp_chunk *sent = &filter->sent.chunk;
    sent->size -= size;
    if (size > 0)
        memmove((void *)sent->bytes, sent->bytes + size, sent->size);
    filter->matched = 0;
}

void echo_note_sent(echo_filter *filter, const bp_chunk *chunk) {
    if (filter->state == ECHO_OFF || filter->sent.chunk.size > MOST_UNSEEN)
        return;
    if (filter->sent.chunk.size == 0)
        filter->first_size = chunk->size;
    scheduled_extend(&filter->sent, &(bp_chunk){.bytes = chunk->bytes, .size = chunk->size});
}

/* What looked like the start of an echo was the start of a reply. */
static bp_chunk release(echo_filter *filter, const bp_chunk *chunk, size_t held) {
    filter->state = ECHO_OFF;
    scheduled_extend(&filter->released,
                     &(bp_chunk){.bytes = filter->sent.chunk.bytes, .size = held});
    scheduled_extend(&filter->released, chunk);
    bp_chunk whole = *chunk;
    whole.bytes = filter->released.chunk.bytes;
    whole.marks = filter->released.chunk.marks;
    whole.size = filter->released.chunk.size;
    return whole;
}

bp_chunk echo_remove(echo_filter *filter, const bp_chunk *chunk) {
    const bp_chunk *sent = &filter->sent.chunk;
    if (filter->state == ECHO_OFF || chunk->size == 0 || sent->size == 0)
        return *chunk;
    const size_t held = filter->matched;
    size_t same = 0;
    while (same < chunk->size && held + same < sent->size &&
           chunk->bytes[same] == sent->bytes[held + same])
        same++;
    filter->matched += same;
    if (filter->state == ECHO_UNKNOWN && filter->matched >= filter->first_size)
        filter->state = ECHO_ON;
    if (filter->state == ECHO_UNKNOWN && same < chunk->size)
        return release(filter, chunk, held);
    if (filter->state == ECHO_ON)
        forget_sent(filter, same < chunk->size ? sent->size : filter->matched);
    bp_chunk rest = *chunk;
    rest.bytes += same;
    rest.marks = chunk->marks ? chunk->marks + same : NULL;
    rest.size -= same;
    return rest;
}

void echo_free(echo_filter *filter) {
    scheduled_free(&filter->sent);
    scheduled_free(&filter->released);
}
