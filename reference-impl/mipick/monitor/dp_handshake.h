/* Follows the two toggles of a unit on PROFIBUS, and takes each batch of messages once. */
#ifndef BP_MIPICK_MONITOR_DP_HANDSHAKE_H
#define BP_MIPICK_MONITOR_DP_HANDSHAKE_H

#include "core/profile.h"

extern const bp_profile_monitor bp_mipick_dp_monitor;

#endif
