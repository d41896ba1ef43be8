/* What a monitor says about the display after a telegram. */
#include "siebert/common/render/cells.h"
#include "siebert/common/render/picture.h"
#include "siebert/monitor/dissect.h"

/* All lines, with line feeds between them. */
typedef struct {
    const bp_sx_display *display;
    bp_text text;
    bool known;
} transcript;

static void transcribe_cell(void *context, const bp_sx_cell *cell) {
    transcript *t = context;
    t->known &= cell->kind != BP_SX_CELL_UNKNOWN;
    if (cell->kind == BP_SX_CELL_BREAK)
        bp_text_add(&t->text, "\n");
    else if (cell->kind != BP_SX_CELL_MARQUEE)
        bp_sx_spell_cell(t->display->setup.dialect, cell, &t->text);
}

static void transcribe_page(transcript *t, const bp_sx_page *page) {
    const bp_sx_setup *setup = &t->display->setup;
    uint32_t lines = setup->lines;
    if (!setup->knows_size && lines > 2 && t->display->lines_used <= 2)
        lines = 2;
    for (size_t i = 0; i < page->count; i++)
        t->known &=
            page->cells[i].line >= lines || (page->cells[i].kind != BP_SX_CELL_UNKNOWN &&
                                             page->cells[i].kind != BP_SX_CELL_UNKNOWN_LINE);
    for (uint32_t line = 0; line < lines; line++) {
        bp_text_add(&t->text, "%s", line > 0 ? "\n" : "");
        bp_sx_spell_line(setup, page, line, &t->text);
    }
}

/* Without the display's size we cannot tell where lines wrap, so they break at $C only. */
static void transcribe(transcript *t, const bp_sx_page *page, bp_time now) {
    const bp_sx_display *display = t->display;
    const bool covered = page->testing || page->brightness == BP_SX_BLANKED;
    t->known = covered || display->content < BP_SX_SHOWS_UNKNOWN;
    if (!t->known && display->content == BP_SX_SHOWS_UNKNOWN_STORED)
        bp_text_add(&t->text, "(unknown: stored text %u)", (unsigned)display->stored_number);
    else if (!t->known)
        bp_text_add(&t->text, "(unknown)");
    else if (page->testing && !display->setup.knows_size)
        bp_text_add(&t->text, "(all LEDs)");
    else if (covered || display->setup.knows_size || display->content == BP_SX_SHOWS_LINES)
        transcribe_page(t, page);
    else
        bp_sx_content_cells(display, now, transcribe_cell, t);
}

static void add_lines(bp_message *m, const bp_text *text) {
    const char *start = text->data;
    for (const char *at = start;; at++) {
        if (*at != '\n' && *at != '\0')
            continue;
        bp_add_bytes(m, FIELD(DISPLAY), 0, 0, (const uint8_t *)start, (size_t)(at - start));
        if (*at == '\0')
            return;
        start = at + 1;
    }
}

static void say_lines(bp_message *m, const transcript *t) {
    enum { SAID_BYTES = 240 };
    bp_text *shows = &m->shows;
    size_t size = t->text.size;
    while (size > 0 && t->text.data[size - 1] == '\n')
        size--;
    for (size_t i = 0; i < size; i++) {
        const char byte = t->text.data[i];
        if (shows->size > SAID_BYTES && ((uint8_t)byte & 0xC0) != 0x80) {
            bp_text_add(shows, "…");
            break;
        }
        bp_text_append(shows, byte == '\n' ? " | " : &byte, byte == '\n' ? 3 : 1);
    }
    if (t->display->content >= BP_SX_SHOWS_UNKNOWN && !t->known)
        BP_SAY(m, "; display %s", shows->data);
    else if (t->display->content == BP_SX_SHOWS_IDLE && size > 0)
        BP_SAY(m, "; display is idle");
    else
        BP_SAY(m, "; display shows \"%s\"%s", shows->data, t->known ? "" : ", partly unknown");
}

static void add_state(bp_message *m, const transcript *t, const bp_sx_page *page) {
    const bp_sx_display *display = t->display;
    bp_add_number(m, FIELD(KNOWN), 0, 0, t->known);
    bp_add_number(m, FIELD(SIZE_KNOWN), 0, 0, display->setup.knows_size);
    if (display->setup.knows_size && display->content < BP_SX_SHOWS_UNKNOWN)
        bp_add_number(m, FIELD(PAGES), 0, 0, page->total);
    if (display->message)
        bp_add_string(m, FIELD(MESSAGE), 0, 0, display->message);
    /* Their absence is no knowledge: a command before the capture, or an input, may be at work. */
    if (page->flashing)
        bp_add_number(m, FIELD(FLASHING), 0, 0, true);
    if (page->brightness != BP_SX_BRIGHT)
        bp_add_number(m, page->brightness == BP_SX_DIMMED ? FIELD(DIMMED) : FIELD(BLANKED), 0, 0,
                      true);
}

void bp_sx_dissect_display(const bp_sx_display *display, bp_message *m) {
    if (m->wants == 0)
        return;
    char buffer[BP_DRAWING_BYTES];
    transcript t = {.display = display, .text = bp_text_in(buffer, sizeof buffer)};
    bp_sx_page page;
    bp_sx_lay_out(display, m->wire.time, &page);
    if (!display->setup.knows_size)
        page.total = 1;
    transcribe(&t, &page, m->wire.time);
    add_lines(m, &t.text);
    add_state(m, &t, &page);
    if (bp_wants_text(m)) {
        say_lines(m, &t);
        bp_sx_spell_state(&page, ", ", &m->summary);
    }
}
