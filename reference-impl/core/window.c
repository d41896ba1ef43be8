#include "core/window.h"

#include <string.h>

static void move_to_front(bp_window *window) {
    const size_t size = bp_window_size(window);
    memmove(window->bytes, window->bytes + window->start, size);
    memmove(window->marks, window->marks + window->start, size);
    memmove(window->times, window->times + window->start, size * sizeof window->times[0]);
    window->start = 0;
    window->end = size;
}

size_t bp_window_fill(bp_window *window, const bp_chunk *chunk, size_t offset) {
    const size_t room = BP_WINDOW_BYTES - bp_window_size(window);
    const size_t size = chunk->size - offset < room ? chunk->size - offset : room;
    if (size == 0)
        return 0;
    if (window->start == window->end)
        window->start = window->end = 0;
    else if (window->start >= BP_WINDOW_BYTES)
        move_to_front(window);
    memcpy(window->bytes + window->end, chunk->bytes + offset, size);
    if (chunk->marks)
        memcpy(window->marks + window->end, chunk->marks + offset, size);
    else
        memset(window->marks + window->end, 0, size);
    for (size_t i = 0; i < size; i++)
        window->times[window->end + i] = chunk->time;
    window->end += size;
    window->from = chunk->from;
    window->flags = chunk->flags & (BP_CHUNK_NINTH | BP_CHUNK_UNTIMED);
    return size;
}

bp_chunk bp_window_take(bp_window *window, size_t size) {
    const bp_chunk taken = {.time = bp_window_time(window, size - 1),
                            .bytes = bp_window_bytes(window),
                            .marks = window->marks + window->start,
                            .size = size,
                            .from = window->from,
                            .flags = window->flags};
    window->start += size;
    return taken;
}
