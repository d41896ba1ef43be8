#include "mipick/controller/flow_control.h"

#include "core/outlet.h"

void bp_mipick_pacer_init(bp_mipick_pacer *pacer, bp_time slack) {
    *pacer = (bp_mipick_pacer){.patience = MIPICK_PATIENCE + slack, .unanswered = -1};
}

bool bp_mipick_pacer_submit(bp_mipick_pacer *pacer, const uint8_t *bytes, size_t size) {
    if (pacer->size > 0 || size > sizeof pacer->batch || !bp_mipick_is_batch(bytes, size))
        return false;
    memcpy(pacer->batch, bytes, size);
    pacer->size = size;
    return true;
}

static bool awaits_any_display(const bp_mipick_pacer *pacer) {
    for (size_t address = 0; address < MIPICK_ADDRESSES; address++)
        if (pacer->awaited[address].until != 0)
            return true;
    return false;
}

static bool may_send(const bp_mipick_pacer *pacer, const bp_mipick_message *command) {
    if (bp_mipick_is_about_members(command))
        return true;
    if (command->address >= MIPICK_ADDRESSES)
        return pacer->broadcast_until == 0 && !awaits_any_display(pacer);
    return pacer->broadcast_until == 0 && pacer->awaited[command->address].until == 0;
}

static void await(bp_mipick_pacer *pacer, size_t index, bp_time until, bool required) {
    pacer->awaited[index].until = until;
    pacer->awaited[index].required = required;
}

static void note_sent(bp_mipick_pacer *pacer, const bp_mipick_message *command, bp_time until) {
    const uint8_t code = command->data[0];
    if (bp_mipick_is_about_members(command)) {
        if (code != MIPICK_HIGH_MEMBERS)
            await(pacer, MIPICK_ADDRESSES, until, true);
        if (code != MIPICK_LOW_MEMBERS)
            await(pacer, MIPICK_ADDRESSES + 1, until, code == MIPICK_HIGH_MEMBERS);
    } else if (command->address == MIPICK_EVERYONE) {
        pacer->broadcast_until = until;
        for (size_t address = 0; address < MIPICK_ADDRESSES; address++)
            if (!pacer->knows_members || bp_mipick_is_member(&pacer->members, address))
                await(pacer, address, until, false);
    } else if (command->address < MIPICK_ADDRESSES) {
        await(pacer, command->address, until, true);
    }
}

static void expire(bp_mipick_pacer *pacer, bp_time now) {
    for (size_t i = 0; i < MIPICK_AWAITED; i++) {
        if (pacer->awaited[i].until == 0 || pacer->awaited[i].until > now)
            continue;
        if (pacer->awaited[i].required)
            pacer->unanswered = (int32_t)i;
        await(pacer, i, 0, false);
    }
    if (!awaits_any_display(pacer))
        pacer->broadcast_until = 0;
}

size_t bp_mipick_pacer_release(bp_mipick_pacer *pacer, bp_time now, bool carrier_is_free) {
    expire(pacer, now);
    if (pacer->size == 0 || !carrier_is_free)
        return 0;
    bp_mipick_message command;
    bp_reader reader = bp_reader_of(pacer->batch, pacer->size);
    while (bp_mipick_decode(&reader, &command) == MIPICK_WHOLE)
        if (!may_send(pacer, &command))
            return 0;
    pacer->unanswered = -1;
    for (size_t i = 0; i < MIPICK_AWAITED; i++)
        pacer->awaited[i].required = false;
    reader = bp_reader_of(pacer->batch, pacer->size);
    while (bp_mipick_decode(&reader, &command) == MIPICK_WHOLE)
        note_sent(pacer, &command, now + pacer->patience);
    pacer->size = 0;
    return reader.size;
}

void bp_mipick_pacer_receive(bp_mipick_pacer *pacer, const bp_mipick_message *message,
                             const bp_outlet *outlet) {
    const int32_t bank = bp_mipick_bank(message);
    if (bank >= 0) {
        bp_mipick_read_members(message, &pacer->members);
        pacer->knows_members = true;
        await(pacer, MIPICK_ADDRESSES + (size_t)bank, 0, false);
    } else if (message->address < MIPICK_ADDRESSES && message->data[0] != MIPICK_EVENT) {
        await(pacer, message->address, 0, false);
    }
    uint8_t bytes[MIPICK_MAX_MESSAGE];
    bp_writer writer = bp_writer_in(bytes, sizeof bytes);
    bp_mipick_encode(message, &writer);
    bp_deliver(outlet, bytes, writer.size);
}

bp_time bp_mipick_pacer_deadline(const bp_mipick_pacer *pacer) {
    bp_time deadline = BP_NEVER;
    for (size_t i = 0; i < MIPICK_AWAITED; i++)
        if (pacer->awaited[i].until != 0)
            deadline = bp_earlier(deadline, pacer->awaited[i].until);
    return deadline;
}

bp_progress bp_mipick_pacer_progress(const bp_mipick_pacer *pacer, bp_text *why) {
    if (pacer->size > 0)
        return BP_SENDING;
    if (bp_mipick_pacer_deadline(pacer) != BP_NEVER)
        return BP_WAITING;
    if (pacer->unanswered < 0)
        return BP_IDLE;
    if (why && pacer->unanswered < MIPICK_ADDRESSES)
        bp_text_add(why, "display %ld did not confirm; it may be absent, or lack that command",
                    (long)pacer->unanswered);
    else if (why)
        bp_text_add(why, "the unit sent no member message");
    return BP_REJECTED;
}
