/* Each field once, for the command line, JSON, Wireshark and the docs. An id never changes. */
#include "mipick/codec/message.h"
#include "mipick/monitor/layer.h"

static const bp_name commands[] = {
    {BP_MIPICK_EVENT, "event"},
    {BP_MIPICK_SHOW_ADDRESS, "show address"},
    {BP_MIPICK_CLEAR, "clear display"},
    {BP_MIPICK_DEVICE_TYPE, "device type"},
    {BP_MIPICK_LAMP_TEST, "lamp test"},
    {BP_MIPICK_CONTENT, "display content"},
    {BP_MIPICK_VERSION, "software version"},
    {BP_MIPICK_R324, "R324 control"},
    {BP_MIPICK_R225, "R225 control"},
    {BP_MIPICK_ALL_MEMBERS, "all members"},
    {BP_MIPICK_LOW_MEMBERS, "members 0..63"},
    {BP_MIPICK_HIGH_MEMBERS, "members 64..127"},
    {0, NULL},
};

static const bp_name device_types[] = {
    {BP_MIPICK_R324, "R324"}, {BP_MIPICK_R225, "R225"}, {0, NULL}};

bp_phrase bp_mipick_command_name(uint8_t code) {
    bp_phrase phrase;
    bp_text text = bp_text_in(phrase.text, sizeof phrase.text);
    if (code != BP_MIPICK_EVENT && code < BP_MIPICK_ALL_MEMBERS && bp_name_of(commands, code))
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

    [F_TBK] = {"mipickdp.tbk", "TBK (command toggle)", BP_UNSIGNED, BP_FIELD_VARIES, NULL},
    [F_QBS] = {"mipickdp.qbs", "QBS (status receipt)", BP_UNSIGNED, BP_FIELD_VARIES, NULL},
    [F_LBK] = {"mipickdp.lbk", "LBK (length of the commands)", BP_UNSIGNED, BP_FIELD_VARIES, NULL},
    [F_QBK] = {"mipickdp.qbk", "QBK (command receipt)", BP_UNSIGNED, BP_FIELD_VARIES, NULL},
    [F_TBS] = {"mipickdp.tbs", "TBS (status toggle)", BP_UNSIGNED, BP_FIELD_VARIES, NULL},
    [F_LBS] = {"mipickdp.lbs", "LBS (length of the status messages)", BP_UNSIGNED, BP_FIELD_VARIES,
               NULL},
    [F_BATCH] = {"mipickdp.batch", "New messages", BP_BYTES, BP_FIELD_VARIES, NULL},
};
