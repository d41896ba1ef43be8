/* What an observer can say about a display. */
#ifndef BP_SIEBERT_DEVICE_STATUS_VIEW_H
#define BP_SIEBERT_DEVICE_STATUS_VIEW_H

#include "siebert/common/display.h"

/* Answers "look [LINE] PROPERTY", given the words after "look". */
bool bp_sx_look(const bp_sx_display *display, bp_time now, const char *words, bp_text *answer);

#endif
