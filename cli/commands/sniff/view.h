/* What `sniff` shows on standard output. It never waits for the reader. */
#ifndef CLI_COMMANDS_SNIFF_VIEW_H
#define CLI_COMMANDS_SNIFF_VIEW_H

#include "cli/commands/sniff/source.h"
#include "cli/commands/sniff/top.h"

typedef struct {
    const selection *chosen;
    printer *printer; /* or NULL */
    top *top;         /* or NULL */
    bp_time next_unfolding;
    uint64_t dropped;
    uint64_t dropped_told;
} view;

/* Returns the BP_WANT_* that it needs. */
uint32_t view_start(view *self, const sniff_plan *plan);
void view_take(view *self, const decoded *seen);

/* Call it several times a second. False once the user has asked to quit. */
bool view_refresh(view *self, const source *from, bp_time now);

void view_finish(view *self);

#endif
