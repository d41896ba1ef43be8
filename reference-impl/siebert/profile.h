/* What a bus needs to know of the displays that it carries: the layers of their monitor. */
#ifndef BP_SIEBERT_PROFILE_H
#define BP_SIEBERT_PROFILE_H

#include <busproof/layer.h>

extern const bp_layer bp_siebert_handshake_layer;
extern const bp_layer bp_siebert_layer;

#endif
