/* The toggle handshake on PROFIBUS DP and DeviceNet: TxHS and data out, RxHS back. */
#ifndef BP_SIEBERT_CODEC_HANDSHAKE_H
#define BP_SIEBERT_CODEC_HANDSHAKE_H

#include "core/reader.h"
#include "siebert/codec/dialect.h"

enum {
    BP_SX_TX_BIT = 0x01,
    BP_SX_RX_BIT = 0x80,
    BP_SX_QUICK_BYTES = 2,
    BP_SX_MOST_BUSY_CYCLES = 10
};

static inline bool bp_sx_is_quick_call(const bp_sx_dialect *dialect, bp_areas areas) {
    return dialect->has_quick_call && areas.outputs == BP_SX_QUICK_BYTES && areas.inputs == 0;
}

/* How many bytes are left when the padding at the end is taken off. */
static inline size_t bp_sx_unpadded(const uint8_t *data, size_t size) {
    while (size > 0 && data[size - 1] == 0)
        size--;
    return size;
}

#endif
