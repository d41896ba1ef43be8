#include "siebert/common/render/cells.h"

#include "siebert/codec/charset.h"

typedef struct {
    const bp_sx_display *display;
    bp_time now;
    bp_sx_cell style;
    bp_led bar_colour;
    size_t placeholder;
    bp_sx_visitor *visit;
    void *context;
} cell_source;

bp_sx_ink bp_sx_ink_of(const bp_sx_dialect *dialect, uint8_t code) {
    enum { BLANK_COLUMNS = 2 };
    const bp_sx_glyph *glyph = bp_sx_glyph_of(dialect, code);
    uint32_t used = 0;
    for (size_t row = 0; row < BP_LED_ROWS; row++)
        used |= glyph->rows[row];
    if (used == 0)
        return (bp_sx_ink){0, BLANK_COLUMNS};
    bp_sx_ink ink = {0, BP_SX_GLYPH_COLUMNS};
    for (; !(used & (0x10U >> ink.first)); ink.count--)
        ink.first++;
    for (; !(used & 1); used >>= 1)
        ink.count--;
    return ink;
}

/* Siebert, SX602 Profibus operating instructions 3.0, 3; Siebert, SX602 DeviceNet
 * Bedienungsanleitung, 3: two fonts have a fixed width, the factory's user font is proportional,
 * and only some units can change colour.
 * Assumed (rule siebert.extended-width): the extended font is twice as wide.
 * Assumed (rule siebert.one-colour): the other units pass over $A0, $A1 and $A2. */
static void put(const cell_source *s, bp_sx_cell_kind kind, uint8_t code) {
    const bp_sx_dialect *dialect = s->display->setup.dialect;
    bp_sx_cell cell = s->style;
    cell.kind = (uint8_t)kind;
    cell.code = code;
    cell.width = dialect->pitch;
    if (bp_sx_is_bar(&cell)) {
        cell.colour = (uint8_t)s->bar_colour;
        cell.width = dialect->separate_cells ? dialect->pitch : code;
    } else if (cell.font == BP_SX_EXTENDED_FONT) {
        cell.width = (uint8_t)(2 * dialect->pitch);
    } else if (cell.font == BP_SX_USER_FONT) {
        cell.width = (uint8_t)(bp_sx_ink_of(dialect, code).count + 1);
    }
    if (s->display->setup.only_colour != BP_LED_DARK)
        cell.colour = (uint8_t)s->display->setup.only_colour;
    s->visit(s->context, &cell);
}

/* Siebert, SX402 Profibus-DP Bedienungsanleitung, 3 "Bargraph"; SX602 Profibus, 6 "Bar graph";
 * SX602 DeviceNet, 4 "Bargraph": the number counts lit columns.
 * Assumed (rule siebert.bar-edge): the bar ends at the display's edge. */
static void put_bar(const cell_source *s, uint32_t columns) {
    const uint32_t pitch = s->display->setup.dialect->pitch;
    for (uint32_t i = 0; i < s->display->setup.characters && i * pitch < columns; i++) {
        const uint32_t left = columns - i * pitch;
        put(s, i == 0 ? BP_SX_CELL_BAR : BP_SX_CELL_MORE_BAR,
            (uint8_t)(left < pitch ? left : pitch));
    }
}

static void put_clock(const cell_source *s, const char *pattern) {
    char buffer[16];
    bp_text text = bp_text_in(buffer, sizeof buffer);
    bp_sx_clock_spell(&s->display->clock, s->now, s->display->setup.language, pattern, &text);
    for (size_t i = 0; i < text.size; i++)
        put(s, buffer[i] == BP_SX_UNKNOWN_DIGIT ? BP_SX_CELL_UNKNOWN : BP_SX_CELL_GLYPH,
            (uint8_t)buffer[i]);
}

static void obey(cell_source *s, const bp_sx_lexeme *lexeme) {
    switch (lexeme->command->operation) {
    /* SX402, 3 "Blinken"; SX602 Profibus, 6 "Flashing"; SX602 DeviceNet, 4 "Blinken": for the
     * characters that follow. */
    case BP_SX_FLASH:
        s->style.flashing = lexeme->value;
        break;
    case BP_SX_FONT:
        s->style.font = (uint8_t)lexeme->value;
        break;
    /* SX602 Profibus, 6 "Bar graph"; SX602 DeviceNet, 4 "Bargraph": a bar takes no notice of
     * orange. */
    case BP_SX_COLOUR:
        s->style.colour = (uint8_t)lexeme->value;
        s->bar_colour = lexeme->value == BP_LED_ORANGE ? s->bar_colour : (bp_led)lexeme->value;
        break;
    /* SX602 Profibus, 6 "Marquee text"; SX602 DeviceNet, 4 "Laufschrift": a marquee runs from $Y to
     * $C or the end. */
    case BP_SX_BREAK:
        s->style.moving = false;
        put(s, BP_SX_CELL_BREAK, 0);
        break;
    case BP_SX_MARQUEE:
        if (!s->style.moving)
            put(s, BP_SX_CELL_MARQUEE, 0);
        s->style.moving = true;
        break;
    case BP_SX_BAR:
        put_bar(s, lexeme->value);
        break;
    case BP_SX_PLACEHOLDER:
        put(s, BP_SX_CELL_GLYPH, s->display->variables[s->placeholder++ % BP_SX_PLACEHOLDERS]);
        break;
    case BP_SX_CLOCK_FIELD:
        put_clock(s, lexeme->command->pattern);
        break;
    default:
        put(s, BP_SX_CELL_GLYPH, '$');
    }
}

/* SX602 Profibus, 6 "LED color", "Character set"; SX602 DeviceNet, 4 "LED-Farbe", "Zeichensatz": a
 * text starts in red, and in the menu's font.
 * Assumed (rule siebert.text-steady): it starts without flashing. */
static cell_source start_cells(const bp_sx_display *display, bp_time now, bp_sx_visitor *visit,
                               void *context) {
    return (cell_source){.display = display,
                         .now = now,
                         .style = {.colour = BP_LED_RED},
                         .bar_colour = BP_LED_RED,
                         .visit = visit,
                         .context = context};
}

void bp_sx_make_cells(const bp_sx_display *display, bp_reader text, bp_time now,
                      bp_sx_visitor *visit, void *context) {
    cell_source s = start_cells(display, now, visit, context);
    s.style.font = (uint8_t)display->setup.font;
    for (bp_sx_lexeme lexeme; bp_sx_next_lexeme(display->setup.dialect, &text, &lexeme);) {
        if (lexeme.command)
            obey(&s, &lexeme);
        for (size_t i = 0; !lexeme.command && i < lexeme.length; i++)
            put(&s, BP_SX_CELL_GLYPH, text.bytes[lexeme.offset + i]);
    }
}

void bp_sx_content_cells(const bp_sx_display *display, bp_time now, bp_sx_visitor *visit,
                         void *context) {
    const bp_sx_dialect *dialect = display->setup.dialect;
    cell_source s = start_cells(display, now, visit, context);
    if (bp_sx_visible(display) == BP_SX_SHOWS_TEXT) {
        bp_sx_make_cells(display, bp_reader_of(display->text, display->text_size), now, visit,
                         context);
    } else if (bp_sx_visible(display) == BP_SX_SHOWS_MESSAGE) {
        for (const char *at = bp_sx_message(display); *at != '\0'; at++)
            put(&s, BP_SX_CELL_GLYPH, (uint8_t)*at);
    } else if (bp_sx_visible(display) == BP_SX_SHOWS_IDLE) {
        /* SX602 Profibus, 6 "Deleting text"; SX602 DeviceNet, 4 "Text löschen": a dot at the top
         * left, which flashes on DeviceNet. SX402, 5 "Time-out": the sign >.
         * Assumed (rule siebert.idle-sign): the sign after $E is the same; our copy of SX402, 3
         * "Text löschen" has an arrow there. */
        s.style.flashing = dialect->dot_flashes;
        put(&s, dialect->idles_with_dot ? BP_SX_CELL_DOT : BP_SX_CELL_GLYPH, '>');
    }
}
