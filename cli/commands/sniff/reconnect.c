#include "cli/commands/sniff/reconnect.h"

#include "link/clock.h"

#include <busproof/text.h>

#define RETRY (250 * BP_MILLISECOND)

bool reconnect_begin(reconnect *self, bp_time timeout, const failure *cause) {
    const bp_time now = clock_now();
    *self = (reconnect){.since = now, .timeout = timeout, .next_try = now + RETRY, .cause = *cause};
    if (timeout > 0)
        log_message("%s; waiting for it to come back", cause->text);
    return timeout > 0;
}

bool reconnect_may_try(reconnect *self) {
    const bp_time now = clock_now();
    if (now < self->next_try)
        return false;
    self->next_try = now + RETRY;
    return true;
}

bool reconnect_may_wait(const reconnect *self, failure *why) {
    return clock_now() - self->since < self->timeout || FAIL(why, "%s", self->cause.text);
}

void reconnect_end(const reconnect *self, const char *name) {
    log_message("%s is back after %s; what was sent meanwhile is missing", name,
                bp_duration(clock_now() - self->since).text);
}
