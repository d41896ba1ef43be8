/* The distribution unit for Ethernet. */
#ifndef BP_MIPICK_DEVICE_TCP_H
#define BP_MIPICK_DEVICE_TCP_H

#include <busproof/model.h>

extern const bp_machine bp_mipick_tcp_unit;

#endif
