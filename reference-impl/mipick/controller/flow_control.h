/* A controller's part on either carrier: it holds a batch of commands until the rules of order
 * let it go, and follows the replies. */
#ifndef BP_MIPICK_CONTROLLER_FLOW_CONTROL_H
#define BP_MIPICK_CONTROLLER_FLOW_CONTROL_H

#include "mipick/codec/message.h"

#include <busproof/model.h>

enum { MIPICK_MAX_BATCH = 1024, MIPICK_AWAITED = BP_MIPICK_ADDRESSES + 2 };

typedef struct {
    bp_time timeout;
    bp_time broadcast_until; /* or 0 */
    bool knows_members;
    bp_mipick_members members;
    int32_t unanswered; /* an address of the last batch that stayed silent, or -1 */
    /* By address, and then the two member messages. */
    struct {
        bp_time until; /* or 0 */
        bool required; /* silence rejects the last batch */
    } awaited[MIPICK_AWAITED];
    size_t size;
    uint8_t batch[MIPICK_MAX_BATCH];
} bp_mipick_flow_control;

void bp_mipick_flow_init(bp_mipick_flow_control *flow, bp_time slack);

/* Takes one or more whole messages, which will leave together. */
bool bp_mipick_flow_submit(bp_mipick_flow_control *flow, const uint8_t *bytes, size_t size);

/* Lets time pass. If the batch may leave now, marks it as sent and returns its size. */
size_t bp_mipick_flow_release(bp_mipick_flow_control *flow, bp_time now, bool carrier_is_free);

/* Takes note of a message from the unit and delivers it. */
void bp_mipick_flow_receive(bp_mipick_flow_control *flow, const bp_mipick_message *message,
                            const bp_outlet *outlet);

bp_time bp_mipick_flow_deadline(const bp_mipick_flow_control *flow);
bp_progress bp_mipick_flow_progress(const bp_mipick_flow_control *flow, bp_text *why);

#endif
