/* The fields and rules of mipick's messages. */
#ifndef BP_MIPICK_MONITOR_LAYER_H
#define BP_MIPICK_MONITOR_LAYER_H

#include "core/report.h"

#define MIPICK_MANUAL "microSYST mipick General System Description 1.30, "

typedef enum {
    F_KIND,
    F_ADDRESS,
    F_BROADCAST,
    F_LENGTH,
    F_COMMAND,
    F_DATA,
    F_VALUE,
    F_DIGITS,
    F_MEMBERS,
    F_DEVICE_TYPE,
    F_LAMP_TEST,
    F_VERSION,
    F_OPTIONS,
    F_LED,
    F_BLINK,
    F_BRIGHTNESS,
    F_SWITCH_OFF,
    F_LEADING_ZEROS,
    F_KEYS_LOCKED,
    F_COUNTS_TO_99,
    F_STATUS,
    F_EVENT,
    F_REQUEST,
    F_REPLY_TIME,
} bp_mipick_field;

typedef enum {
    R_LENGTH,
    R_ADDRESS,
    R_COMMAND_OVERLAP,
    R_BROADCAST_WAIT,
    R_COMMAND_LENGTH,
    R_LAMP_TEST_ARGUMENT,
    R_R225_CHARACTERS,
    R_R225_RESERVED,
    R_CONFIRMATION,
    R_BROADCAST_CONFIRMATION,
    R_UNSOLICITED,
    R_CONFIRMATION_COMMAND,
    R_CONFIRMATION_LENGTH,
    R_MEMBERS_ANSWER,
    R_MEMBERS_FORMAT,
    R_EVENT_CONTENT,
    R_R225_EVENT_LENGTH,
    R_R225_VALUE,
    R_VERSION_FORMAT,
    R_VERSION_SEPARATORS,
    R_NO_ANSWER,
} bp_mipick_rule;

extern const bp_layer bp_mipick_layer;
extern const bp_field bp_mipick_fields[];
extern const bp_rule bp_mipick_rules[];

#define FIELD(name) (&bp_mipick_fields[F_##name])
#define RULE(name) (&bp_mipick_rules[R_##name])

/* "lamp test" and so on, or "device-specific command 41h". */
bp_phrase bp_mipick_command_name(uint8_t code);

#endif
