#ifndef BP_DEVICENET_COMMON_OPTIONS_H
#define BP_DEVICENET_COMMON_OPTIONS_H

#include "devicenet/codec/frame.h"
#include "devicenet/profile.h"

/* DNET_UNKNOWN_FORMAT if it is not set. */
bp_dnet_format bp_dnet_format_setting(const bp_settings *settings);

/* The I/O connections that the master allocates. */
uint8_t bp_dnet_choice_setting(const bp_settings *settings);

/* The value of the DeviceNet object's baud rate attribute. */
uint8_t bp_dnet_baud_code(const bp_model *model, const bp_settings *settings);

#endif
