#ifndef BP_DEVICENET_COMMON_OPTIONS_H
#define BP_DEVICENET_COMMON_OPTIONS_H

#include "core/profile.h"
#include "devicenet/codec/frame.h"

extern const bp_line bp_dnet_lines[];
extern const bp_option bp_dnet_options[];

/* Checks the settings of bp_dnet_options. A model that has a check of its own calls this too. */
bool bp_dnet_check(const bp_model *model, const bp_settings *settings, bp_text *why);

/* The bus's usual line, as a bp_model's `line`. */
bp_line bp_dnet_line(const bp_settings *settings);

/* BP_DNET_UNKNOWN_FORMAT if it is not set. */
bp_dnet_format bp_dnet_format_setting(const bp_settings *settings);

/* The I/O connections that the master allocates. */
uint8_t bp_dnet_choice_setting(const bp_settings *settings);

/* The value of the DeviceNet object's baud rate attribute. */
uint8_t bp_dnet_baud_code(const bp_model *model, const bp_settings *settings);

#endif
