/* The master's end of the handshake and of quick call. A message is cut into segments as it is,
 * so it brings its own ending. */
#ifndef BP_SIEBERT_CONTROLLER_FIELDBUS_H
#define BP_SIEBERT_CONTROLLER_FIELDBUS_H

#include "core/profile.h"

extern const bp_profile_end bp_sx_master_end;

#endif
