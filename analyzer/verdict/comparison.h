/* Feeds a capture's requests to a reference model and compares its replies with the device's.
 *
 * The model knows neither the device's past nor its surroundings, so a difference is certain
 * only in a field that the model and its settings fix. Fields that vary are left out, unless they
 * read back what the capture wrote. Any other difference is doubtful. */
#ifndef ANALYZER_VERDICT_COMPARISON_H
#define ANALYZER_VERDICT_COMPARISON_H

#include "analyzer/verdict/location.h"
#include "support/config/model_setup.h"

typedef struct comparison comparison;

typedef enum { CERTAIN_DIFFERENCE, DOUBTFUL_DIFFERENCE } difference_kind;

/* `setup` must outlive it, and the messages must come with BP_WANT_ALL. */
comparison *comparison_start(const model_setup *setup);
void comparison_take(comparison *self, const decoded *seen);

/* After the last message. */
void comparison_conclude(comparison *self);
void comparison_free(comparison *self);

uint64_t comparison_compared(const comparison *self);

/* Why nothing was compared, once concluded. It lives as long as the comparison. */
const char *comparison_obstacle(const comparison *self);
uint64_t comparison_differences(const comparison *self, difference_kind kind);

/* As a YAML block, and as a comment. */
void comparison_write_differences(const comparison *self, difference_kind kind, tap_writer *tap);
void comparison_write_summary(const comparison *self, tap_writer *tap);

#endif
