#include "link/console/spool.h"

#include "support/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static void make_room(spool *queue, size_t size) {
    const size_t held = spool_size(queue);
    if (held > 0)
        memmove(queue->bytes, queue->bytes + queue->start, held);
    queue->start = 0;
    queue->end = held;
    if (2 * (held + size) > queue->capacity) {
        queue->bytes = reallocate(queue->bytes, held + size, 2);
        queue->capacity = 2 * (held + size);
    }
}

void spool_add(spool *queue, const char *bytes, size_t size) {
    if (size == 0 || queue->error != 0)
        return;
    if (size > queue->capacity - queue->end)
        make_room(queue, size);
    memcpy(queue->bytes + queue->end, bytes, size);
    queue->end += size;
}

static void write_some(spool *queue) {
    while (spool_size(queue) > 0) {
        const ssize_t written =
            write(queue->descriptor, queue->bytes + queue->start, spool_size(queue));
        if (written < 0 && errno != EAGAIN && errno != EINTR) {
            queue->error = errno;
            break;
        }
        if (written <= 0)
            return;
        queue->start += (size_t)written;
    }
    queue->start = queue->end = 0;
}

void spool_push(spool *queue) {
    const int flags =
        queue->shared && spool_size(queue) > 0 ? fcntl(queue->descriptor, F_GETFL) : -1;
    if (flags >= 0)
        (void)fcntl(queue->descriptor, F_SETFL, flags | O_NONBLOCK);
    write_some(queue);
    if (flags >= 0)
        (void)fcntl(queue->descriptor, F_SETFL, flags);
}

struct pollfd spool_watch(const spool *queue) {
    return (struct pollfd){.fd = spool_size(queue) > 0 ? queue->descriptor : -1, .events = POLLOUT};
}

size_t spool_discard(spool *queue) {
    size_t lines = 0;
    for (size_t i = queue->start; i < queue->end; i++)
        lines += queue->bytes[i] == '\n';
    free(queue->bytes);
    queue->bytes = NULL;
    queue->start = queue->end = queue->capacity = 0;
    return lines;
}
