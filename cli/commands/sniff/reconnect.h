/* Waiting for a link that has vanished. */
#ifndef CLI_COMMANDS_SNIFF_RECONNECT_H
#define CLI_COMMANDS_SNIFF_RECONNECT_H

#include "support/failure.h"

typedef struct {
    bp_time since;
    bp_time timeout;
    bp_time next_try;
    failure cause;
} reconnect;

/* Says that it is waited for. False at once if `timeout` is 0. */
bool reconnect_begin(reconnect *self, bp_time timeout, const failure *cause);

/* Whether to try opening it now. */
bool reconnect_may_try(reconnect *self);

/* False, with the cause, once the time-out has passed. */
bool reconnect_may_wait(const reconnect *self, failure *why);

void reconnect_end(const reconnect *self, const char *name);

#endif
