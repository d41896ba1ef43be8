#include "mipick/controller/flow_control.h"

#include "core/outlet.h"

void bp_mipick_flow_init(bp_mipick_flow_control *flow, bp_time slack) {
    *flow = (bp_mipick_flow_control){.timeout = MIPICK_TIMEOUT + slack, .unanswered = -1};
}

bool bp_mipick_flow_submit(bp_mipick_flow_control *flow, const uint8_t *bytes, size_t size) {
    if (flow->size > 0 || size > sizeof flow->batch || !bp_mipick_is_batch(bytes, size))
        return false;
    memcpy(flow->batch, bytes, size);
    flow->size = size;
    return true;
}

static bool awaits_any_display(const bp_mipick_flow_control *flow) {
    for (size_t address = 0; address < BP_MIPICK_ADDRESSES; address++)
        if (flow->awaited[address].until != 0)
            return true;
    return false;
}

/* microSYST, mipick General System Description 1.30, 5.2.1: an address gets its next command only
 * after a confirmation, or after about a second. After a broadcast, every member's confirmation is
 * awaited in that way.
 * Assumed: a broadcast also waits for all open commands. A member request goes to no display, and
 * waits for nothing. */
static bool may_send(const bp_mipick_flow_control *flow, const bp_mipick_message *command) {
    if (bp_mipick_is_about_members(command))
        return true;
    if (command->address >= BP_MIPICK_ADDRESSES)
        return flow->broadcast_until == 0 && !awaits_any_display(flow);
    return flow->broadcast_until == 0 && flow->awaited[command->address].until == 0;
}

static void await(bp_mipick_flow_control *flow, size_t index, bp_time until, bool required) {
    flow->awaited[index].until = until;
    flow->awaited[index].required = required;
}

/* System Description, 7.1 and 7.2.3: only displays that support a broadcast confirm it, and a unit
 * set to 64 addresses sends no C2. So silence after a broadcast, or in place of C2 after C0, is no
 * failure. */
static void note_sent(bp_mipick_flow_control *flow, const bp_mipick_message *command,
                      bp_time until) {
    const uint8_t code = command->data[0];
    if (bp_mipick_is_about_members(command)) {
        if (code != BP_MIPICK_HIGH_MEMBERS)
            await(flow, BP_MIPICK_ADDRESSES, until, true);
        if (code != BP_MIPICK_LOW_MEMBERS)
            await(flow, BP_MIPICK_ADDRESSES + 1, until, code == BP_MIPICK_HIGH_MEMBERS);
    } else if (command->address == BP_MIPICK_EVERYONE) {
        flow->broadcast_until = until;
        for (size_t address = 0; address < BP_MIPICK_ADDRESSES; address++)
            if (!flow->knows_members || bp_mipick_is_member(&flow->members, address))
                await(flow, address, until, false);
    } else if (command->address < BP_MIPICK_ADDRESSES) {
        await(flow, command->address, until, true);
    }
}

static void expire(bp_mipick_flow_control *flow, bp_time now) {
    for (size_t i = 0; i < MIPICK_AWAITED; i++) {
        if (flow->awaited[i].until == 0 || flow->awaited[i].until > now)
            continue;
        if (flow->awaited[i].required)
            flow->unanswered = (int32_t)i;
        await(flow, i, 0, false);
    }
    if (!awaits_any_display(flow))
        flow->broadcast_until = 0;
}

size_t bp_mipick_flow_release(bp_mipick_flow_control *flow, bp_time now, bool carrier_is_free) {
    expire(flow, now);
    if (flow->size == 0 || !carrier_is_free)
        return 0;
    bp_mipick_message command;
    bp_reader reader = bp_reader_of(flow->batch, flow->size);
    while (bp_mipick_read(&reader, &command) == BP_MIPICK_WHOLE)
        if (!may_send(flow, &command))
            return 0;
    flow->unanswered = -1;
    for (size_t i = 0; i < MIPICK_AWAITED; i++)
        flow->awaited[i].required = false;
    reader = bp_reader_of(flow->batch, flow->size);
    while (bp_mipick_read(&reader, &command) == BP_MIPICK_WHOLE)
        note_sent(flow, &command, now + flow->timeout);
    flow->size = 0;
    return reader.size;
}

/* System Description, 5.2.1: confirmations come in any order, with events and member messages
 * between them. */
void bp_mipick_flow_receive(bp_mipick_flow_control *flow, const bp_mipick_message *message,
                            const bp_outlet *outlet) {
    const int32_t bank = bp_mipick_bank(message);
    if (bank >= 0) {
        bp_mipick_read_members(message, &flow->members);
        flow->knows_members = true;
        await(flow, BP_MIPICK_ADDRESSES + (size_t)bank, 0, false);
    } else if (message->address < BP_MIPICK_ADDRESSES && message->data[0] != BP_MIPICK_EVENT) {
        await(flow, message->address, 0, false);
    }
    uint8_t bytes[BP_MIPICK_MAX_MESSAGE];
    bp_deliver(outlet, bytes, bp_mipick_encode(message, bytes, sizeof bytes));
}

bp_time bp_mipick_flow_deadline(const bp_mipick_flow_control *flow) {
    bp_time deadline = BP_NEVER;
    for (size_t i = 0; i < MIPICK_AWAITED; i++)
        if (flow->awaited[i].until != 0)
            deadline = bp_earlier(deadline, flow->awaited[i].until);
    return deadline;
}

bp_progress bp_mipick_flow_progress(const bp_mipick_flow_control *flow, bp_text *why) {
    if (flow->size > 0)
        return BP_SENDING;
    if (bp_mipick_flow_deadline(flow) != BP_NEVER)
        return BP_WAITING;
    if (flow->unanswered < 0)
        return BP_IDLE;
    if (why && flow->unanswered < BP_MIPICK_ADDRESSES)
        bp_text_add(why, "display %ld did not confirm; it may be absent, or lack that command",
                    (long)flow->unanswered);
    else if (why)
        bp_text_add(why, "the unit sent no member message");
    return BP_REJECTED;
}
