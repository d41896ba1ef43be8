#include "siebert/common/display.h"

#include "siebert/common/render/layout.h"

/* Assumed: no manual says how long the test at power-on lasts. */
#define DISPLAY_TEST (2 * BP_SECOND)

/* Siebert, SX602 Profibus operating instructions 3.0, 6 "Inserting variables"; Siebert, SX602
 * DeviceNet Bedienungsanleitung, 4 "Variablen einfügen": placeholders start as blanks.
 * Assumed (rule siebert.insertion-position): a new text puts the position back to 0. */
void bp_sx_replace(bp_sx_display *display, bp_time now, bp_sx_content content,
                   const char *message) {
    display->content = content;
    display->message = message;
    display->since = now;
    display->position = 0;
    memset(display->variables, ' ', sizeof display->variables);
}

/* SX602 Profibus, 6 "Fixed texts" and 8; SX602 DeviceNet, 4 "Statischen Text anzeigen" and 6: the
 * stored text replaces what is on show, and one that is missing brings "No Text". */
static bool call_stored_text(bp_sx_display *display, bp_time now, uint32_t number) {
    const bp_sx_setup *setup = &display->setup;
    bp_writer codes = bp_writer_in(display->text, sizeof display->text);
    const bool found = bp_sx_recall(setup->dialect, setup->texts, display->edits, number, &codes);
    display->stored_number = number;
    display->text_size = codes.size;
    if (found || !setup->knows_texts)
        bp_sx_replace(display, now, found ? BP_SX_SHOWS_TEXT : BP_SX_SHOWS_UNKNOWN_STORED, NULL);
    else
        bp_sx_replace(display, now, BP_SX_SHOWS_MESSAGE, "No Text");
    return display->content != BP_SX_SHOWS_MESSAGE;
}

/* SX602 Profibus, 7 "Initial text"; SX602 DeviceNet, 5 "Starttext": first the display test, if it
 * is set, and then the dot or stored text 0.
 * Assumed (rule siebert.idle-sign): the SX402 starts with its idle sign.
 * Assumed: flashing and brightness start as normal, and the clock runs on. */
void bp_sx_power_on(bp_sx_display *display, bp_time now) {
    const bp_time ready = display->setup.tests_at_start ? now + DISPLAY_TEST : now;
    display->flashing = false;
    display->brightness = BP_SX_BRIGHT;
    display->menu_ends = 0;
    display->test_ends = display->setup.tests_at_start ? ready : 0;
    display->last_telegram = ready;
    if (display->setup.shows_start_text && display->setup.knows_texts)
        call_stored_text(display, ready, 0);
    else
        bp_sx_replace(display, ready,
                      display->setup.shows_start_text ? BP_SX_SHOWS_UNKNOWN : BP_SX_SHOWS_IDLE,
                      NULL);
}

void bp_sx_display_init(bp_sx_display *display, const bp_sx_setup *setup, const bp_sx_edits *edits,
                        bp_time now) {
    memset(display, 0, offsetof(bp_sx_display, variables));
    display->setup = *setup;
    display->edits = edits;
    bp_sx_power_on(display, now);
}

/* Siebert, SX402 Profibus-DP Bedienungsanleitung, 5 "Menübedienung", "Time-out"; SX602 Profibus, 7
 * "Menu operation", "Time-out"; SX602 DeviceNet, 5 "Menübedienung", "Time-out": leaving the menu is
 * like power-on, and a display that gets no telegram for the set time goes idle. */
void bp_sx_advance(bp_sx_display *display, bp_time now) {
    if (display->menu_ends != 0 && now >= display->menu_ends)
        bp_sx_power_on(display, display->menu_ends);
    const bp_time timeout = display->setup.timeout;
    if (timeout > 0 && now - display->last_telegram >= timeout &&
        display->content != BP_SX_SHOWS_IDLE)
        bp_sx_replace(display, display->last_telegram + timeout, BP_SX_SHOWS_IDLE, NULL);
}

/* Assumed: the lines that $L does not name keep what they show of a text. */
static void split_into_lines(bp_sx_display *display, bp_time now) {
    const bool is_text = display->content == BP_SX_SHOWS_TEXT;
    const bool unknown =
        display->content == BP_SX_SHOWS_UNKNOWN || (is_text && !display->setup.knows_size);
    bp_sx_page page;
    page.count = 0;
    if (is_text && !unknown)
        bp_sx_lay_out(display, now, &page);
    for (size_t i = 0; i < BP_SX_MOST_LINES; i++) {
        display->lines[i].cells[0] =
            (bp_sx_cell){.kind = BP_SX_CELL_UNKNOWN_LINE, .line = (uint8_t)i};
        display->lines[i].count = unknown;
        display->lines[i].flashing = false;
    }
    for (size_t i = 0; i < page.count; i++) {
        bp_sx_line *line = &display->lines[page.cells[i].line];
        line->cells[line->count++] = page.cells[i];
    }
    bp_sx_replace(display, now, BP_SX_SHOWS_LINES, NULL);
}

/* SX402, 4: each line is a display of its own, which $Lx writes, clears or flashes. */
static void act_on_line(bp_sx_display *display, bp_time now, const bp_sx_request *request,
                        bp_reader body) {
    if (display->content != BP_SX_SHOWS_LINES)
        split_into_lines(display, now);
    if (request->line > display->lines_used)
        display->lines_used = request->line;
    if (request->operation == BP_SX_FLASH)
        display->lines[request->line - 1].flashing = request->value;
    else
        bp_sx_lay_out_line(display, body, request->line - 1, &display->lines[request->line - 1]);
}

/* SX402, 3 "Text anzeigen"; SX602 Profibus, 6 "Online texts"; SX602 DeviceNet, 4 "Dynamischen Text
 * anzeigen": a text replaces the one before. */
static void show_text(bp_sx_display *display, bp_time now, bp_reader body, bp_sx_request *request) {
    memcpy(display->text, body.bytes, body.size);
    display->text_size = body.size;
    bp_sx_replace(display, now, BP_SX_SHOWS_TEXT, NULL);
    const size_t columns = bp_sx_uses(request, BP_SX_MARQUEE) ? bp_sx_longest_marquee(display) : 0;
    request->value = (uint32_t)columns;
    if (columns > BP_SX_MARQUEE_COLUMNS)
        bp_sx_set_flaw(request, BP_SX_LONG_MARQUEE, &(bp_sx_lexeme){.length = body.size},
                       "the marquee has %zu columns; shorten it to %d", columns,
                       BP_SX_MARQUEE_COLUMNS);
}

/* SX602 Profibus, 6 "Inserting variables"; SX602 DeviceNet, 4 "Variablen einfügen": each character
 * goes into one placeholder, from the insertion position on.
 * Assumed (rule siebert.insertion-position): the position stays, and what is left over is
 * dropped. */
static void fill(bp_sx_display *display, bp_reader body) {
    for (size_t at = display->position; at < BP_SX_PLACEHOLDERS && bp_remaining(&body) > 0; at++) {
        display->variables[at] = bp_read_u8(&body);
        if (display->variables[at] == '$')
            bp_read_u8(&body);
    }
}

/* SX602 Profibus, 6 "Setting time/date"; SX602 DeviceNet, 4 "Uhrzeit/Datum stellen". */
static void act_on_clock(bp_sx_display *display, bp_time now, const bp_sx_request *request) {
    if (request->operation == BP_SX_SET_TIME)
        bp_sx_set_time(&display->clock, now, bp_sx_pairs_of(request->value));
    else if (request->operation == BP_SX_SET_DATE)
        bp_sx_set_date(&display->clock, now, bp_sx_pairs_of(request->value),
                       display->setup.dialect->weekday_follows_date);
    else if (request->operation == BP_SX_SET_WEEKDAY)
        bp_sx_set_weekday(&display->clock, now, request->value);
}

static void act(bp_sx_display *display, bp_time now, bp_sx_request *request, bp_reader body) {
    switch (request->operation) {
    case BP_SX_TEXT:
        show_text(display, now, body, request);
        break;
    /* SX402, 3 "Text löschen"; SX602 Profibus, 6 "Deleting text"; SX602 DeviceNet, 4 "Text
     * löschen": back to the idle sign. */
    case BP_SX_CLEAR:
        bp_sx_replace(display, now, BP_SX_SHOWS_IDLE, NULL);
        break;
    /* SX402, 3 "Blinken"; SX602 Profibus, 6 "Flashing"; SX602 DeviceNet, 4 "Blinken": alone, $F1
     * and $F0 act on the whole display.
     * Assumed: that outlasts a new text. */
    case BP_SX_FLASH:
        display->flashing = request->value;
        break;
    /* SX602 Profibus, 6 "Brightness"; SX602 DeviceNet, 4 "Helligkeit": $B1 dims and $B0 undoes it.
     * SX602 Profibus, 6 "Blanking": $B2 keeps the text, and either of them shows it again. */
    case BP_SX_BRIGHTNESS:
        display->brightness = (bp_sx_brightness)request->value;
        break;
    /* SX402, 3, SX602 Profibus, 6 and SX602 DeviceNet, 4, each under "Reset". */
    case BP_SX_RESTART:
        bp_sx_power_on(display, now);
        break;
    case BP_SX_STORED_TEXT:
        if (!call_stored_text(display, now, request->value))
            bp_sx_set_flaw(request, BP_SX_NO_TEXT, &(bp_sx_lexeme){.length = request->body},
                           "there is no stored text %u; -o texts=FILE loads them",
                           (unsigned)request->value);
        break;
    case BP_SX_POSITION:
        display->position = request->value;
        break;
    case BP_SX_FILL:
        fill(display, body);
        break;
    default:
        act_on_clock(display, now, request);
    }
}

/* SX402, 5 "Menübedienung"; SX602 Profibus, 7 "Menu operation"; SX602 DeviceNet, 5 "Menübedienung":
 * no telegram acts while the menu is open. SX402, 6; SX602 Profibus, 8; SX602 DeviceNet, 6: a
 * faulty one brings the display's message.
 * Assumed (rule siebert.empty-telegram): an empty one does nothing.
 * Assumed: a telegram ends the display test, and the SX602 shows its syntax message for anything
 * that its manuals forbid. */
bool bp_sx_take(bp_sx_display *display, bp_time now, const uint8_t *telegram, size_t size,
                bp_sx_request *request) {
    const bp_sx_dialect *dialect = display->setup.dialect;
    bp_sx_parse(dialect, display->setup.lines, telegram, size, request);
    bp_sx_advance(display, now);
    if (size == 0 || display->menu_ends != 0)
        return false;
    display->last_telegram = now;
    display->test_ends = 0;
    if (request->flaw != BP_SX_SOUND) {
        const bool overflow = request->flaw == BP_SX_TOO_LONG && dialect->overflow_message;
        bp_sx_replace(display, now, BP_SX_SHOWS_MESSAGE,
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

/* SX602 Profibus, 5 "Text call": the test goes before blanking, and blanking before flashing.
 * Assumed: a repeated number does not start its text again, and each cycle holds off the
 * time-out. */
void bp_sx_quick_call(bp_sx_display *display, bp_time now, uint32_t before, uint32_t call) {
    bp_sx_advance(display, now);
    if (display->menu_ends != 0)
        return;
    if (before == BP_SX_NO_QUICK_CALL || display->content == BP_SX_SHOWS_IDLE ||
        ((before ^ call) & BP_SX_QUICK_NUMBER))
        call_stored_text(display, now, call & BP_SX_QUICK_NUMBER);
    display->last_telegram = now;
    display->test_ends = call & BP_SX_QUICK_TEST ? BP_NEVER : 0;
    display->flashing = call & BP_SX_QUICK_FLASH;
    display->brightness = call & BP_SX_QUICK_DIM ? BP_SX_DIMMED : BP_SX_BRIGHT;
    if ((call & BP_SX_QUICK_BLANK) && !(call & BP_SX_QUICK_TEST))
        display->brightness = BP_SX_BLANKED;
}
