#include "cli/sniff/reconnect.h"

#include "link/clock.h"

#include <busproof/text.h>

#define RETRY (250 * BP_MILLISECOND)

bool absence_begin(absence *self, bp_time patience, const failure *cause) {
    const bp_time now = clock_now();
    *self = (absence){.since = now, .patience = patience, .next_try = now + RETRY, .cause = *cause};
    if (patience > 0)
        log_message("%s; waiting for it to come back", cause->text);
    return patience > 0;
}

bool absence_may_try(absence *self) {
    const bp_time now = clock_now();
    if (now < self->next_try)
        return false;
    self->next_try = now + RETRY;
    return true;
}

bool absence_is_bearable(const absence *self, failure *why) {
    return clock_now() - self->since < self->patience || FAIL(why, "%s", self->cause.text);
}

void absence_end(const absence *self, const char *name) {
    log_message("%s is back after %s; what was sent meanwhile is missing", name,
                bp_duration(clock_now() - self->since).text);
}
