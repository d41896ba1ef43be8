/* Turns a text with its commands into a stream of styled cells that have no place yet. */
#ifndef BP_SIEBERT_COMMON_RENDER_CELLS_H
#define BP_SIEBERT_COMMON_RENDER_CELLS_H

#include "siebert/common/display.h"

typedef void sx_visitor(void *context, const sx_cell *cell);

/* The text must be sound. */
void bp_sx_flow(const sx_display *display, bp_reader text, bp_time now, sx_visitor *visit,
                void *context);

/* The same for what the display holds: its text, its message or its idle sign. */
void bp_sx_flow_content(const sx_display *display, bp_time now, sx_visitor *visit, void *context);

/* The columns of a glyph that the proportional font keeps. */
typedef struct {
    uint8_t first;
    uint8_t count;
} sx_ink;

sx_ink bp_sx_ink(const sx_dialect *dialect, uint8_t code);

#endif
