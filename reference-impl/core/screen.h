/* A model's text display without its bus: telegrams go in, pictures come out. */
#ifndef BP_CORE_SCREEN_H
#define BP_CORE_SCREEN_H

#include <busproof/model.h>

enum {
    BP_SCREEN_LINES = 4,
    BP_LED_ROWS = 7,
    BP_LED_COLUMNS = 240,
    BP_LINE_BYTES = 512,
    BP_DRAWING_BYTES = 8192,
};

typedef enum { BP_DARK, BP_RED, BP_GREEN, BP_ORANGE } bp_led;

/* The display at one moment. `lines` holds flashing text at all times; `leds` does not. */
typedef struct {
    size_t line_count;
    char lines[BP_SCREEN_LINES][BP_LINE_BYTES]; /* padded with blanks */
    uint32_t page;                              /* from 1 */
    uint32_t pages;
    bool flashing; /* as a whole */
    bool dimmed;
    bool blanked;
    bool idle;
    const char *error; /* the display's own message, or NULL */

    size_t led_columns;
    size_t cell_columns; /* characters have separate matrices this wide; 0 for one long matrix */
    bp_led tint;         /* of the front pane; BP_DARK for a clear one */
    uint8_t leds[BP_SCREEN_LINES][BP_LED_ROWS][BP_LED_COLUMNS]; /* bp_led */
} bp_picture;

/* Hears of each thing that is wrong with a telegram. `column` counts characters from 1. */
typedef void bp_complaint(void *context, size_t column, const char *reason);

/* Give it `size` bytes aligned for any type. Telegrams are UTF-8, and all arrive at time 0. */
typedef struct bp_screen {
    size_t size;
    void (*init)(void *state, const bp_model *model, const bp_settings *settings);
    /* Returns a note on what is legal but probably not meant, or NULL. It lasts for ever. */
    const char *(*take)(void *state, const char *telegram, bp_complaint *complain, void *context);
    void (*picture)(void *state, bp_time now, bp_picture *picture);
    /* For a terminal, in at most BP_DRAWING_BYTES. */
    void (*draw)(void *state, bp_time now, bool colour, bp_text *drawing);
} bp_screen;

#endif
