/* What a frame may do to a real device. */
#ifndef BP_PROFIBUS_CODEC_EFFECTS_H
#define BP_PROFIBUS_CODEC_EFFECTS_H

#include <busproof/protocol.h>

/* As bp_protocol's `effects`. */
uint32_t bp_dp_effects(const uint8_t *bytes, size_t size);

#endif
