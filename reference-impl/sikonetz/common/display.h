/* A position as a slave's display shows it. */
#ifndef BP_SIKONETZ_COMMON_DISPLAY_H
#define BP_SIKONETZ_COMMON_DISPLAY_H

#include <busproof/text.h>

/* Appends it with its decimal point. */
void bp_siko_write_position(bp_text *text, int32_t position, uint32_t decimals);

#endif
