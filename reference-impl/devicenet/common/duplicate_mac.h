/* A node's duplicate MAC ID check: how it goes online, and defends its MAC ID once it is. */
#ifndef BP_DEVICENET_COMMON_DUPLICATE_MAC_H
#define BP_DEVICENET_COMMON_DUPLICATE_MAC_H

#include "devicenet/codec/frame.h"

typedef enum { DNET_CHECKING, DNET_ONLINE, DNET_DUPLICATE } bp_dnet_standing;

typedef struct {
    uint8_t mac;
    uint16_t vendor;
    uint32_t serial;
    bp_dnet_standing standing;
    uint8_t checks_sent;
    bp_time due;
    bp_dnet_mac_check rival; /* with DNET_DUPLICATE */
} bp_dnet_presence;

/* Set `mac`, `vendor` and `serial` first. */
void bp_dnet_presence_start(bp_dnet_presence *node, bp_time now, bool checks);

/* `frame` is NULL if only time has passed. True if the node is online. */
bool bp_dnet_presence_feed(bp_dnet_presence *node, const bp_dnet_port *line,
                           const bp_dnet_frame *frame);

#endif
