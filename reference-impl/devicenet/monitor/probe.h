#ifndef BP_DEVICENET_MONITOR_PROBE_H
#define BP_DEVICENET_MONITOR_PROBE_H

#include <busproof/protocol.h>

uint32_t bp_dnet_probe(const bp_sample *sample);
uint32_t bp_dnet_effects(const uint8_t *bytes, size_t size);

#endif
