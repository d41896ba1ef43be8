/* The settings that both units have: their switches, and the displays on their line. */
#ifndef BP_MIPICK_DEVICE_OPTIONS_H
#define BP_MIPICK_DEVICE_OPTIONS_H

#include "mipick/common/display.h"

#include <busproof/model.h>

extern const bp_option bp_mipick_options[];

bool bp_mipick_check_settings(const bp_model *model, const bp_settings *settings, bp_text *why);

/* Fills in one display for each address, from settings that have passed the check. */
void bp_mipick_place_displays(const bp_settings *settings, bp_mipick_display *displays);

#endif
