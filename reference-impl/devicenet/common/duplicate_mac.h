/* A node's duplicate MAC ID check: how it goes online, and defends its MAC ID once it is. */
#ifndef BP_DEVICENET_COMMON_DUPLICATE_MAC_H
#define BP_DEVICENET_COMMON_DUPLICATE_MAC_H

#include "devicenet/common/transport.h"

typedef enum { BP_DNET_CHECKING, BP_DNET_ONLINE, BP_DNET_DUPLICATE } bp_dnet_node_state;

typedef struct {
    uint8_t mac;
    uint16_t vendor;
    uint32_t serial;
    bp_dnet_node_state state;
    uint8_t checks_sent;
    bp_time due;
    bp_dnet_mac_check rival; /* with BP_DNET_DUPLICATE */
} bp_dnet_node;

/* Set `mac`, `vendor` and `serial` first. */
void bp_dnet_node_start(bp_dnet_node *node, bp_time now, bool checks);

/* `frame` is NULL if only time has passed. True if the node is online. */
bool bp_dnet_node_feed(bp_dnet_node *node, const bp_dnet_port *line, const bp_dnet_frame *frame);

#endif
