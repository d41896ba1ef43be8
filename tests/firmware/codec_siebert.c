/* Takes each chunk as a telegram: logs it with its commands encoded again, checks it, and passes it
 * through UTF-8 and through a segment. */
#include "tests/firmware/script.h"

#include <busproof/siebert.h>
#include <string.h>

static uint8_t codes[BP_MAX_FRAME];
static char words[3 * BP_MAX_FRAME];

static void recode_tokens(const bp_sx_dialect *dialect, const bp_chunk *chunk) {
    size_t size = 0;
    bp_sx_token token = {0};
    while (bp_sx_decode_token(dialect, chunk->bytes, chunk->size, token.offset + token.length,
                              &token)) {
        const size_t encoded = bp_sx_encode_command(dialect, token.operation, token.value,
                                                    codes + size, sizeof codes - size);
        if (encoded == 0)
            memcpy(codes + size, chunk->bytes + token.offset, token.length);
        size += encoded > 0 ? encoded : token.length;
    }
    log_bytes(LOG_FRAME, codes, size);
}

static void check_and_recode_text(const bp_sx_dialect *dialect, const bp_chunk *chunk) {
    static char reasons[1024];
    bp_text why = bp_text_in(reasons, sizeof reasons), text = bp_text_in(words, sizeof words);
    size_t size;
    (void)bp_sx_check_telegram(dialect, 1, chunk->bytes, chunk->size, &size, &why);
    bp_sx_decode_text(dialect, chunk->bytes, chunk->size, &text);
    if (bp_sx_encode_text(dialect, text.data, codes, sizeof codes, &size, &why))
        log_bytes(LOG_VALUE, codes, size);
    log_bytes(LOG_TEXT, why.data, why.size);
}

static void recode_segment(const bp_chunk *chunk) {
    bp_sx_segment segment = {.tx = true, .data = chunk->bytes, .size = chunk->size};
    uint8_t area[16];
    (void)bp_sx_encode_segment(&segment, area, sizeof area);
    if (bp_sx_decode_segment(area, sizeof area, &segment))
        log_bytes(LOG_VALUE, segment.data, segment.size);
}

void play(const step *next) {
    if (next->kind != STEP_CHUNK || next->chunk.size == 0 || next->chunk.size > sizeof codes)
        return;
    recode_tokens(bp_sx_dialect_sx602_dp(), &next->chunk);
    check_and_recode_text(bp_sx_dialect_sx602_dp(), &next->chunk);
    recode_segment(&next->chunk);
}
