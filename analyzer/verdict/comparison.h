/* Feeds a capture's requests to a reference model and compares its answers with the device's.
 *
 * The model knows neither the device's past nor its surroundings, so a difference is certain
 * only in a field that the model and its settings fix. Fields that vary are left out, unless they
 * read back what the capture wrote. Any other difference is doubtful. */
#ifndef ANALYZER_VERDICT_COMPARISON_H
#define ANALYZER_VERDICT_COMPARISON_H

#include "analyzer/verdict/location.h"
#include "support/config/model_setup.h"

typedef struct oracle oracle;

typedef enum { CERTAIN_DIFFERENCE, DOUBTFUL_DIFFERENCE } difference_kind;

/* `setup` must outlive it, and the messages must come with BP_WANT_ALL. */
oracle *oracle_start(const model_setup *setup);
void oracle_take(oracle *self, const decoded *seen);

/* After the last message. */
void oracle_conclude(oracle *self);
void oracle_free(oracle *self);

uint64_t oracle_compared(const oracle *self);

/* Why nothing was compared, once concluded. It lives as long as the oracle. */
const char *oracle_obstacle(const oracle *self);
uint64_t oracle_differences(const oracle *self, difference_kind kind);

/* As a TAP diagnostic, and as a TAP comment. */
void oracle_write_differences(const oracle *self, difference_kind kind, output *out);
void oracle_write_summary(const oracle *self, output *out);

#endif
