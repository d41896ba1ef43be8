/* Which rules some traffic put to the test and which it broke, as TAP. */
#ifndef ANALYZER_VERDICT_VERDICT_H
#define ANALYZER_VERDICT_VERDICT_H

#include "analyzer/print/selection.h"
#include "analyzer/verdict/comparison.h"

typedef struct verdict verdict;

/* `chosen` must outlive the verdict. */
verdict *verdict_start(const selection *chosen);
void verdict_take(verdict *self, const decoded *seen);
void verdict_free(verdict *self);

typedef struct {
    bool strict;               /* warnings fail, too */
    const comparison *against; /* or NULL */
    analysis_totals totals;
    const failure *cut_short; /* why the input could not be read to its end, or NULL */
} verdict_terms;

/* Returns whether the traffic passes. */
bool verdict_write(const verdict *self, const verdict_terms *terms, output *out);

#endif
