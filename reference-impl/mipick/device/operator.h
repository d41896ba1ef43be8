/* What a picker's hands and eyes do to the unit's displays. */
#ifndef BP_MIPICK_DEVICE_OPERATOR_H
#define BP_MIPICK_DEVICE_OPERATOR_H

#include "mipick/device/unit.h"

extern const char bp_mipick_operator_help[];

/* Carries out one line of that help, as a bp_machine's `control` does. */
bool bp_mipick_operate(bp_mipick_unit *unit, bp_time now, const char *command, bp_text *answer);

#endif
