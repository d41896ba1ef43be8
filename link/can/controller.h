/* How a SocketCAN interface's controller is set, as the kernel reports it through netlink. */
#ifndef LINK_CAN_CONTROLLER_H
#define LINK_CAN_CONTROLLER_H

#include <busproof/base.h>

typedef struct {
    bool is_virtual; /* it has no wire to disturb */
    bool listens_only;
    uint32_t baud; /* or 0 */
} can_controller;

/* Zeros for all that the kernel does not say. */
can_controller can_controller_ask(unsigned interface);
can_controller can_controller_read(const uint8_t *reply, size_t size);

#endif
