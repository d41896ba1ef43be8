/* Puts cells into their places: wrapping, paging and the marquee. */
#ifndef BP_SIEBERT_COMMON_RENDER_LAYOUT_H
#define BP_SIEBERT_COMMON_RENDER_LAYOUT_H

#include "siebert/common/display.h"

/* What is to be seen at one moment. Cells are in reading order. */
typedef struct {
    bp_sx_cell cells[BP_LED_COLUMNS]; /* a bar may be one column wide */
    size_t count;
    uint32_t number; /* from 1 */
    uint32_t total;
    int32_t marquee_edge; /* moving cells vanish to the left of this column */
    bool flashing;        /* as a whole, by command or input */
    bp_sx_brightness brightness;
    bool testing;
} bp_sx_page;

/* Linear in the text's length. */
void bp_sx_lay_out(const bp_sx_display *display, bp_time now, bp_sx_page *page);

/* For $L: what does not fit, or follows a line break, is lost. `index` counts from 0. */
void bp_sx_lay_out_line(const bp_sx_display *display, bp_reader text, uint32_t index,
                        bp_sx_line *line);

/* In LED columns. */
size_t bp_sx_longest_marquee(const bp_sx_display *display);

static inline int32_t bp_sx_led_columns(const bp_sx_setup *setup) {
    return (int32_t)(setup->characters * setup->dialect->pitch);
}

#endif
