#include "mipick/device/unit.h"

#include "mipick/device/options.h"

/* microSYST, mipick General System Description 1.30, 2.2: switch 2 has the unit poll 64 or 128
 * addresses. A display beyond them is never heard of. */
static size_t polled_addresses(const bp_mipick_unit *unit) {
    return unit->banks * (size_t)MIPICK_BANK;
}

/* System Description, 2.2: in test mode every display shows its address, and a controller should
 * keep silent.
 * Assumed: one that talks still gets its confirmations, but the address stays. */
static void apply_test_mode(bp_mipick_unit *unit, uint8_t address) {
    if (unit->test_mode && address < polled_addresses(unit))
        bp_mipick_display_show_address(&unit->displays[address], address);
}

void bp_mipick_unit_init(bp_mipick_unit *unit, const bp_settings *settings) {
    unit->test_mode = bp_settings_is(settings, "test-mode", "on");
    unit->automatic_members = bp_settings_is(settings, "automatic-members", "on");
    unit->connected = false;
    unit->banks = bp_settings_is(settings, "addresses", "64") ? 1 : 2;
    unit->delay = bp_settings_number(settings, "delay") * BP_MILLISECOND;
    unit->first = unit->waiting = 0;
    bp_mipick_place_displays(settings, unit->displays);
    for (size_t address = 0; address < BP_MIPICK_ADDRESSES; address++)
        apply_test_mode(unit, (uint8_t)address);
}

/* Assumed: every message takes the same time, and one that no controller is connected for is
 * gone. */
static void enqueue(bp_mipick_unit *unit, bp_time now, const bp_mipick_message *message) {
    if (!unit->connected || unit->waiting == MIPICK_QUEUE)
        return;
    const size_t place = (unit->first + unit->waiting++) % MIPICK_QUEUE;
    unit->queue[place].due = now + unit->delay;
    unit->queue[place].message = *message;
}

/* System Description, 7.2.3: a member message has a bit for each address that has a display. With
 * 64 addresses there is no C2. */
static void report_members(bp_mipick_unit *unit, bp_time now, size_t bank) {
    if (bank >= unit->banks)
        return;
    bp_mipick_members members = {0};
    for (size_t address = 0; address < BP_MIPICK_ADDRESSES; address++)
        members.bits[address / 8] |= (uint8_t)((unit->displays[address].type != 0) << address % 8);
    const bp_mipick_message message = bp_mipick_member_message(&members, bank);
    enqueue(unit, now, &message);
}

/* System Description, 2.2 and 7.2.3: with switch 4 on, a new connection gets the member messages
 * unasked.
 * Assumed: what was still to be sent on the last connection is gone. */
void bp_mipick_unit_connect(bp_mipick_unit *unit, bp_time now, bool connected) {
    unit->connected = connected;
    unit->waiting = 0;
    for (size_t bank = 0; unit->automatic_members && bank < unit->banks; bank++)
        report_members(unit, now, bank);
}

/* System Description, 5.2: the unit sends a command to its display in place of a poll, and passes
 * the confirmation on. An address without a display stays silent (5.2.1). */
static void forward(bp_mipick_unit *unit, bp_time now, uint8_t address,
                    const bp_mipick_message *command) {
    bp_mipick_message confirmation;
    if (bp_mipick_display_command(&unit->displays[address], address, command, &confirmation))
        enqueue(unit, now, &confirmation);
    apply_test_mode(unit, address);
}

/* System Description, 7.2.3: the unit itself takes C0, C1 and C2 to address 255. Anything else to
 * 255 is a broadcast, which goes to each address that it polls (7.1).
 * Assumed: it goes to them in rising order. A member request of another length than 1 is ignored,
 * and so is an address from 128 to 254. */
void bp_mipick_unit_command(bp_mipick_unit *unit, bp_time now, const bp_mipick_message *command) {
    if (bp_mipick_is_about_members(command)) {
        if (command->length == 1 && command->data[0] != BP_MIPICK_HIGH_MEMBERS)
            report_members(unit, now, 0);
        if (command->length == 1 && command->data[0] != BP_MIPICK_LOW_MEMBERS)
            report_members(unit, now, 1);
    } else if (command->address == BP_MIPICK_EVERYONE) {
        for (size_t address = 0; address < polled_addresses(unit); address++)
            forward(unit, now, (uint8_t)address, command);
    } else if (command->address < polled_addresses(unit)) {
        forward(unit, now, command->address, command);
    }
}

const bp_mipick_message *bp_mipick_unit_next(const bp_mipick_unit *unit) {
    return unit->waiting > 0 ? &unit->queue[unit->first].message : NULL;
}

bp_time bp_mipick_unit_deadline(const bp_mipick_unit *unit) {
    return unit->waiting > 0 ? unit->queue[unit->first].due : BP_NEVER;
}

void bp_mipick_unit_pop(bp_mipick_unit *unit) {
    unit->first = (unit->first + 1) % MIPICK_QUEUE;
    unit->waiting--;
}

/* System Description, 7.2.3: with switch 4 on, a display that comes or goes causes a member
 * message.
 * Assumed: only the one that covers its address. */
void bp_mipick_unit_plug(bp_mipick_unit *unit, bp_time now, uint8_t address, uint8_t type) {
    unit->displays[address] = bp_mipick_display_new(type);
    apply_test_mode(unit, address);
    if (unit->automatic_members)
        report_members(unit, now, address / MIPICK_BANK);
}

/* System Description, 7.2.2: the unit learns of an event by polling, and passes it on. */
void bp_mipick_unit_report(bp_mipick_unit *unit, bp_time now, const bp_mipick_message *event) {
    if (event->address < polled_addresses(unit))
        enqueue(unit, now, event);
}
