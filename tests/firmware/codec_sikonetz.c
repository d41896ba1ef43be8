/* Decodes the telegram at the start of each chunk in each framing, and logs it encoded again. */
#include "tests/firmware/script.h"

#include <busproof/sikonetz.h>

static void recode(bp_sikonetz_framing framing, const bp_chunk *chunk) {
    bp_sikonetz_telegram telegram;
    uint8_t bytes[BP_SIKONETZ_LONGEST];
    if (bp_sikonetz_decode(framing, chunk->bytes, chunk->size, &telegram) == BP_SIKONETZ_INTACT)
        log_bytes(LOG_FRAME, bytes, bp_sikonetz_encode(framing, &telegram, bytes, sizeof bytes));
}

void play(const step *next) {
    if (next->kind != STEP_CHUNK)
        return;
    recode(BP_SIKONETZ_CRC, &next->chunk);
    recode(BP_SIKONETZ_XOR, &next->chunk);
    recode(BP_SIKONETZ_FIVE, &next->chunk);
}
