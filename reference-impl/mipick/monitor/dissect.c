#include "mipick/monitor/dissect.h"

#include "mipick/common/display.h"
#include "mipick/monitor/layer.h"

enum { CODE_AT = BP_MIPICK_HEADER, ARGUMENT_AT = CODE_AT + 1, OPTIONS_AT = ARGUMENT_AT + 2 };

static void add_rest(bp_message *m, const bp_mipick_message *message, size_t offset) {
    if (offset >= bp_mipick_size(message))
        return;
    bp_add_span(m, FIELD(DATA), offset, bp_mipick_size(message) - offset);
    BP_SAY(m, ", data ");
    if (bp_wants_text(m))
        bp_text_hex(&m->summary, m->wire.bytes + offset, bp_mipick_size(message) - offset);
}

static void say_whom(bp_message *m, const bp_mipick_message *message) {
    if (message->address == BP_MIPICK_EVERYONE)
        BP_SAY(m, "every display");
    else
        BP_SAY(m, "display %u", message->address);
}

static void add_r225_options(bp_message *m, const bp_mipick_display *display) {
    static const char *const switched[] = {"LED on confirm", "digits on confirm", "LED on Ø",
                                           "digits on Ø",    "LED on INV",        "digits on INV"};
    const uint8_t *options = display->options;
    m->depth = 1;
    bp_add_string(m, FIELD(LED), OPTIONS_AT, 1, bp_mipick_display_led(display));
    bp_add_string(m, FIELD(BLINK), OPTIONS_AT, 1, bp_mipick_display_blink(display));
    bp_add_number(m, FIELD(BRIGHTNESS), OPTIONS_AT, 1,
                  options[0] >> BP_MIPICK_R225_BRIGHTNESS_SHIFT);
    for (size_t bit = 0; bit < BP_COUNT(switched); bit++)
        if (options[1] >> bit & 1)
            bp_add_string(m, FIELD(SWITCH_OFF), OPTIONS_AT + 1, 1, switched[bit]);
    bp_add_number(m, FIELD(LEADING_ZEROS), OPTIONS_AT + 1, 1,
                  options[1] & BP_MIPICK_R225_LEADING_ZEROS);
    bp_add_number(m, FIELD(KEYS_LOCKED), OPTIONS_AT + 2, 1,
                  options[2] & BP_MIPICK_R225_KEYS_LOCKED);
    bp_add_number(m, FIELD(COUNTS_TO_99), OPTIONS_AT + 2, 1,
                  options[2] & BP_MIPICK_R225_COUNTS_TO_99);
    m->depth = 0;
}

static bool are_digits(const uint8_t *characters, size_t count, uint8_t mask) {
    for (size_t i = 0; i < count; i++)
        if ((characters[i] & mask) < '0' || (characters[i] & mask) > '9')
            return false;
    return true;
}

static void dissect_control(bp_message *m, const bp_mipick_message *message) {
    bp_mipick_display display = bp_mipick_display_new(message->data[0]);
    bp_mipick_message confirmation;
    (void)bp_mipick_display_command(&display, message->address, message, &confirmation);
    if (bp_wants_values(m)) {
        bp_add_string(m, FIELD(DIGITS), ARGUMENT_AT, 2, bp_mipick_display_digits(&display).text);
        if (are_digits(display.digits, 2, (uint8_t)~BP_MIPICK_R225_POINT))
            bp_add_number(m, FIELD(VALUE), ARGUMENT_AT, 2, bp_mipick_display_value(&display));
        bp_add_span(m, FIELD(OPTIONS), OPTIONS_AT, bp_mipick_size(message) - OPTIONS_AT);
        if (display.type == BP_MIPICK_R225)
            add_r225_options(m, &display);
    }
    if (bp_wants_text(m))
        bp_mipick_display_summary(&display, &m->shows);
    BP_SAY(m, " shows %s", m->shows.data);
}

static void dissect_command(bp_message *m, const bp_mipick_message *message) {
    static const char *const doings[] = {
        [BP_MIPICK_SHOW_ADDRESS] = " shows its address",
        [BP_MIPICK_CLEAR] = " is cleared",
        [BP_MIPICK_DEVICE_TYPE] = " is asked for its type",
        [BP_MIPICK_CONTENT] = " is asked what it shows",
        [BP_MIPICK_VERSION] = " is asked for its software version",
    };
    const uint8_t code = message->data[0];
    say_whom(m, message);
    if (message->length != bp_mipick_usual_length(BP_CONTROLLER, message)) {
        BP_SAY(m, " gets %s", bp_mipick_command_name(code).text);
        add_rest(m, message, ARGUMENT_AT);
    } else if (code == BP_MIPICK_LAMP_TEST) {
        bp_add_number(m, FIELD(LAMP_TEST), ARGUMENT_AT, 1, message->data[1]);
        BP_SAY(m, " %s its lamp test", message->data[1] ? "starts" : "stops");
    } else if (!bp_mipick_is_general(code)) {
        dissect_control(m, message);
    } else {
        BP_SAY(m, "%s", doings[code]);
        if (code <= BP_MIPICK_CLEAR)
            BP_SHOWS(m, code == BP_MIPICK_CLEAR ? "nothing" : "its address");
    }
}

/* Some displays report ASCII digits and some a binary number; one byte from a display of
 * unknown type could be either, and is taken as binary like an R225's. */
static void dissect_content(bp_message *m, const bp_mipick_message *message) {
    const size_t size = message->length - 1U;
    const bool is_ascii = size > 1 && size < 10 && are_digits(message->data + 1, size, 0xFF);
    if (!is_ascii && size > sizeof(uint32_t)) {
        BP_SAY(m, " reports its content");
        add_rest(m, message, ARGUMENT_AT);
        return;
    }
    uint32_t value = 0;
    for (size_t i = 1; i <= size; i++)
        value = is_ascii ? value * 10 + (message->data[i] & 0x0FU) : value << 8 | message->data[i];
    bp_add_number(m, FIELD(VALUE), ARGUMENT_AT, size, value);
    BP_SAY(m, " reports that it shows %lu", (unsigned long)value);
}

static void dissect_version(bp_message *m, const bp_mipick_message *message) {
    char version[BP_MIPICK_MAX_DATA] = "";
    for (size_t i = 1; i < message->length; i++) {
        const uint8_t character = message->data[i];
        version[i - 1] = (char)(character >= ' ' && character <= '~' ? character : '?');
    }
    bp_add_string(m, FIELD(VERSION), ARGUMENT_AT, message->length - 1U, version);
    BP_SAY(m, " has software %s", version);
}

static void dissect_confirmation(bp_message *m, const bp_mipick_message *message) {
    const uint8_t code = message->data[0];
    say_whom(m, message);
    if (code == BP_MIPICK_DEVICE_TYPE && message->length == 2) {
        const char *name = bp_name_of(FIELD(DEVICE_TYPE)->names, message->data[1]);
        bp_add_number(m, FIELD(DEVICE_TYPE), ARGUMENT_AT, 1, message->data[1]);
        BP_SAY(m, " is of type %02Xh (%s)", message->data[1], name ? name : "not documented");
    } else if (code == BP_MIPICK_CONTENT && message->length > 1) {
        dissect_content(m, message);
    } else if (code == BP_MIPICK_VERSION && message->length > 1) {
        dissect_version(m, message);
    } else {
        BP_SAY(m, " confirmed");
        if (message->length != bp_mipick_usual_length(BP_DEVICE, message))
            BP_SAY(m, " %s", bp_mipick_command_name(code).text);
        add_rest(m, message, ARGUMENT_AT);
    }
}

/* The status bits are documented for the R225, and bit 0 for the R324 too. They are named for a
 * display of unknown type as well, but not for one that is known to be another model. */
static void dissect_event(bp_message *m, const bp_mipick_message *message, uint8_t type) {
    static const char *const events[] = {"confirm button pressed",
                                         "confirm button held",
                                         "Ø pressed",
                                         "Ø held",
                                         "INV pressed",
                                         "INV held",
                                         "LED fault",
                                         "display fault"};
    const uint8_t status = message->data[1];
    const bool is_documented =
        type == 0 || type == BP_MIPICK_R225 || (type == BP_MIPICK_R324 && status == 1);
    BP_SAY(m, "display %u:", message->address);
    if (message->length > 1)
        bp_add_number(m, FIELD(STATUS), ARGUMENT_AT, 1, status);
    if (!is_documented || status == 0)
        BP_SAY(m, " event with status %02Xh", status);
    m->depth = 1;
    for (uint32_t bit = 0; is_documented && status >> bit; bit++) {
        if (!(status >> bit & 1))
            continue;
        bp_add_string(m, FIELD(EVENT), ARGUMENT_AT, 1, events[bit]);
        BP_SAY(m, "%s %s", status & ((1U << bit) - 1) ? "," : "", events[bit]);
    }
    m->depth = 0;
    if (is_documented && message->length == 3) {
        bp_add_number(m, FIELD(VALUE), ARGUMENT_AT + 1, 1, message->data[2]);
        BP_SAY(m, ", value %u", message->data[2]);
    } else {
        add_rest(m, message, ARGUMENT_AT + 1);
    }
}

static void dissect_members(bp_message *m, const bp_mipick_message *message) {
    const int32_t bank = bp_mipick_bank(message);
    if (bank < 0) {
        BP_SAY(m, "the unit sends a malformed member message");
        add_rest(m, message, ARGUMENT_AT);
        return;
    }
    bp_mipick_members members = {0};
    bp_mipick_read_members(message, &members);
    const size_t first = (size_t)bank * MIPICK_BANK;
    size_t count = 0;
    BP_SAY(m, "displays at %zu..%zu:", first, first + MIPICK_BANK - 1);
    for (size_t address = first; address < first + MIPICK_BANK; address++) {
        if (!bp_mipick_is_member(&members, address))
            continue;
        bp_add_number(m, FIELD(MEMBERS), ARGUMENT_AT + (address - first) / 8, 1, (int64_t)address);
        BP_SAY(m, "%s %zu", count > 0 ? "," : "", address);
        count++;
    }
    if (count == 0) {
        bp_add_none(m, FIELD(MEMBERS));
        BP_SAY(m, " none");
    }
}

static void add_header(bp_message *m, const bp_mipick_message *message, const char *kind) {
    bp_add_string(m, FIELD(KIND), 0, 0, kind);
    bp_add_number(m, FIELD(ADDRESS), 0, 1, message->address);
    if (m->wire.from == BP_CONTROLLER)
        bp_add_number(m, FIELD(BROADCAST), 0, 1,
                      message->address == BP_MIPICK_EVERYONE &&
                          !bp_mipick_is_about_members(message));
    bp_add_number(m, FIELD(LENGTH), 1, 1, message->length);
    bp_add_number(m, FIELD(COMMAND), CODE_AT, 1, message->data[0]);
}

void bp_mipick_dissect(bp_message *m, const bp_mipick_message *message, uint8_t type) {
    if (m->wire.from == BP_CONTROLLER) {
        add_header(m, message, "command");
        if (!bp_mipick_is_about_members(message)) {
            dissect_command(m, message);
            return;
        }
        BP_SAY(m, "the unit is asked for %s", bp_name_of(FIELD(COMMAND)->names, message->data[0]));
        add_rest(m, message, ARGUMENT_AT);
    } else if (message->address == BP_MIPICK_EVERYONE) {
        add_header(m, message, "members");
        dissect_members(m, message);
    } else if (message->data[0] == BP_MIPICK_EVENT) {
        add_header(m, message, "event");
        dissect_event(m, message, type);
    } else {
        add_header(m, message, "confirmation");
        dissect_confirmation(m, message);
    }
}
