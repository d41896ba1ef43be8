/* Shorthands for a machine's output. */
#ifndef BP_CORE_OUTLET_H
#define BP_CORE_OUTLET_H

#include <busproof/model.h>

static inline void bp_transmit(const bp_outlet *outlet, bp_time now, bp_side from,
                               const uint8_t *bytes, size_t size) {
    const bp_chunk frame = {.time = now, .bytes = bytes, .size = size, .from = from};
    outlet->transmit(outlet->context, &frame);
}

static inline void bp_deliver(const bp_outlet *outlet, const uint8_t *message, size_t size) {
    if (outlet->deliver)
        outlet->deliver(outlet->context, message, size);
}

#endif
