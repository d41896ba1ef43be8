/* A queue before a descriptor whose reader may be slow, so that writing never waits. */
#ifndef LINK_CONSOLE_SPOOL_H
#define LINK_CONSOLE_SPOOL_H

#include <busproof/base.h>
#include <poll.h>

typedef struct {
    int descriptor;
    bool shared; /* it blocks, and other processes rely on that */
    int error;   /* errno of the first failed write; all later bytes are discarded */
    char *bytes;
    size_t start;
    size_t end;
    size_t capacity;
} spool;

/* Queues without a limit: the caller watches spool_size. */
void spool_add(spool *queue, const char *bytes, size_t size);

static inline size_t spool_size(const spool *queue) { return queue->end - queue->start; }

/* Writes what the descriptor takes now. */
void spool_push(spool *queue);

/* What to wait for before the next push. */
struct pollfd spool_watch(const spool *queue);

/* Frees the queue, and returns the number of lines that were still in it. */
size_t spool_discard(spool *queue);

#endif
