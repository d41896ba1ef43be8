#include "mipick/device/unit.h"

#include "core/words.h"

const bp_option bp_mipick_options[] = {
    {"displays", BP_OPTION_TEXT, "4:r324,5,6,70",
     "addresses of the displays, such as 1-8,70; R225 unless written 4:r324", NULL, 0, 0},
    {"addresses", BP_OPTION_CHOICE, "128", "switch: how many addresses the unit polls", "64|128", 0,
     0},
    {"automatic-members", BP_OPTION_CHOICE, "on",
     "switch: member messages on each change and new connection", "on|off", 0, 0},
    {"test-mode", BP_OPTION_CHOICE, "off", "switch: every display shows its address", "on|off", 0,
     0},
    {"delay", BP_OPTION_NUMBER, "12", "milliseconds from a command or event to its message", NULL,
     0, 900},
    {0},
};

/* One item of the list: "4", "1-8" or either with ":r324". */
static bool place_displays(bp_word item, bp_mipick_display *displays) {
    bp_word last_word = bp_split(&item, ':');
    const size_t whole_size = last_word.size;
    const bp_word first_word = bp_split(&last_word, '-');
    const bool is_range = first_word.size < whole_size;
    const int32_t model = item.size > 0 ? bp_word_choice(item, "r225|r324|R225|R324") : 0;
    int64_t first;
    int64_t last;
    if (model < 0 || !bp_word_number(first_word, 0, MIPICK_ADDRESSES - 1, &first) ||
        !bp_word_number(is_range ? last_word : first_word, first, MIPICK_ADDRESSES - 1, &last))
        return false;
    for (int64_t address = first; address <= last; address++) {
        if (displays[address].type != 0)
            return false;
        displays[address] = bp_mipick_display_new(model % 2 == 0 ? MIPICK_R225 : MIPICK_R324);
    }
    return true;
}

/* Returns the first wrong item, whose `start` is NULL if there is none. */
static bp_word place_all(const bp_settings *settings, bp_mipick_display *displays) {
    for (bp_word list = bp_word_of(bp_settings_text(settings, "displays")); list.size > 0;) {
        const bp_word item = bp_split(&list, ',');
        if (!place_displays(item, displays))
            return item;
    }
    return (bp_word){0};
}

bool bp_mipick_check_settings(const bp_model *model, const bp_settings *settings, bp_text *why) {
    (void)model;
    bp_mipick_display displays[MIPICK_ADDRESSES] = {0};
    const bp_word wrong = place_all(settings, displays);
    if (wrong.start)
        bp_text_add(why,
                    "displays: '%.*s' is not a new address from 0 to 127, such as 5, 1-8 or 4:r324",
                    BP_WORD(wrong));
    return !wrong.start;
}

static size_t polled_addresses(const bp_mipick_unit *unit) {
    return unit->banks * (size_t)MIPICK_BANK;
}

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
    memset(unit->displays, 0, sizeof unit->displays);
    (void)place_all(settings, unit->displays);
    for (size_t address = 0; address < MIPICK_ADDRESSES; address++)
        apply_test_mode(unit, (uint8_t)address);
}

static void enqueue(bp_mipick_unit *unit, bp_time now, const bp_mipick_message *message) {
    if (!unit->connected || unit->waiting == MIPICK_QUEUE)
        return;
    const size_t place = (unit->first + unit->waiting++) % MIPICK_QUEUE;
    unit->queue[place].due = now + unit->delay;
    unit->queue[place].message = *message;
}

static void report_members(bp_mipick_unit *unit, bp_time now, size_t bank) {
    if (bank >= unit->banks)
        return;
    bp_mipick_members members = {0};
    for (size_t address = 0; address < MIPICK_ADDRESSES; address++)
        members.bits[address / 8] |= (uint8_t)((unit->displays[address].type != 0) << address % 8);
    const bp_mipick_message message = bp_mipick_member_message(&members, bank);
    enqueue(unit, now, &message);
}

void bp_mipick_unit_connect(bp_mipick_unit *unit, bp_time now, bool connected) {
    unit->connected = connected;
    unit->waiting = 0;
    for (size_t bank = 0; unit->automatic_members && bank < unit->banks; bank++)
        report_members(unit, now, bank);
}

static void forward(bp_mipick_unit *unit, bp_time now, uint8_t address,
                    const bp_mipick_message *command) {
    bp_mipick_message confirmation;
    if (bp_mipick_display_command(&unit->displays[address], address, command, &confirmation))
        enqueue(unit, now, &confirmation);
    apply_test_mode(unit, address);
}

void bp_mipick_unit_command(bp_mipick_unit *unit, bp_time now, const bp_mipick_message *command) {
    if (bp_mipick_is_about_members(command)) {
        if (command->length == 1 && command->data[0] != MIPICK_HIGH_MEMBERS)
            report_members(unit, now, 0);
        if (command->length == 1 && command->data[0] != MIPICK_LOW_MEMBERS)
            report_members(unit, now, 1);
    } else if (command->address == MIPICK_EVERYONE) {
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

void bp_mipick_unit_plug(bp_mipick_unit *unit, bp_time now, uint8_t address, uint8_t type) {
    unit->displays[address] = bp_mipick_display_new(type);
    apply_test_mode(unit, address);
    if (unit->automatic_members)
        report_members(unit, now, address / MIPICK_BANK);
}

void bp_mipick_unit_report(bp_mipick_unit *unit, bp_time now, const bp_mipick_message *event) {
    if (event->address < polled_addresses(unit))
        enqueue(unit, now, event);
}
