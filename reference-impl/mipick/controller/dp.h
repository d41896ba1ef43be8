/* A controller's half of the handshake, which runs inside a DP master. */
#ifndef BP_MIPICK_CONTROLLER_DP_H
#define BP_MIPICK_CONTROLLER_DP_H

#include "core/profile.h"

extern const bp_profile_end bp_mipick_dp_master;

#endif
