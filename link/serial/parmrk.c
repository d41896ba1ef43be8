#include "link/serial/parmrk.h"

enum { ESCAPE = 0xFF, AFTER_ESCAPE = 1, AFTER_ERROR_PREFIX = 2 };

static uint8_t error_mark(const parmrk_decoder *decoder, uint8_t byte) {
    if (decoder->ninth_bit)
        return BP_MARK_NINTH;
    return byte == 0 ? BP_MARK_BREAK : BP_MARK_PARITY;
}

size_t parmrk_decode(parmrk_decoder *decoder, const uint8_t *input, size_t size, uint8_t *bytes,
                     uint8_t *marks) {
    size_t count = 0;
    for (size_t i = 0; i < size; i++) {
        const uint8_t byte = input[i];
        if ((decoder->held == 0 && byte == ESCAPE) ||
            (decoder->held == AFTER_ESCAPE && byte == 0)) {
            decoder->held++;
            continue;
        }
        if (decoder->held == AFTER_ESCAPE && byte != ESCAPE) {
            /* No escape after all: the FF arrived before PARMRK was set. */
            marks[count] = 0;
            bytes[count++] = ESCAPE;
        }
        marks[count] = decoder->held == AFTER_ERROR_PREFIX ? error_mark(decoder, byte) : 0;
        bytes[count++] = byte;
        decoder->held = 0;
    }
    return count;
}
