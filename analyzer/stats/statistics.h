/* Stations, counts, reply times, bus load and findings by rule, in bounded memory. */
#ifndef ANALYZER_STATS_STATISTICS_H
#define ANALYZER_STATS_STATISTICS_H

#include "analyzer/analysis.h"
#include "support/output.h"

/* What the analysis must be asked for. */
enum { STATISTICS_WANTS = BP_WANT_TEXT };

typedef struct statistics statistics;

statistics *statistics_start(void);
void statistics_take(statistics *self, const decoded *seen);
void statistics_free(statistics *self);

/* A limit of 0 is none. With limits, lines are cut and the last rows give way to a count. */
typedef struct {
    bool colour;
    size_t columns;
    size_t rows;
} table_style;

/* Both may be called at any time, and again. */
void statistics_write_text(const statistics *self, output *out, table_style style);
void statistics_write_json(const statistics *self, output *out);

#endif
