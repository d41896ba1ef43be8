#include "devicenet/common/duplicate_mac.h"

static void send_check(const bp_dnet_node *node, const bp_dnet_port *line, bool is_response) {
    uint8_t bytes[BP_DNET_CHECK_SIZE];
    const bp_dnet_mac_check check = {is_response, 0, node->vendor, node->serial};
    const size_t size = bp_dnet_encode_check(&check, bytes, sizeof bytes);
    bp_dnet_transmit(line, bp_dnet_id(2, BP_DNET_CHECK, node->mac), BP_DNET_NO_BYTES,
                     (bp_dnet_bytes){bytes, size});
}

void bp_dnet_node_start(bp_dnet_node *node, bp_time now, bool checks) {
    node->state = checks ? BP_DNET_CHECKING : BP_DNET_ONLINE;
    node->checks_sent = 0;
    node->due = checks ? now : BP_NEVER;
}

/* DeviceNet predefined master/slave connection set, going online: a node sends the check twice, and
 * waits about 1 s after each (rules dnet.check-twice and dnet.check-timing). */
static void go_on(bp_dnet_node *node, const bp_dnet_port *line) {
    if (node->checks_sent++ < 2) {
        send_check(node, line, false);
        node->due = line->now + BP_SECOND;
    } else {
        node->state = BP_DNET_ONLINE;
        node->due = BP_NEVER;
    }
}

/* Connection set, going online: a node that meets its MAC ID while it checks stays silent (rule
 * dnet.duplicate-silence). Once online, it answers checks (rule dnet.check-answer). */
static void take_check(bp_dnet_node *node, const bp_dnet_port *line,
                       const bp_dnet_mac_check *check) {
    if (node->state == BP_DNET_CHECKING) {
        node->state = BP_DNET_DUPLICATE;
        node->rival = *check;
        node->due = BP_NEVER;
    } else if (node->state == BP_DNET_ONLINE && !check->is_response) {
        send_check(node, line, true);
    }
}

bool bp_dnet_node_feed(bp_dnet_node *node, const bp_dnet_port *line, const bp_dnet_frame *frame) {
    bp_dnet_mac_check check;
    if (line->now >= node->due)
        go_on(node, line);
    if (frame && frame->id == bp_dnet_id(2, BP_DNET_CHECK, node->mac) &&
        bp_dnet_decode_check(frame->data, &check))
        take_check(node, line, &check);
    return node->state == BP_DNET_ONLINE;
}
