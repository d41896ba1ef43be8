/* The rules that one message can break on its own, with no history. */
#ifndef BP_MIPICK_MONITOR_CHECKS_H
#define BP_MIPICK_MONITOR_CHECKS_H

#include "mipick/codec/message.h"

#include <busproof/message.h>

/* Returns whether the message is sound. `type` is the display's device type, or 0 if that is not
 * known. */
bool bp_mipick_check_message(bp_message *m, const bp_mipick_message *message, uint8_t type);

#endif
