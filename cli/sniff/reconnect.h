/* Waiting for a link that has vanished. */
#ifndef CLI_SNIFF_RECONNECT_H
#define CLI_SNIFF_RECONNECT_H

#include "support/failure.h"

typedef struct {
    bp_time since;
    bp_time patience;
    bp_time next_try;
    failure cause;
} absence;

/* Says that it is waited for. False at once without patience. */
bool absence_begin(absence *self, bp_time patience, const failure *cause);

/* Whether to try opening it now. */
bool absence_may_try(absence *self);

/* False, with the cause, once patience has run out. */
bool absence_is_bearable(const absence *self, failure *why);

void absence_end(const absence *self, const char *name);

#endif
