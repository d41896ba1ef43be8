/* An SX602 that is driven through its RS232 port. */
#ifndef BP_SIEBERT_DEVICE_SERIAL_H
#define BP_SIEBERT_DEVICE_SERIAL_H

#include <busproof/model.h>

extern const bp_machine bp_sx_serial_device;

#endif
