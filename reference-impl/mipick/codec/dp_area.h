/* microSYST, mipick General System Description 1.30, 6.2: on PROFIBUS DP each area holds a toggle,
 * the receipt for the other direction's toggle, a length, and that many bytes of messages.
 *
 *     outputs: TBK QBS LBK commands
 *     inputs:  QBK TBS LBS status messages
 *
 * Assumed: the places of TBK, LBK and QBK. We lack the figure of 6.2; the examples of 6.2.2 fix the
 * other three, and these follow by symmetry. */
#ifndef BP_MIPICK_CODEC_DP_AREA_H
#define BP_MIPICK_CODEC_DP_AREA_H

#include "core/reader.h"

enum {
    MIPICK_COMMAND_TOGGLE = 0, /* TBK and QBK */
    MIPICK_STATUS_TOGGLE = 1,  /* QBS and TBS */
    MIPICK_BATCH_LENGTH = 2,
    MIPICK_AREA_HEADER = 3,
};

/* System Description, 6.1.2: the bytes of one area, and of both together. */
enum {
    MIPICK_LEAST_AREA = 6,
    MIPICK_MOST_AREA = 200,
    MIPICK_MOST_IN_ALL = 300,
};

typedef struct {
    uint8_t command_toggle;
    uint8_t status_toggle;
    uint8_t length;  /* as written */
    bp_reader batch; /* as much of that as the area holds */
} bp_mipick_area;

/* False if the bytes are too few to be an area. */
static inline bool bp_mipick_read_area(const bp_chunk *chunk, bp_mipick_area *area) {
    bp_reader reader = bp_reader_of(chunk->bytes, chunk->size);
    area->command_toggle = bp_read_u8(&reader);
    area->status_toggle = bp_read_u8(&reader);
    area->length = bp_read_u8(&reader);
    const size_t size = area->length < bp_remaining(&reader) ? area->length : bp_remaining(&reader);
    area->batch = bp_reader_of(bp_read_bytes(&reader, size), size);
    return !reader.truncated;
}

/* The nearest size that an area may have. */
static inline size_t bp_mipick_area_size(uint16_t configured) {
    return configured < MIPICK_LEAST_AREA  ? MIPICK_LEAST_AREA
           : configured > MIPICK_MOST_AREA ? MIPICK_MOST_AREA
                                           : configured;
}

#endif
