#include "analyzer/input/progress.h"

#include "link/clock.h"

#include <stdio.h>

enum { WIDTH = 30 };

#define FIRST_DELAY (BP_SECOND / 2)
#define INTERVAL (BP_SECOND / 10)

/* The cursor goes back to the margin, so that a message overwrites the bar. */
static void draw(const progress *bar) {
    static const char full[] = "##############################";
    const uint64_t done = bar->done < bar->total ? bar->done : bar->total;
    const int percent = (int)(done * 100 / bar->total);
    (void)fprintf(stderr, "[%-*.*s] %3d%%\r", WIDTH, percent * WIDTH / 100, full, percent);
}

void progress_advance(progress *bar, size_t amount) {
    if (bar->total == 0)
        return;
    const bp_time now = clock_now();
    if (bar->done == 0)
        bar->next_drawing = now + FIRST_DELAY;
    bar->done += amount;
    if (now < bar->next_drawing)
        return;
    bar->next_drawing = now + INTERVAL;
    bar->is_shown = true;
    draw(bar);
}

void progress_erase(progress *bar) {
    if (bar->is_shown)
        (void)fprintf(stderr, "%*s\r", WIDTH + 7, "");
    bar->is_shown = false;
}
