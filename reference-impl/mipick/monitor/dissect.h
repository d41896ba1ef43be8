/* One message on its own, as fields and words. */
#ifndef BP_MIPICK_MONITOR_DISSECT_H
#define BP_MIPICK_MONITOR_DISSECT_H

#include "mipick/codec/message.h"

#include <busproof/message.h>

/* `type` is the display's device type, or 0 if that is not known. */
void bp_mipick_dissect(bp_message *m, const bp_mipick_message *message, uint8_t type);

#endif
