/* The toggle handshake on PROFIBUS DP and DeviceNet: TxHS and data out, RxHS back. */
#ifndef BP_SIEBERT_CODEC_HANDSHAKE_H
#define BP_SIEBERT_CODEC_HANDSHAKE_H

#include "core/reader.h"
#include "siebert/codec/dialect.h"

enum {

    BP_SX_QUICK_BYTES = 2,
    BP_SX_MOST_BUSY_CYCLES = 10
};

/* Siebert, SX602 Profibus operating instructions 3.0, 5 "Text call": the master chooses quick call
 * with the module "Text Call - 2 Out".
 * Assumed: that module has no inputs; we lack the GSD file. */
static inline bool bp_sx_is_quick_call(const bp_sx_dialect *dialect, bp_areas areas) {
    return dialect->has_quick_call && areas.outputs == BP_SX_QUICK_BYTES && areas.inputs == 0;
}

/* The data of an output area, without TxHS and padding. */
static inline bp_reader bp_sx_data_of(const uint8_t *outputs, size_t size) {
    bp_sx_segment segment;
    bp_sx_decode_segment(outputs, size, &segment);
    return bp_reader_of(segment.data, segment.size);
}

#endif
