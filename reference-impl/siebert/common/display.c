#include "siebert/common/display.h"

#include "siebert/common/render/layout.h"

#define DISPLAY_TEST (2 * BP_SECOND)

void bp_sx_replace(sx_display *display, bp_time now, sx_content content, const char *message) {
    display->content = content;
    display->message = message;
    display->since = now;
    display->position = 0;
    memset(display->variables, ' ', sizeof display->variables);
}

static bool call_stored_text(sx_display *display, bp_time now, uint32_t number) {
    const sx_setup *setup = &display->setup;
    bp_writer codes = bp_writer_in(display->text, sizeof display->text);
    const bool found = bp_sx_recall(setup->dialect, setup->texts, display->edits, number, &codes);
    display->stored_number = number;
    display->text_size = codes.size;
    if (found || !setup->knows_texts)
        bp_sx_replace(display, now, found ? SX_SHOWS_TEXT : SX_SHOWS_UNKNOWN_STORED, NULL);
    else
        bp_sx_replace(display, now, SX_SHOWS_MESSAGE, "No Text");
    return display->content != SX_SHOWS_MESSAGE;
}

void bp_sx_power_on(sx_display *display, bp_time now) {
    const bp_time ready = display->setup.tests_at_start ? now + DISPLAY_TEST : now;
    display->flashing = false;
    display->brightness = SX_BRIGHT;
    display->menu_ends = 0;
    display->test_ends = display->setup.tests_at_start ? ready : 0;
    display->last_telegram = ready;
    if (display->setup.shows_start_text && display->setup.knows_texts)
        call_stored_text(display, ready, 0);
    else
        bp_sx_replace(display, ready,
                      display->setup.shows_start_text ? SX_SHOWS_UNKNOWN : SX_SHOWS_IDLE, NULL);
}

void bp_sx_display_init(sx_display *display, const sx_setup *setup, const sx_edits *edits,
                        bp_time now) {
    memset(display, 0, offsetof(sx_display, variables));
    display->setup = *setup;
    display->edits = edits;
    bp_sx_power_on(display, now);
}

void bp_sx_advance(sx_display *display, bp_time now) {
    if (display->menu_ends != 0 && now >= display->menu_ends)
        bp_sx_power_on(display, display->menu_ends);
    const bp_time timeout = display->setup.timeout;
    if (timeout > 0 && now - display->last_telegram >= timeout && display->content != SX_SHOWS_IDLE)
        bp_sx_replace(display, display->last_telegram + timeout, SX_SHOWS_IDLE, NULL);
}

/* The lines that $L does not name keep what they show of a text. */
static void split_into_lines(sx_display *display, bp_time now) {
    const bool is_text = display->content == SX_SHOWS_TEXT;
    const bool unknown =
        display->content == SX_SHOWS_UNKNOWN || (is_text && !display->setup.knows_size);
    sx_page page;
    page.count = 0;
    if (is_text && !unknown)
        bp_sx_lay_out(display, now, &page);
    for (size_t i = 0; i < SX_MOST_LINES; i++) {
        display->lines[i].cells[0] = (sx_cell){.kind = SX_CELL_UNKNOWN_LINE, .line = (uint8_t)i};
        display->lines[i].count = unknown;
        display->lines[i].flashing = false;
    }
    for (size_t i = 0; i < page.count; i++) {
        sx_line *line = &display->lines[page.cells[i].line];
        line->cells[line->count++] = page.cells[i];
    }
    bp_sx_replace(display, now, SX_SHOWS_LINES, NULL);
}

static void act_on_line(sx_display *display, bp_time now, const sx_request *request,
                        bp_reader body) {
    if (display->content != SX_SHOWS_LINES)
        split_into_lines(display, now);
    if (request->line > display->lines_used)
        display->lines_used = request->line;
    if (request->operation == SX_FLASH)
        display->lines[request->line - 1].flashing = request->value;
    else
        bp_sx_lay_out_line(display, body, request->line - 1, &display->lines[request->line - 1]);
}

static void show_text(sx_display *display, bp_time now, bp_reader body, sx_request *request) {
    memcpy(display->text, body.bytes, body.size);
    display->text_size = body.size;
    bp_sx_replace(display, now, SX_SHOWS_TEXT, NULL);
    const size_t columns = bp_sx_uses(request, SX_MARQUEE) ? bp_sx_longest_marquee(display) : 0;
    request->value = (uint32_t)columns;
    if (columns > SX_MARQUEE_COLUMNS)
        bp_sx_object(request, SX_LONG_MARQUEE, &(sx_token){.length = body.size},
                     "the marquee has %zu columns; shorten it to %d", columns, SX_MARQUEE_COLUMNS);
}

static void fill(sx_display *display, bp_reader body) {
    for (size_t at = display->position; at < SX_PLACEHOLDERS && bp_remaining(&body) > 0; at++) {
        display->variables[at] = bp_read_u8(&body);
        if (display->variables[at] == '$')
            bp_read_u8(&body);
    }
}

static void act_on_clock(sx_display *display, bp_time now, const sx_request *request) {
    if (request->operation == SX_SET_TIME)
        bp_sx_set_time(&display->clock, now, bp_sx_pairs(request->value));
    else if (request->operation == SX_SET_DATE)
        bp_sx_set_date(&display->clock, now, bp_sx_pairs(request->value),
                       display->setup.dialect->weekday_follows_date);
    else if (request->operation == SX_SET_WEEKDAY)
        bp_sx_set_weekday(&display->clock, now, request->value);
}

static void act(sx_display *display, bp_time now, sx_request *request, bp_reader body) {
    switch (request->operation) {
    case SX_TEXT:
        show_text(display, now, body, request);
        break;
    case SX_CLEAR:
        bp_sx_replace(display, now, SX_SHOWS_IDLE, NULL);
        break;
    case SX_FLASH:
        display->flashing = request->value;
        break;
    case SX_BRIGHTNESS:
        display->brightness = (sx_brightness)request->value;
        break;
    case SX_RESTART:
        bp_sx_power_on(display, now);
        break;
    case SX_STORED_TEXT:
        if (!call_stored_text(display, now, request->value))
            bp_sx_object(request, SX_NO_TEXT, &(sx_token){.length = request->body},
                         "there is no stored text %u; -o texts=FILE loads them",
                         (unsigned)request->value);
        break;
    case SX_POSITION:
        display->position = request->value;
        break;
    case SX_FILL:
        fill(display, body);
        break;
    default:
        act_on_clock(display, now, request);
    }
}

bool bp_sx_take(sx_display *display, bp_time now, const uint8_t *telegram, size_t size,
                sx_request *request) {
    const sx_dialect *dialect = display->setup.dialect;
    bp_sx_parse(dialect, display->setup.lines, telegram, size, request);
    bp_sx_advance(display, now);
    if (size == 0 || display->menu_ends != 0)
        return false;
    display->last_telegram = now;
    display->test_ends = 0;
    if (request->flaw != SX_SOUND) {
        const bool overflow = request->flaw == SX_TOO_LONG && dialect->overflow_message;
        bp_sx_replace(display, now, SX_SHOWS_MESSAGE,
                      overflow ? dialect->overflow_message : dialect->syntax_message);
        return true;
    }
    const bp_reader body = bp_reader_of(telegram + request->body, size - request->body);
    if (request->line > 0)
        act_on_line(display, now, request, body);
    else
        act(display, now, request, body);
    return true;
}

void bp_sx_quick_call(sx_display *display, bp_time now, uint32_t before, uint32_t call) {
    bp_sx_advance(display, now);
    if (display->menu_ends != 0)
        return;
    if (before == SX_NO_QUICK_CALL || display->content == SX_SHOWS_IDLE ||
        ((before ^ call) & SX_QUICK_NUMBER))
        call_stored_text(display, now, call & SX_QUICK_NUMBER);
    display->last_telegram = now;
    display->test_ends = call & SX_QUICK_TEST ? BP_NEVER : 0;
    display->flashing = call & SX_QUICK_FLASH;
    display->brightness = call & SX_QUICK_DIM ? SX_DIMMED : SX_BRIGHT;
    if ((call & SX_QUICK_BLANK) && !(call & SX_QUICK_TEST))
        display->brightness = SX_BLANKED;
}
