/* What a bus needs to know of mipick: the layers that its monitor puts out for a unit. */
#ifndef BP_MIPICK_PROFILE_H
#define BP_MIPICK_PROFILE_H

#include <busproof/layer.h>

extern const bp_layer bp_mipick_layer;
extern const bp_layer bp_mipick_dp_layer;

#endif
