#include "siebert/device/status_view.h"

#include "siebert/common/render/cells.h"
#include "siebert/common/render/picture.h"

typedef struct {
    const bp_sx_display *display;
    const bp_sx_setup *setup;
    bp_time now;
    bp_sx_page page; /* only the cells of the line that was asked about */
    bp_text *answer;
} view;

static void say(const view *v, const char *word) { bp_text_add(v->answer, "%s", word); }

static void look_lines(const view *v) {
    for (uint32_t line = 0; line < v->setup->lines; line++) {
        say(v, line > 0 ? "\n" : "");
        bp_sx_spell_line(v->setup, &v->page, line, v->answer);
    }
}

static void look_text(const view *v) {
    for (uint32_t line = 0; line < v->setup->lines; line++)
        bp_sx_spell_line(v->setup, &v->page, line, v->answer);
}

static void look_fixed_text(const view *v) {
    for (size_t i = 0; i < v->page.count && !v->page.cells[i].moving; i++)
        bp_sx_spell_cell(v->setup->dialect, &v->page.cells[i], v->answer);
}

static void look_flashing_text(const view *v) {
    for (size_t i = 0; i < v->page.count; i++)
        if (v->page.flashing || v->page.cells[i].flashing)
            bp_sx_spell_cell(v->setup->dialect, &v->page.cells[i], v->answer);
}

static void spell_moving(void *context, const bp_sx_cell *cell) {
    const view *v = context;
    if (cell->moving)
        bp_sx_spell_cell(v->setup->dialect, cell, v->answer);
}

/* All the text that scrolls past in time. */
static void look_marquee(const view *v) {
    view copy = *v;
    if (v->page.brightness != BP_SX_BLANKED)
        bp_sx_content_cells(v->display, v->now, spell_moving, &copy);
}

/* Names each run of a colour or a font, from the left. */
static void name_runs(const view *v, const char *const *names, bool by_colour) {
    const char *last = NULL;
    for (const bp_sx_cell *cell = v->page.cells; cell < v->page.cells + v->page.count; cell++) {
        const char *name = names[by_colour ? cell->colour : cell->font];
        if (name == last || (cell->kind == BP_SX_CELL_GLYPH && cell->code == ' '))
            continue;
        bp_text_add(v->answer, "%s%s", last ? " " : "", name);
        last = name;
    }
}

static void look_colours(const view *v) {
    static const char *const names[] = {"dark", "red", "green", "orange"};
    name_runs(v, names, true);
}

static void look_fonts(const view *v) {
    static const char *const names[] = {"normal", "extended", "user"};
    name_runs(v, names, false);
}

static void look_bar(const view *v) {
    unsigned columns = 0;
    for (const bp_sx_cell *cell = v->page.cells; cell < v->page.cells + v->page.count; cell++)
        if (bp_sx_is_bar(cell)) {
            const int32_t room = bp_sx_led_columns(v->setup) - cell->x;
            columns += cell->code < room ? cell->code : (unsigned)room;
        }
    bp_text_add(v->answer, "%u", columns);
}

static void look_state(const view *v) {
    const bp_sx_content content = bp_sx_visible(v->display);
    if (v->display->menu_ends != 0)
        say(v, "menu");
    else if (v->page.testing)
        say(v, "test");
    else
        say(v, content == BP_SX_SHOWS_IDLE      ? "idle"
               : content == BP_SX_SHOWS_MESSAGE ? "message"
                                                : "text");
}

static void look_message(const view *v) {
    say(v, bp_sx_message(v->display) ? bp_sx_message(v->display) : "none");
}

static void look_idle_sign(const view *v) {
    if (bp_sx_visible(v->display) != BP_SX_SHOWS_IDLE || v->page.count == 0 || v->page.testing)
        say(v, "none");
    else
        say(v, v->page.flashing || v->page.cells[0].flashing ? "flashing" : "steady");
}

static void look_flashing(const view *v) { say(v, v->page.flashing ? "on" : "off"); }

static void look_brightness(const view *v) {
    static const char *const names[] = {"normal", "reduced", "blank"};
    say(v, names[v->page.brightness]);
}

static void look_page(const view *v) { bp_text_add(v->answer, "%u", (unsigned)v->page.number); }

static void look_pages(const view *v) { bp_text_add(v->answer, "%u", (unsigned)v->page.total); }

static const struct {
    const char *name;
    void (*look)(const view *v);
    bool of_a_line;
} properties[] = {
    {"lines", look_lines, false},
    {"state", look_state, false},
    {"message", look_message, false},
    {"flashing", look_flashing, false},
    {"brightness", look_brightness, false},
    {"page", look_page, false},
    {"pages", look_pages, false},
    {"idle-sign", look_idle_sign, false},
    {"marquee", look_marquee, false},
    {"text", look_text, true},
    {"fixed-text", look_fixed_text, true},
    {"flashing-text", look_flashing_text, true},
    {"colours", look_colours, true},
    {"fonts", look_fonts, true},
    {"bar", look_bar, true},
};

static void keep_line(bp_sx_page *page, int64_t index) {
    size_t kept = 0;
    for (size_t i = 0; i < page->count; i++)
        if (page->cells[i].line == index)
            page->cells[kept++] = page->cells[i];
    page->count = kept;
}

static bool refuse(const bp_sx_setup *setup, bp_text *answer) {
    bp_text_add(answer, "expected: look [LINE] PROPERTY, with a line from 1 to %u; there are",
                (unsigned)setup->lines);
    for (size_t i = 0; i < BP_COUNT(properties); i++)
        bp_text_add(answer, "%s %s%s", i > 0 ? "," : "", properties[i].of_a_line ? "[LINE] " : "",
                    properties[i].name);
    return false;
}

bool bp_sx_look(const bp_sx_display *display, bp_time now, const char *words, bp_text *answer) {
    view v = {.display = display, .setup = &display->setup, .now = now, .answer = answer};
    bp_word name = bp_next_word(&words);
    int64_t line = 0;
    bp_sx_lay_out(display, now, &v.page);
    if (bp_word_number(name, 1, v.setup->lines, &line)) {
        keep_line(&v.page, line - 1);
        name = bp_next_word(&words);
    }
    const bool has_surplus = bp_next_word(&words).size > 0;
    for (size_t i = 0; i < BP_COUNT(properties) && !has_surplus; i++) {
        if (bp_word_is(name, properties[i].name) && (line == 0 || properties[i].of_a_line)) {
            properties[i].look(&v);
            return true;
        }
    }
    return refuse(v.setup, answer);
}
