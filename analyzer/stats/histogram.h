/* Durations in bounded memory. The extremes are exact, and so is a percentile whose neighbours
 * within 1/32 of it are all equal; any other is off by less than that. */
#ifndef ANALYZER_STATS_HISTOGRAM_H
#define ANALYZER_STATS_HISTOGRAM_H

#include <busproof/base.h>

enum { HISTOGRAM_OCTAVES = 32 };

/* Zeroed, it is empty. */
typedef struct {
    uint64_t count;
    bp_time least;
    bp_time most;
    struct histogram_bin *octaves[HISTOGRAM_OCTAVES];
} histogram;

void histogram_add(histogram *self, bp_time duration);

/* The least value that `percent` of all do not exceed. It must not be empty. */
bp_time histogram_percentile(const histogram *self, unsigned percent);
void histogram_free(histogram *self);

#endif
