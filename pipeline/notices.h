/* Lines about a run as a whole, such as that two protocols fit. Only the first 20 are given. */
#ifndef PIPELINE_NOTICES_H
#define PIPELINE_NOTICES_H

#include <busproof/base.h>

typedef struct {
    void (*receive)(void *context, const char *text); /* NULL: they go to stderr */
    void *context;
    size_t count;
} notices;

void notice(notices *self, const char *format, ...) BP_PRINTF(2, 3);

#endif
