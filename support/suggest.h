/* Finding the name that a user probably meant. */
#ifndef SUPPORT_SUGGEST_H
#define SUPPORT_SUGGEST_H

#include "support/failure.h"

typedef struct {
    const char *typed;
    const char *nearest; /* NULL while nothing is near enough */
    size_t distance;
} suggestion;

/* Start with `suggestion s = {.typed = word}` and offer every candidate. */
void suggestion_offer(suggestion *s, const char *candidate);

/* Fails with "unknown KIND 'typed'; did you mean ...?", or else with `advice`. */
bool fail_unknown(failure *why, const char *kind, const suggestion *s, const char *advice);

#endif
