#include "siebert/common/render/cells.h"

#include "siebert/codec/charset.h"

typedef struct {
    const sx_display *display;
    bp_time now;
    sx_cell style;
    bp_led bar_colour;
    size_t placeholder;
    sx_visitor *visit;
    void *context;
} flow;

sx_ink bp_sx_ink(const sx_dialect *dialect, uint8_t code) {
    enum { BLANK_COLUMNS = 2 };
    const sx_glyph *glyph = bp_sx_glyph(dialect, code);
    uint32_t used = 0;
    for (size_t row = 0; row < BP_LED_ROWS; row++)
        used |= glyph->rows[row];
    if (used == 0)
        return (sx_ink){0, BLANK_COLUMNS};
    sx_ink ink = {0, SX_GLYPH_COLUMNS};
    for (; !(used & (0x10U >> ink.first)); ink.count--)
        ink.first++;
    for (; !(used & 1); used >>= 1)
        ink.count--;
    return ink;
}

static void put(const flow *f, sx_cell_kind kind, uint8_t code) {
    const sx_dialect *dialect = f->display->setup.dialect;
    sx_cell cell = f->style;
    cell.kind = (uint8_t)kind;
    cell.code = code;
    cell.width = dialect->pitch;
    if (bp_sx_is_bar(&cell)) {
        cell.colour = (uint8_t)f->bar_colour;
        cell.width = dialect->separate_cells ? dialect->pitch : code;
    } else if (cell.font == SX_EXTENDED_FONT) {
        cell.width = (uint8_t)(2 * dialect->pitch);
    } else if (cell.font == SX_USER_FONT) {
        cell.width = (uint8_t)(bp_sx_ink(dialect, code).count + 1);
    }
    if (f->display->setup.only_colour != BP_DARK)
        cell.colour = (uint8_t)f->display->setup.only_colour;
    f->visit(f->context, &cell);
}

static void put_bar(const flow *f, uint32_t columns) {
    const uint32_t pitch = f->display->setup.dialect->pitch;
    for (uint32_t i = 0; i < f->display->setup.characters && i * pitch < columns; i++) {
        const uint32_t left = columns - i * pitch;
        put(f, i == 0 ? SX_CELL_BAR : SX_CELL_MORE_BAR, (uint8_t)(left < pitch ? left : pitch));
    }
}

static void put_clock(const flow *f, const char *pattern) {
    char buffer[16];
    bp_text text = bp_text_in(buffer, sizeof buffer);
    bp_sx_clock_spell(&f->display->clock, f->now, f->display->setup.language, pattern, &text);
    for (size_t i = 0; i < text.size; i++)
        put(f, buffer[i] == SX_UNKNOWN_DIGIT ? SX_CELL_UNKNOWN : SX_CELL_GLYPH, (uint8_t)buffer[i]);
}

static void obey(flow *f, const sx_token *token) {
    switch (token->command->operation) {
    case SX_FLASH:
        f->style.flashing = token->value;
        break;
    case SX_FONT:
        f->style.font = (uint8_t)token->value;
        break;
    case SX_COLOUR:
        f->style.colour = (uint8_t)token->value;
        f->bar_colour = token->value == BP_ORANGE ? f->bar_colour : (bp_led)token->value;
        break;
    case SX_BREAK:
        f->style.moving = false;
        put(f, SX_CELL_BREAK, 0);
        break;
    case SX_MARQUEE:
        if (!f->style.moving)
            put(f, SX_CELL_MARQUEE, 0);
        f->style.moving = true;
        break;
    case SX_BAR:
        put_bar(f, token->value);
        break;
    case SX_PLACEHOLDER:
        put(f, SX_CELL_GLYPH, f->display->variables[f->placeholder++ % SX_PLACEHOLDERS]);
        break;
    case SX_CLOCK_FIELD:
        put_clock(f, token->command->pattern);
        break;
    default:
        put(f, SX_CELL_GLYPH, '$');
    }
}

static flow start_flow(const sx_display *display, bp_time now, sx_visitor *visit, void *context) {
    return (flow){.display = display,
                  .now = now,
                  .style = {.colour = BP_RED},
                  .bar_colour = BP_RED,
                  .visit = visit,
                  .context = context};
}

void bp_sx_flow(const sx_display *display, bp_reader text, bp_time now, sx_visitor *visit,
                void *context) {
    flow f = start_flow(display, now, visit, context);
    f.style.font = (uint8_t)display->setup.font;
    for (sx_token token; bp_sx_next_token(display->setup.dialect, &text, &token);) {
        if (token.command)
            obey(&f, &token);
        for (size_t i = 0; !token.command && i < token.length; i++)
            put(&f, SX_CELL_GLYPH, text.bytes[token.offset + i]);
    }
}

void bp_sx_flow_content(const sx_display *display, bp_time now, sx_visitor *visit, void *context) {
    const sx_dialect *dialect = display->setup.dialect;
    flow f = start_flow(display, now, visit, context);
    if (bp_sx_visible(display) == SX_SHOWS_TEXT) {
        bp_sx_flow(display, bp_reader_of(display->text, display->text_size), now, visit, context);
    } else if (bp_sx_visible(display) == SX_SHOWS_MESSAGE) {
        for (const char *at = bp_sx_message(display); *at != '\0'; at++)
            put(&f, SX_CELL_GLYPH, (uint8_t)*at);
    } else if (bp_sx_visible(display) == SX_SHOWS_IDLE) {
        f.style.flashing = dialect->dot_flashes;
        put(&f, dialect->idles_with_dot ? SX_CELL_DOT : SX_CELL_GLYPH, '>');
    }
}
