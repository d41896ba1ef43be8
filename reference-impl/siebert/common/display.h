/* What a display holds: a function of its setup, the telegrams, its inputs and the time. The
 * device models, the monitors and `render` all use this one. */
#ifndef BP_SIEBERT_COMMON_DISPLAY_H
#define BP_SIEBERT_COMMON_DISPLAY_H

#include "siebert/codec/parser.h"
#include "siebert/common/setup.h"
#include "siebert/common/text_store.h"

typedef enum {
    BP_SX_CELL_GLYPH,
    BP_SX_CELL_BAR,
    BP_SX_CELL_MORE_BAR, /* continues a bar, so it is cut and never wrapped */
    BP_SX_CELL_DOT,
    BP_SX_CELL_UNKNOWN,
    BP_SX_CELL_UNKNOWN_LINE,
    BP_SX_CELL_BREAK, /* these two only steer the layout */
    BP_SX_CELL_MARQUEE,
} bp_sx_cell_kind;

/* One character's place. Positions and widths are in LED columns. */
typedef struct {
    int16_t x;
    uint8_t width;
    uint8_t line;
    uint8_t kind;   /* bp_sx_cell_kind */
    uint8_t code;   /* of a bar: its lit columns */
    uint8_t colour; /* bp_led */
    uint8_t font;   /* bp_sx_font */
    bool flashing;
    bool moving;
} bp_sx_cell;

static inline bool bp_sx_is_bar(const bp_sx_cell *cell) {
    return cell->kind == BP_SX_CELL_BAR || cell->kind == BP_SX_CELL_MORE_BAR;
}

typedef struct {
    bp_sx_cell cells[BP_SX_MOST_CHARACTERS];
    size_t count;
    bool flashing;
} bp_sx_line;

typedef enum {
    BP_SX_SHOWS_IDLE,
    BP_SX_SHOWS_TEXT,
    BP_SX_SHOWS_LINES,
    BP_SX_SHOWS_MESSAGE,
    BP_SX_SHOWS_UNKNOWN, /* these two only in a monitor */
    BP_SX_SHOWS_UNKNOWN_STORED,
} bp_sx_content;

typedef struct {
    bp_sx_setup setup;
    const bp_sx_edits *edits; /* or NULL */
    bp_sx_clock clock;

    bp_sx_content content;
    bp_time since; /* pages and marquees start here */
    bp_time last_telegram;
    const char *message;
    const char *bus_message; /* covers the content while the bus is down, or NULL */
    uint32_t stored_number;
    size_t text_size;
    uint32_t position;
    uint32_t lines_used; /* the highest that $L has named */

    bool flashing;
    bp_sx_brightness brightness;
    bool dim_input;
    bool flash_input;
    bp_time test_ends; /* a display test runs until then */
    bp_time menu_ends; /* the menu is open until then; 0 if it is closed */

    uint8_t variables[BP_SX_PLACEHOLDERS];
    uint8_t text[BP_SX_LONGEST];
    bp_sx_line lines[BP_SX_MOST_LINES];
} bp_sx_display;

/* Siebert, SX402 Profibus-DP Bedienungsanleitung, 5 "Menübedienung"; Siebert, SX602 Profibus
 * operating instructions 3.0, 7 "Menu operation"; Siebert, SX602 DeviceNet Bedienungsanleitung, 5
 * "Menübedienung": the menu closes after this long without a key. */
#define BP_SX_MENU_TIMEOUT (60 * BP_SECOND)

/* Starts as after power-on, with a clock of which nothing is known. */
void bp_sx_display_init(bp_sx_display *display, const bp_sx_setup *setup, const bp_sx_edits *edits,
                        bp_time now);
void bp_sx_power_on(bp_sx_display *display, bp_time now);

/* Lets the time-outs act. Call it before looking at the display. */
void bp_sx_advance(bp_sx_display *display, bp_time now);

/* Parses a telegram as bp_sx_parse does, and acts on it. False if it has no effect: it is empty,
 * or the menu is open. */
bool bp_sx_take(bp_sx_display *display, bp_time now, const uint8_t *telegram, size_t size,
                bp_sx_request *request);

/* Replaces the content. `message` is for BP_SX_SHOWS_MESSAGE. */
void bp_sx_replace(bp_sx_display *display, bp_time now, bp_sx_content content, const char *message);

static inline bp_sx_content bp_sx_visible(const bp_sx_display *display) {
    return display->bus_message ? BP_SX_SHOWS_MESSAGE : display->content;
}

/* The message on show, or NULL. */
static inline const char *bp_sx_message(const bp_sx_display *display) {
    return display->bus_message ? display->bus_message : display->message;
}

enum { BP_SX_NO_QUICK_CALL = 0x10000 };

/* Acts on one cycle's quick call, given that of the cycle before or BP_SX_NO_QUICK_CALL. */
void bp_sx_quick_call(bp_sx_display *display, bp_time now, uint32_t before, uint32_t call);

#endif
