/* The display's end of the handshake and of quick call. */
#ifndef BP_SIEBERT_DEVICE_FIELDBUS_H
#define BP_SIEBERT_DEVICE_FIELDBUS_H

#include "siebert/device/unit.h"

/* All the state of an SX402. */
typedef struct {
    bp_sx_unit unit;
    uint32_t busy_cycles;
    bool exchanging;
    bool quick;
    uint32_t quick_call;

    bool tx; /* as last taken */
    bool rx;
    bool awaits_copy;     /* on DeviceNet: the master has not yet made TxHS equal to RxHS */
    uint32_t cycles_left; /* until RxHS follows */
    uint32_t restarts_in; /* cycles, or 0 */
} bp_sx_bus_device;

/* An SX602 also has an RS232 port and a text memory. */
typedef struct {
    bp_sx_bus_device bus;
    bp_sx_assembler serial;
    bp_sx_edits edits;
} bp_sx602_bus_device;

extern const bp_profile_end bp_sx402_device_end;
extern const bp_profile_end bp_sx602_device_end;

#endif
