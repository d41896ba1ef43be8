#include "siebert/common/render/layout.h"

#include "siebert/common/render/cells.h"

/* Assumed: four characters a second; the manuals give no speed. */
#define MARQUEE_STEP (BP_SECOND / 24)

/* One walk through the content, which keeps the cells of the page that is due at `moment`. */
typedef struct {
    const bp_sx_setup *setup;
    bp_sx_page *page;
    bp_time moment;     /* within one round of all pages */
    bp_time page_start; /* after the walk: the length of a round */
    bp_time lead_in;    /* until a marquee on the first page has filled its window */
    uint32_t line;
    int32_t x;
    uint32_t breaks;         /* those at the end of a text make no empty page */
    int32_t marquee_columns; /* -1 on a page without one */
} walk;

static int32_t room(const walk *w) { return bp_sx_led_columns(w->setup) - w->x; }

static bool is_due(const walk *w) { return w->page->number == w->page->total; }

static void start_page(walk *w) {
    w->line = 0;
    w->marquee_columns = -1;
    w->page->total++;
    if (w->page_start <= w->moment) {
        w->page->number = w->page->total;
        w->page->count = 0;
    }
}

/* Siebert, SX402 Profibus-DP Bedienungsanleitung, 3 "Paging"; Siebert, SX602 Profibus operating
 * instructions 3.0, 7 "Paging interval"; Siebert, SX602 DeviceNet Bedienungsanleitung, 5 "Paging":
 * what does not fit is shown in pages, each for the set time.
 * Assumed: a marquee enters from the right, and its page lasts until it has left. */
static void end_page(walk *w) {
    if (w->marquee_columns < 0) {
        w->page_start += w->setup->paging;
        return;
    }
    w->page_start += (w->marquee_columns + room(w)) * MARQUEE_STEP;
    if (w->page->total == 1)
        w->lead_in = room(w) * MARQUEE_STEP;
}

static void next_line(walk *w) {
    if (++w->line == w->setup->lines) {
        end_page(w);
        start_page(w);
    }
    w->x = 0;
}

static void keep(walk *w, const bp_sx_cell *cell, int32_t x) {
    bp_sx_page *page = w->page;
    if (!is_due(w) || page->count == BP_COUNT(page->cells))
        return;
    page->cells[page->count] = *cell;
    page->cells[page->count].x = (int16_t)x;
    page->cells[page->count++].line = (uint8_t)w->line;
}

/* SX602 DeviceNet, 8 "Laufschrift": at most 4000 columns.
 * Assumed: the rest is dropped, on PROFIBUS too. */
static void place_moving(walk *w, const bp_sx_cell *cell) {
    if (w->marquee_columns + cell->width > BP_SX_MARQUEE_COLUMNS)
        return;
    const int64_t right = bp_sx_led_columns(w->setup);
    const int64_t x = right + w->marquee_columns - (w->moment - w->page_start) / MARQUEE_STEP;
    w->marquee_columns += cell->width;
    if (x + cell->width > w->x && x < right)
        keep(w, cell, (int32_t)x);
}

/* SX402, 3 "Zeilenumbruch"; SX602 Profibus, 6 "Forced line break": a text goes on in the next line
 * when one is full, and after $C.
 * Assumed (rule siebert.wrap-position): in mid-word, and on one line that is the next page. */
static void place(void *context, const bp_sx_cell *cell) {
    walk *w = context;
    if (cell->kind == BP_SX_CELL_BREAK) {
        w->breaks++;
        return;
    }
    for (; w->breaks > 0; w->breaks--)
        next_line(w);
    if (cell->moving) {
        place_moving(w, cell);
        return;
    }
    if (room(w) < (bp_sx_is_bar(cell) ? 1 : cell->width)) {
        if (cell->kind == BP_SX_CELL_MORE_BAR)
            return;
        next_line(w);
    }
    if (cell->kind == BP_SX_CELL_MARQUEE) {
        w->marquee_columns = 0;
        w->page->marquee_edge = is_due(w) ? w->x : w->page->marquee_edge;
        return;
    }
    keep(w, cell, w->x);
    w->x += cell->width;
}

static walk walk_through(const bp_sx_display *display, bp_time now, bp_time moment,
                         bp_sx_page *page) {
    walk w = {.setup = &display->setup, .page = page, .moment = moment};
    page->total = 0;
    start_page(&w);
    bp_sx_content_cells(display, now, place, &w);
    end_page(&w);
    return w;
}

static void gather_lines(const bp_sx_display *display, bp_sx_page *page) {
    for (uint32_t i = 0; i < display->setup.lines; i++) {
        const bp_sx_line *line = &display->lines[i];
        for (size_t k = 0; k < line->count; k++) {
            page->cells[page->count] = line->cells[k];
            page->cells[page->count++].flashing |= line->flashing;
        }
    }
}

/* SX602 Profibus, 7 "Display test"; SX602 DeviceNet, 5 "Displaytest".
 * Assumed: the test lights every LED, in orange where there are three colours. */
static void light_everything(const bp_sx_setup *setup, bp_sx_page *page) {
    const uint8_t pitch = setup->dialect->pitch;
    const bp_led colour = setup->only_colour != BP_LED_DARK ? setup->only_colour : BP_LED_ORANGE;
    for (; page->count < setup->characters; page->count++)
        page->cells[page->count] = (bp_sx_cell){.x = (int16_t)(page->count * pitch),
                                                .width = pitch,
                                                .kind = BP_SX_CELL_BAR,
                                                .code = pitch,
                                                .colour = (uint8_t)colour};
}

static void turn_pages(const bp_sx_display *display, bp_time now, bp_sx_page *page) {
    const walk first = walk_through(display, now, 0, page);
    const bp_time age = now > display->since ? now - display->since : 0;
    if (page->total > 1 || first.lead_in > 0)
        walk_through(display, now, (age + first.lead_in) % first.page_start, page);
}

void bp_sx_lay_out(const bp_sx_display *display, bp_time now, bp_sx_page *page) {
    page->count = 0;
    page->number = page->total = 1;
    page->marquee_edge = 0;
    page->testing = now < display->test_ends;
    page->brightness = display->brightness;
    /* SX602 Profibus, 6 "Brightness", "Flashing"; SX602 DeviceNet, 4 "Helligkeit", "Blinken": the
     * inputs F1 and F2 go before the commands.
     * Assumed: they do not light a blanked display. */
    if (display->dim_input && page->brightness == BP_SX_BRIGHT)
        page->brightness = BP_SX_DIMMED;
    page->flashing = (display->flashing || display->flash_input) && !page->testing &&
                     page->brightness != BP_SX_BLANKED;
    if (page->testing)
        light_everything(&display->setup, page);
    else if (page->brightness == BP_SX_BLANKED)
        return;
    else if (bp_sx_visible(display) == BP_SX_SHOWS_LINES)
        gather_lines(display, page);
    else
        turn_pages(display, now, page);
}

typedef struct {
    bp_sx_line *line;
    uint32_t index;
    size_t capacity;
} line_walk;

/* SX402, 4 "Anwendungsfall": a selected line neither wraps nor pages. */
static void place_in_line(void *context, const bp_sx_cell *cell) {
    line_walk *w = context;
    if (cell->kind == BP_SX_CELL_BREAK)
        w->capacity = 0;
    if (w->line->count >= w->capacity)
        return;
    bp_sx_cell *kept = &w->line->cells[w->line->count];
    *kept = *cell;
    kept->line = (uint8_t)w->index;
    kept->x = (int16_t)(w->line->count++ * cell->width);
}

void bp_sx_lay_out_line(const bp_sx_display *display, bp_reader text, uint32_t index,
                        bp_sx_line *line) {
    line_walk w = {line, index, display->setup.characters};
    line->count = 0;
    bp_sx_make_cells(display, text, 0, place_in_line, &w);
}

typedef struct {
    size_t columns;
    size_t longest;
} marquee_gauge;

static void gauge(void *context, const bp_sx_cell *cell) {
    marquee_gauge *g = context;
    g->columns = cell->moving ? g->columns + cell->width : 0;
    g->longest = g->columns > g->longest ? g->columns : g->longest;
}

size_t bp_sx_longest_marquee(const bp_sx_display *display) {
    marquee_gauge g = {0};
    bp_sx_content_cells(display, display->since, gauge, &g);
    return g.longest;
}
