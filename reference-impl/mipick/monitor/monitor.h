#ifndef BP_MIPICK_MONITOR_MONITOR_H
#define BP_MIPICK_MONITOR_MONITOR_H

#include <busproof/protocol.h>

/* mipick on TCP. */
extern const bp_protocol bp_mipick_protocol;

#endif
