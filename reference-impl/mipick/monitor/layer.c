#include "mipick/monitor/layer.h"

#include "mipick/codec/message.h"

static const bp_name commands[] = {
    {MIPICK_EVENT, "event"},
    {MIPICK_SHOW_ADDRESS, "show address"},
    {MIPICK_CLEAR, "clear display"},
    {MIPICK_DEVICE_TYPE, "device type"},
    {MIPICK_LAMP_TEST, "lamp test"},
    {MIPICK_CONTENT, "display content"},
    {MIPICK_VERSION, "software version"},
    {MIPICK_R324, "R324 control"},
    {MIPICK_R225, "R225 control"},
    {MIPICK_ALL_MEMBERS, "all members"},
    {MIPICK_LOW_MEMBERS, "members 0..63"},
    {MIPICK_HIGH_MEMBERS, "members 64..127"},
    {0, NULL},
};

static const bp_name device_types[] = {{MIPICK_R324, "R324"}, {MIPICK_R225, "R225"}, {0, NULL}};

bp_phrase bp_mipick_command_name(uint8_t code) {
    bp_phrase phrase;
    bp_text text = bp_text_in(phrase.text, sizeof phrase.text);
    if (code != MIPICK_EVENT && code < MIPICK_ALL_MEMBERS && bp_name_of(commands, code))
        bp_text_add(&text, "%s (%02Xh)", bp_name_of(commands, code), code);
    else
        bp_text_add(&text, "device-specific command %02Xh", code);
    return phrase;
}

const bp_field bp_mipick_fields[] = {
    [F_KIND] = {"mipick.kind", "Kind", BP_STRING, 0, NULL},
    [F_ADDRESS] = {"mipick.address", "Address", BP_UNSIGNED, 0, NULL},
    [F_BROADCAST] = {"mipick.broadcast", "Broadcast", BP_BOOLEAN, 0, NULL},
    [F_LENGTH] = {"mipick.data_length", "Length", BP_UNSIGNED, 0, NULL},
    [F_COMMAND] = {"mipick.command", "Command", BP_UNSIGNED, BP_FIELD_HEX, commands},
    [F_DATA] = {"mipick.data", "Data", BP_BYTES, 0, NULL},
    [F_VALUE] = {"mipick.value", "Value", BP_UNSIGNED, BP_FIELD_VARIES, NULL},
    [F_DIGITS] = {"mipick.digits", "Digits shown", BP_STRING, BP_FIELD_VARIES, NULL},
    [F_MEMBERS] = {"mipick.members", "Member", BP_UNSIGNED, BP_FIELD_REPEATED, NULL},
    [F_DEVICE_TYPE] = {"mipick.device_type", "Device type", BP_UNSIGNED,
                       BP_FIELD_HEX | BP_FIELD_FIXED, device_types},
    [F_LAMP_TEST] = {"mipick.lamp_test", "Lamp test on", BP_BOOLEAN, 0, NULL},
    [F_VERSION] = {"mipick.version", "Software version", BP_STRING, BP_FIELD_VARIES, NULL},
    [F_OPTIONS] = {"mipick.options", "Options", BP_BYTES, 0, NULL},
    [F_LED] = {"mipick.led", "LED", BP_STRING, 0, NULL},
    [F_BLINK] = {"mipick.blink", "Digits blink", BP_STRING, 0, NULL},
    [F_BRIGHTNESS] = {"mipick.brightness", "Brightness (0 is bright)", BP_UNSIGNED, 0, NULL},
    [F_SWITCH_OFF] = {"mipick.switch_off", "Switches off", BP_STRING, BP_FIELD_REPEATED, NULL},
    [F_LEADING_ZEROS] = {"mipick.leading_zeros", "Leading zeros", BP_BOOLEAN, 0, NULL},
    [F_KEYS_LOCKED] = {"mipick.keys_locked", "+/- locked", BP_BOOLEAN, 0, NULL},
    [F_COUNTS_TO_99] = {"mipick.counts_to_99", "+/- count to 99", BP_BOOLEAN, 0, NULL},
    [F_STATUS] = {"mipick.status", "Status", BP_UNSIGNED, BP_FIELD_HEX, NULL},
    [F_EVENT] = {"mipick.event", "Event", BP_STRING, BP_FIELD_REPEATED, NULL},
    [F_REQUEST] = {"mipick.request_in", "Request in frame", BP_FRAME, 0, NULL},
    [F_REPLY_TIME] = {"mipick.reply_time", "Reply time", BP_DURATION, 0, NULL},
};

#define MONITORED(id, basis, side, section, sentence)                                              \
    { "mipick." id, basis, side, sentence, MIPICK_MANUAL section, false }
#define TESTED(id, basis, section, sentence)                                                       \
    { "mipick." id, basis, BP_DEVICE, sentence, MIPICK_MANUAL section, true }

const bp_rule bp_mipick_rules[] = {
    [R_LENGTH] =
        MONITORED("length", BP_STATED, BP_UNKNOWN_SIDE, "5.2", "A message has 1 to 20 data bytes."),
    [R_ADDRESS] = MONITORED("address-range", BP_STATED, BP_UNKNOWN_SIDE, "7.1",
                            "An address is 0 to 127, or 255 in a broadcast or member message."),
    [R_COMMAND_OVERLAP] = MONITORED(
        "command-overlap", BP_STATED, BP_CONTROLLER, "5.2.1",
        "An address gets its next command only after a confirmation, or after about 1 s."),
    [R_BROADCAST_WAIT] = MONITORED(
        "broadcast-wait", BP_STATED, BP_CONTROLLER, "5.2.1",
        "After a broadcast the next command waits for every member's confirmation, or 1 s."),
    [R_COMMAND_LENGTH] = MONITORED("command-length", BP_STATED, BP_CONTROLLER, "7.3",
                                   "A documented command has its documented length."),
    [R_LAMP_TEST_ARGUMENT] = MONITORED("lamp-test-argument", BP_STATED, BP_CONTROLLER, "7.3.4",
                                       "The lamp test takes 01 to start and 00 to stop."),
    [R_R225_CHARACTERS] =
        MONITORED("r225-characters", BP_STATED, BP_CONTROLLER, "7.4",
                  "An R225's digits are sent as ASCII 0 to 9, with bit 7 for the decimal point."),
    [R_R225_RESERVED] = MONITORED("r225-reserved", BP_STATED, BP_CONTROLLER, "7.4",
                                  "The reserved bits of an R225's options are 0."),
    [R_CONFIRMATION] =
        MONITORED("confirmation", BP_STATED, BP_DEVICE, "7.2.1",
                  "A display confirms each command that it supports, within about 1 s."),
    [R_BROADCAST_CONFIRMATION] = MONITORED(
        "broadcast-confirmation", BP_STATED, BP_DEVICE, "7.1",
        "Exactly the displays that support a broadcast confirm it, each with its own address."),
    [R_UNSOLICITED] = MONITORED("unsolicited", BP_STATED, BP_DEVICE, "7.2.1",
                                "A confirmation answers a command to that address, once."),
    [R_CONFIRMATION_COMMAND] = MONITORED("confirmation-command", BP_STATED, BP_DEVICE, "7.2.1",
                                         "A confirmation repeats the command byte."),
    [R_CONFIRMATION_LENGTH] =
        MONITORED("confirmation-length", BP_STATED, BP_DEVICE, "7.3",
                  "The confirmation of a documented command has its documented length."),
    [R_MEMBERS_ANSWER] =
        MONITORED("members-answer", BP_STATED, BP_DEVICE, "7.2.3",
                  "The unit answers C0, C1 and C2 with the member messages asked for."),
    [R_MEMBERS_FORMAT] = MONITORED("members-format", BP_STATED, BP_DEVICE, "7.2.3",
                                   "A message from address 255 is C1 or C2 with eight bytes."),
    [R_EVENT_CONTENT] = MONITORED(
        "event-content", BP_STATED, BP_DEVICE, "7.2.2",
        "An event has a status byte, and is sent only if that is not 0 or a parameter follows."),
    [R_R225_EVENT_LENGTH] =
        MONITORED("r225-event-length", BP_STATED, BP_DEVICE, "7.4",
                  "An R225's event has one value byte exactly when it reports a button."),
    [R_R225_VALUE] = MONITORED("r225-value", BP_STATED, BP_DEVICE, "7.4",
                               "An R225 reports its value as one binary byte, 0 to 99."),
    [R_VERSION_FORMAT] = MONITORED(
        "version-format", BP_STATED, BP_DEVICE, "7.3.6",
        "The software version is ASCII, starts with HL and has V as its eighth character."),
    [R_VERSION_SEPARATORS] = MONITORED(
        "version-separators", BP_ASSUMED, BP_DEVICE, "7.3.6",
        "The software version has a hyphen before the V and a full stop after the next character."),
    [R_NO_ANSWER] =
        MONITORED("no-answer", BP_REMARK, BP_UNKNOWN_SIDE, "5.2.1",
                  "A command got no answer; the display may be absent, or lack that command."),

    TESTED("several-messages", BP_STATED, "5.2.1",
           "The unit takes several commands that follow one another without a gap."),
    TESTED("split-message", BP_ASSUMED, "5.2.1",
           "The unit takes a command that is split over TCP segments."),
    TESTED("recovers", BP_ASSUMED, "5.2",
           "After a message with an impossible length, the unit serves the next connection."),
    TESTED("absent-address", BP_STATED, "5.2.1", "An address without a display gives no answer."),
    TESTED("unknown-command", BP_ASSUMED, "7.1",
           "A display ignores a command that it does not support, also when it is addressed."),
    TESTED("members-listed", BP_STATED, "7.2.3",
           "Bit n of byte k of a member message is set exactly if address 8k+n has a display."),
    TESTED("members-automatic", BP_STATED, "2.2",
           "With their switch on, member messages follow each change and each new connection."),
    TESTED("members-on-request", BP_STATED, "2.2",
           "With their switch off, member messages come only when asked for."),
    TESTED("address-switch", BP_STATED, "2.2",
           "Set to 64 addresses, the unit serves only 0 to 63 and sends no C2."),
    TESTED("test-mode", BP_STATED, "2.2", "In test mode every display shows its address."),
    TESTED("show-address", BP_STATED, "7.3.1", "Command 01 makes a display show its address."),
    TESTED("clear", BP_STATED, "7.3.2", "Command 02 clears a display."),
    TESTED("device-type-code", BP_STATED, "7.3.3",
           "A display's device type is the byte of its control command."),
    TESTED("lamp-test", BP_STATED, "7.3.4", "Command 04 starts and stops the lamp test."),
    TESTED("content", BP_STATED, "7.3.5", "Command 05 reports what a display shows."),
    TESTED("r324-digits", BP_STATED, "5.2.1", "An R324 shows the two digits of command 33."),
    TESTED("r324-button", BP_STATED, "5.2.2",
           "An R324 reports a short press as status 01 with its value in binary."),
    TESTED("r225-digits", BP_STATED, "7.4",
           "An R225 shows the two digits of command 49 with their decimal points."),
    TESTED("r225-leading-zeros", BP_STATED, "7.4",
           "An R225 shows a leading zero only with bit 6 of options 2."),
    TESTED("r225-led", BP_STATED, "7.4",
           "Bits 0 to 2 of options 1 switch an R225's LED off or make it blink."),
    TESTED("r225-blink", BP_STATED, "7.4",
           "Bits 4 and 5 of options 1 make an R225's digits blink."),
    TESTED("r225-brightness", BP_STATED, "7.4",
           "Bits 7 and 6 of options 1 set an R225's brightness."),
    TESTED("r225-switch-off", BP_STATED, "7.4",
           "A button switches an R225's LED or digits off exactly as options 2 say."),
    TESTED("r225-counting", BP_STATED, "7.4",
           "An R225's +/- buttons count within 0 and the preset, or 99, unless they are locked."),
    TESTED("r225-buttons", BP_STATED, "7.4",
           "An R225 reports each button, pressed or held, by its status bit and with its value."),
    TESTED("r225-faults", BP_STATED, "7.4",
           "An R225 reports a faulty LED or display by status bit 6 or 7."),
};

const bp_layer bp_mipick_layer = {
    .name = "mipick",
    .title = "microSYST mipick pick-by-light",
    .fields = bp_mipick_fields,
    .field_count = BP_COUNT(bp_mipick_fields),
    .rules = bp_mipick_rules,
    .rule_count = BP_COUNT(bp_mipick_rules),
    .request_field = FIELD(REQUEST),
    .reply_time_field = FIELD(REPLY_TIME),
};
