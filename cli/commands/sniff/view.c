#include "cli/commands/sniff/view.h"

#include "analyzer/stats/statistics.h"
#include "link/console/console.h"

#define UNFOLDING (2 * BP_SECOND)

uint32_t view_start(view *self, const sniff_plan *plan) {
    *self = (view){.chosen = &plan->options.chosen};
    if (plan->view == VIEW_TOP)
        self->top = top_start(plan->options.style);
    if (plan->view == VIEW_MESSAGES)
        self->printer = printer_start(console_output(), plan->options.style);
    if (self->printer)
        return printer_wants(plan->options.style);
    return self->top ? STATISTICS_WANTS : 0;
}

void view_take(view *self, const decoded *seen) {
    if (!selection_takes(self->chosen, seen))
        return;
    if (self->top)
        top_take(self->top, seen);
    else if (self->printer && console_has_room())
        printer_take(self->printer, seen);
    else if (self->printer)
        self->dropped++;
}

static void log_dropped(view *self) {
    if (self->dropped > self->dropped_told)
        log_message(
            "stdout was too slow: %llu lines dropped in all; a capture (-w) lacks none of them",
            (unsigned long long)self->dropped);
    self->dropped_told = self->dropped;
}

bool view_refresh(view *self, const source *from, bp_time now) {
    if (self->top)
        return top_refresh(self->top, from->title, from->status, now);
    if (self->printer && now >= self->next_unfolding && console_has_room()) {
        self->next_unfolding = now + UNFOLDING;
        printer_unfold(self->printer);
        log_dropped(self);
    }
    return true;
}

void view_finish(view *self) {
    if (self->top)
        top_finish(self->top);
    printer_finish(self->printer);
    self->dropped += console_finish_output();
    log_dropped(self);
}
