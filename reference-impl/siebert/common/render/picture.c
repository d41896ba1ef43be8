/* A page as LEDs. */
#include "siebert/common/render/picture.h"

#include "core/utf8.h"
#include "siebert/codec/charset.h"
#include "siebert/common/render/cells.h"

/* Assumed: lit for half a second and dark for the other half; the manuals give no rate. */
#define FLASH_PERIOD BP_SECOND

static bool is_lit(const bp_sx_dialect *dialect, const bp_sx_cell *cell, size_t row,
                   uint32_t column) {
    if (bp_sx_is_bar(cell))
        return column < cell->code;
    if (cell->kind == BP_SX_CELL_DOT)
        return row == 0 && column == 0;
    if (cell->font == BP_SX_EXTENDED_FONT)
        column /= 2;
    else if (cell->font == BP_SX_USER_FONT)
        column += bp_sx_ink_of(dialect, cell->code).first;
    return bp_sx_glyph_of(dialect, cell->code)->rows[row] & (0x10U >> column);
}

static void paint(const bp_sx_setup *setup, const bp_sx_page *page, const bp_sx_cell *cell,
                  bp_picture *picture) {
    const int32_t left = cell->moving ? page->marquee_edge : 0;
    for (uint32_t column = 0; column < cell->width; column++) {
        const int32_t x = cell->x + (int32_t)column;
        for (size_t row = 0; x >= left && x < bp_sx_led_columns(setup) && row < BP_LED_ROWS; row++)
            if (is_lit(setup->dialect, cell, row, column))
                picture->leds[cell->line][row][x] = cell->colour;
    }
}

static void spell_lines(const bp_sx_setup *setup, const bp_sx_page *page, bp_picture *picture) {
    for (uint32_t line = 0; line < setup->lines; line++) {
        bp_text text = bp_text_in(picture->lines[line], sizeof picture->lines[line]);
        bp_sx_spell_line(setup, page, line, &text);
        for (size_t length = bp_utf8_length(text.data); length < setup->characters; length++)
            bp_text_add(&text, " ");
    }
}

void bp_sx_picture(const bp_sx_display *display, bp_time now, bp_picture *picture) {
    const bp_sx_setup *setup = &display->setup;
    bp_sx_page page;
    bp_sx_lay_out(display, now, &page);
    *picture = (bp_picture){
        .line_count = setup->lines,
        .page = page.number,
        .pages = page.total,
        .flashing = page.flashing,
        .dimmed = page.brightness == BP_SX_DIMMED,
        .blanked = page.brightness == BP_SX_BLANKED,
        .idle = bp_sx_visible(display) == BP_SX_SHOWS_IDLE && !page.testing,
        .error = bp_sx_message(display),
        .led_columns = (size_t)bp_sx_led_columns(setup),
        .cell_columns = setup->dialect->separate_cells ? setup->dialect->pitch : 0,
        .tint = setup->only_colour,
    };
    spell_lines(setup, &page, picture);
    const bool dark_phase = now % FLASH_PERIOD >= FLASH_PERIOD / 2;
    for (size_t i = 0; i < page.count; i++)
        if (!dark_phase || !(page.flashing || page.cells[i].flashing))
            paint(setup, &page, &page.cells[i], picture);
}
