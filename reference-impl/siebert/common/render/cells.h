/* Turns a text with its commands into a stream of styled cells that have no place yet. */
#ifndef BP_SIEBERT_COMMON_RENDER_CELLS_H
#define BP_SIEBERT_COMMON_RENDER_CELLS_H

#include "siebert/common/display.h"

typedef void bp_sx_visitor(void *context, const bp_sx_cell *cell);

/* The text must be sound. */
void bp_sx_make_cells(const bp_sx_display *display, bp_reader text, bp_time now,
                      bp_sx_visitor *visit, void *context);

/* The same for what the display holds: its text, its message or its idle sign. */
void bp_sx_content_cells(const bp_sx_display *display, bp_time now, bp_sx_visitor *visit,
                         void *context);

/* The columns of a glyph that the proportional font keeps. */
typedef struct {
    uint8_t first;
    uint8_t count;
} bp_sx_ink;

bp_sx_ink bp_sx_ink_of(const bp_sx_dialect *dialect, uint8_t code);

#endif
