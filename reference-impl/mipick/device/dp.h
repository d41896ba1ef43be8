/* The distribution unit for PROFIBUS DP: its half of the handshake, which runs inside a DP
 * slave. */
#ifndef BP_MIPICK_DEVICE_DP_H
#define BP_MIPICK_DEVICE_DP_H

#include "core/profile.h"
#include "mipick/codec/dp_area.h"
#include "mipick/device/unit.h"

typedef struct {
    bool single_status;
    size_t input_size;
    uint8_t inputs[MIPICK_MOST_AREA];
    uint8_t receipt; /* the master's QBS */
    uint8_t toggle;  /* the TBK of the batch that is being forwarded */
    size_t batch_size;
    size_t forwarded;
    uint8_t batch[MIPICK_MOST_AREA];
    bp_mipick_unit unit;
} bp_mipick_dp_state;

extern const bp_profile_end bp_mipick_dp_unit;

/* Whether the unit takes this configuration from its master. */
bool bp_mipick_dp_accepts(const bp_model *model, bp_areas areas, const uint8_t *identifiers,
                          size_t count);

#endif
