/* Telling mipick from other bytes. The port alone proves nothing. */
#ifndef BP_MIPICK_MONITOR_PROBE_H
#define BP_MIPICK_MONITOR_PROBE_H

#include "mipick/codec/message.h"

#include <busproof/protocol.h>

/* Goes by the first three bytes alone, so that a search never waits long. */
bool bp_mipick_has_documented_shape(bp_side from, const bp_mipick_message *message);

/* A score for bp_protocol's `recognise`. */
uint32_t bp_mipick_probe(const bp_sample *sample);

#endif
