/* Decodes the message at the start of each chunk, and logs it encoded again. */
#include "tests/firmware/script.h"

#include <busproof/mipick.h>

void play(const step *next) {
    bp_mipick_message message;
    uint8_t bytes[BP_MIPICK_MAX_MESSAGE];
    if (next->kind == STEP_CHUNK &&
        bp_mipick_decode(next->chunk.bytes, next->chunk.size, &message) == BP_MIPICK_WHOLE)
        log_bytes(LOG_FRAME, bytes, bp_mipick_encode(&message, bytes, sizeof bytes));
}
