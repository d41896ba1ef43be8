/* What a display holds: a function of its setup, the telegrams, its inputs and the time. The
 * device models, the monitors and `render` all use this one. */
#ifndef BP_SIEBERT_COMMON_DISPLAY_H
#define BP_SIEBERT_COMMON_DISPLAY_H

#include "siebert/codec/parser.h"
#include "siebert/common/setup.h"
#include "siebert/common/text_store.h"

typedef enum {
    SX_CELL_GLYPH,
    SX_CELL_BAR,
    SX_CELL_MORE_BAR, /* continues a bar, so it is cut and never wrapped */
    SX_CELL_DOT,
    SX_CELL_UNKNOWN,
    SX_CELL_UNKNOWN_LINE,
    SX_CELL_BREAK, /* these two only steer the layout */
    SX_CELL_MARQUEE,
} sx_cell_kind;

/* One character's place. Positions and widths are in LED columns. */
typedef struct {
    int16_t x;
    uint8_t width;
    uint8_t line;
    uint8_t kind;   /* sx_cell_kind */
    uint8_t code;   /* of a bar: its lit columns */
    uint8_t colour; /* bp_led */
    uint8_t font;   /* sx_font */
    bool flashing;
    bool moving;
} sx_cell;

static inline bool bp_sx_is_bar(const sx_cell *cell) {
    return cell->kind == SX_CELL_BAR || cell->kind == SX_CELL_MORE_BAR;
}

typedef struct {
    sx_cell cells[SX_MOST_CHARACTERS];
    size_t count;
    bool flashing;
} sx_line;

typedef enum {
    SX_SHOWS_IDLE,
    SX_SHOWS_TEXT,
    SX_SHOWS_LINES,
    SX_SHOWS_MESSAGE,
    SX_SHOWS_UNKNOWN, /* these two only in a monitor */
    SX_SHOWS_UNKNOWN_STORED,
} sx_content;

typedef struct {
    sx_setup setup;
    const sx_edits *edits; /* or NULL */
    sx_clock clock;

    sx_content content;
    bp_time since; /* pages and marquees start here */
    bp_time last_telegram;
    const char *message;
    const char *bus_message; /* covers the content while the bus is down, or NULL */
    uint32_t stored_number;
    size_t text_size;
    uint32_t position;
    uint32_t lines_used; /* the highest that $L has named */

    bool flashing;
    sx_brightness brightness;
    bool dim_input;
    bool flash_input;
    bp_time test_ends; /* a display test runs until then */
    bp_time menu_ends; /* the menu is open until then; 0 if it is closed */

    uint8_t variables[SX_PLACEHOLDERS];
    uint8_t text[SX_LONGEST];
    sx_line lines[SX_MOST_LINES];
} sx_display;

#define SX_MENU_PATIENCE (60 * BP_SECOND)

/* Starts as after power-on, with a clock of which nothing is known. */
void bp_sx_display_init(sx_display *display, const sx_setup *setup, const sx_edits *edits,
                        bp_time now);
void bp_sx_power_on(sx_display *display, bp_time now);

/* Lets the time-outs act. Call it before looking at the display. */
void bp_sx_advance(sx_display *display, bp_time now);

/* Parses a telegram as bp_sx_parse does, and acts on it. False if it has no effect: it is empty,
 * or the menu is open. */
bool bp_sx_take(sx_display *display, bp_time now, const uint8_t *telegram, size_t size,
                sx_request *request);

/* Replaces the content. `message` is for SX_SHOWS_MESSAGE. */
void bp_sx_replace(sx_display *display, bp_time now, sx_content content, const char *message);

static inline sx_content bp_sx_visible(const sx_display *display) {
    return display->bus_message ? SX_SHOWS_MESSAGE : display->content;
}

/* The message on show, or NULL. */
static inline const char *bp_sx_message(const sx_display *display) {
    return display->bus_message ? display->bus_message : display->message;
}

/* The two bytes of a quick call, high byte first. */
enum {
    SX_QUICK_TEST = 0x8000,
    SX_QUICK_BLANK = 0x4000,
    SX_QUICK_FLASH = 0x2000,
    SX_QUICK_DIM = 0x1000,
    SX_QUICK_NUMBER = 0x0FFF,
    SX_NO_QUICK_CALL = 0x10000,
};

/* Acts on one cycle's quick call, given that of the cycle before or SX_NO_QUICK_CALL. */
void bp_sx_quick_call(sx_display *display, bp_time now, uint32_t before, uint32_t call);

#endif
