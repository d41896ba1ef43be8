#include "profibus/codec/effects.h"

#include "profibus/codec/frame.h"
#include "profibus/codec/names.h"

static uint32_t effects_of(const bp_dp_frame *request) {
    if (!bp_dp_is_request(request) || bp_dp_code(request) == BP_DP_FDL_STATUS ||
        bp_dp_code(request) >= BP_DP_IDENT)
        return 0;
    if (!bp_dp_is_srd(request) && !bp_dp_is_sdn(request))
        return BP_ANY_EFFECT;
    if (request->dsap == BP_DP_SET_SLAVE_ADD)
        return BP_WRITE;
    /* What outputs mean is the device's affair; only zeros surely mean nothing. */
    for (size_t i = 0; request->dsap == BP_DP_DATA_EXCHANGE && i < request->size; i++)
        if (request->data[i] != 0)
            return BP_ANY_EFFECT;
    return bp_name_of(bp_dp_services, request->dsap) ? 0 : BP_ANY_EFFECT;
}

/* A receiver may get back in step at any byte, so every offset counts. */
uint32_t bp_dp_effects(const uint8_t *bytes, size_t size) {
    uint32_t effects = 0;
    for (size_t offset = 0; offset < size; offset++) {
        const bp_chunk wire = {.bytes = bytes + offset,
                               .size = bp_dp_measure(bytes + offset, size - offset)};
        bp_dp_frame frame;
        if (wire.size > 1 && wire.size <= size - offset &&
            bp_dp_decode_chunk(&wire, &frame) == BP_DP_SOUND)
            effects |= effects_of(&frame);
    }
    return effects;
}
