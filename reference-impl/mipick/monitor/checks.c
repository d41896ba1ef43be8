#include "mipick/monitor/checks.h"

#include "mipick/monitor/layer.h"

static bool is_r225_digit(uint8_t digit) {
    return (digit & ~BP_MIPICK_R225_POINT) >= '0' && (digit & ~BP_MIPICK_R225_POINT) <= '9';
}

static void check_r225_command(bp_message *m, const uint8_t *data) {
    BP_JUDGE(m, RULE(R225_CHARACTERS), is_r225_digit(data[1]) && is_r225_digit(data[2]),
             "the digits are %02X %02X, not ASCII 30..39%s", data[1], data[2],
             data[1] <= 9 && data[2] <= 9 ? "; add 30h to each" : "");
    BP_JUDGE(m, RULE(R225_RESERVED),
             !(data[3] & R225_RESERVED_1) && !(data[4] & R225_RESERVED_2) &&
                 !(data[5] & R225_RESERVED_3),
             "reserved bits are set in the options: %02X %02X %02X", data[3] & R225_RESERVED_1,
             data[4] & R225_RESERVED_2, data[5] & R225_RESERVED_3);
}

/* Of the R324 the manual has one example, which is too little to judge a length by. */
static bool check_length(bp_message *m, const bp_rule *rule, const bp_mipick_message *message) {
    const uint8_t usual = bp_mipick_usual_length(m->wire.from, message);
    return usual != 0 && message->data[0] != BP_MIPICK_R324 &&
           BP_JUDGE(m, rule, message->length == usual, "the length is %u; with %02Xh it must be %u",
                    message->length, message->data[0], usual);
}

static void check_command(bp_message *m, const bp_mipick_message *message) {
    if (!check_length(m, RULE(COMMAND_LENGTH), message))
        return;
    if (message->data[0] == BP_MIPICK_R225)
        check_r225_command(m, message->data);
    else if (message->data[0] == BP_MIPICK_LAMP_TEST)
        BP_JUDGE(m, RULE(LAMP_TEST_ARGUMENT), message->data[1] <= 1,
                 "the lamp test's argument is %02X, not 01 or 00", message->data[1]);
}

static void check_version(bp_message *m, const uint8_t *version, size_t size) {
    bool is_ascii = true;
    for (size_t i = 0; i < size; i++)
        is_ascii = is_ascii && version[i] < 0x80;
    if (BP_JUDGE(m, RULE(VERSION_FORMAT),
                 is_ascii && version[0] == 'H' && version[1] == 'L' && version[7] == 'V',
                 "the version is not of the form HLxxxx-Vx.xx"))
        BP_JUDGE(m, RULE(VERSION_SEPARATORS), version[6] == '-' && version[9] == '.',
                 "the version's separators are %02X and %02X, not a hyphen and a full stop",
                 version[6], version[9]);
}

static void check_r225_value(bp_message *m, uint8_t value) {
    BP_JUDGE(m, RULE(R225_VALUE), value <= R225_MAX_VALUE, "the value is %u, above 99", value);
}

static void check_confirmation(bp_message *m, const bp_mipick_message *message, uint8_t type) {
    if (message->data[0] != BP_MIPICK_CONTENT) {
        if (check_length(m, RULE(CONFIRMATION_LENGTH), message) &&
            message->data[0] == BP_MIPICK_VERSION)
            check_version(m, message->data + 1, message->length - 1U);
    } else if (type == BP_MIPICK_R225 &&
               BP_JUDGE(m, RULE(R225_VALUE), message->length == 2,
                        "the content has %d bytes, not one", message->length - 1)) {
        check_r225_value(m, message->data[1]);
    }
}

static void check_event(bp_message *m, const bp_mipick_message *message, uint8_t type) {
    const bool has_button = message->data[1] & R225_BUTTONS;
    if (BP_JUDGE(m, RULE(EVENT_CONTENT), message->data[1] != 0 || message->length > 2,
                 "the event has %s",
                 message->length > 1 ? "status 0 and no parameter" : "no status") &&
        type == BP_MIPICK_R225 &&
        BP_JUDGE(m, RULE(R225_EVENT_LENGTH), message->length == (has_button ? 3 : 2),
                 "the length is %u, but an event %s a button has %d", message->length,
                 has_button ? "with" : "without", has_button ? 3 : 2) &&
        has_button)
        check_r225_value(m, message->data[2]);
}

/* Each model gives the device-specific codes meanings of its own. */
static bool is_other_models(const bp_mipick_message *message, uint8_t type) {
    return message->data[0] == BP_MIPICK_R225 && type != 0 && type != BP_MIPICK_R225;
}

bool bp_mipick_check_message(bp_message *m, const bp_mipick_message *message, uint8_t type) {
    const size_t findings_before = m->finding_count;
    const bool to_everyone = message->address == BP_MIPICK_EVERYONE;
    if (!BP_JUDGE(m, RULE(ADDRESS), message->address < BP_MIPICK_ADDRESSES || to_everyone,
                  "there is no address %u", message->address))
        return false;
    if (is_other_models(message, type))
        return true;
    if (m->wire.from == BP_CONTROLLER)
        check_command(m, message);
    else if (to_everyone)
        BP_JUDGE(m, RULE(MEMBERS_FORMAT), bp_mipick_bank(message) >= 0,
                 "address 255 sends %02Xh with length %u, not C1h or C2h with length 9",
                 message->data[0], message->length);
    else if (message->data[0] == BP_MIPICK_EVENT)
        check_event(m, message, type);
    else
        check_confirmation(m, message, type);
    return m->finding_count == findings_before;
}
