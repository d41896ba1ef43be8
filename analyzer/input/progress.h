/* A progress bar on stderr. It appears only once the work has taken a while. */
#ifndef ANALYZER_INPUT_PROGRESS_H
#define ANALYZER_INPUT_PROGRESS_H

#include <busproof/base.h>

/* Zeroed, it never shows. */
typedef struct {
    uint64_t total;
    uint64_t done;
    bp_time next_drawing;
    bool is_shown;
} progress;

void progress_advance(progress *bar, size_t amount);
void progress_erase(progress *bar);

#endif
