#include "cli/commands/sim/own_echo.h"

#include "support/failure.h"

#include <string.h>

enum { SUSPICIOUS_REPEATS = 10 };

void own_echo_sent(own_echo *self, const bp_chunk *frame) {
    if (self->is_announced) {
        self->due += frame->size;
    } else if (frame->size > 0 && frame->size <= sizeof self->last) {
        memcpy(self->last, frame->bytes, frame->size);
        self->last_size = frame->size;
        self->matched = 0;
    }
}

static void compare(own_echo *self, const bp_chunk *chunk) {
    for (size_t i = 0; i < chunk->size && self->matched < self->last_size; i++) {
        if (chunk->bytes[i] != self->last[self->matched++]) {
            self->last_size = self->repeats = 0;
        } else if (self->matched == self->last_size && ++self->repeats == SUSPICIOUS_REPEATS) {
            log_message(
                "the last %d frames that we sent all came back; if the adapter hears itself, "
                "pass --echo",
                SUSPICIOUS_REPEATS);
        }
    }
}

void own_echo_remove(own_echo *self, bp_chunk *chunk) {
    if (self->repeats < SUSPICIOUS_REPEATS)
        compare(self, chunk);
    const size_t size = self->due < chunk->size ? self->due : chunk->size;
    if (size == 0)
        return;
    self->due -= size;
    chunk->size -= size;
    chunk->bytes += size;
    chunk->marks = chunk->marks ? chunk->marks + size : NULL;
}
