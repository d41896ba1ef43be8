/* The display without a bus, for `render`. */
#include "siebert/common/render/cells.h"
#include "siebert/common/render/picture.h"
#include "siebert/device/unit.h"
#include "siebert/machines.h"

typedef struct {
    bp_complaint *complain;
    void *context;
    const char *note;
} listener;

static void init(void *state, const bp_model *model, const bp_settings *settings) {
    bp_sx_unit_init(state, model, settings, 0);
}

typedef struct {
    size_t room;
    bool loses;
} line_gauge;

static void fit_into_line(void *context, const bp_sx_cell *cell) {
    line_gauge *line = context;
    if (cell->kind == BP_SX_CELL_BREAK)
        line->room = 0;
    else if (line->room > 0)
        line->room--;
    else
        line->loses |= cell->kind == BP_SX_CELL_GLYPH && cell->code != ' ';
}

static bool overruns_line(const bp_sx_display *display, bp_reader text) {
    line_gauge line = {.room = display->setup.characters};
    bp_sx_make_cells(display, text, 0, fit_into_line, &line);
    return line.loses;
}

static size_t count_placeholders(const bp_sx_display *display) {
    bp_reader text =
        bp_reader_of(display->text, display->content == BP_SX_SHOWS_TEXT ? display->text_size : 0);
    size_t count = 0;
    for (bp_sx_lexeme lexeme; bp_sx_next_lexeme(display->setup.dialect, &text, &lexeme);)
        count += lexeme.command && lexeme.command->operation == BP_SX_PLACEHOLDER;
    return count;
}

static bool overruns_placeholders(const bp_sx_display *display, bp_reader characters) {
    size_t count = 0;
    for (bp_sx_lexeme lexeme; bp_sx_next_lexeme(display->setup.dialect, &characters, &lexeme);)
        count += lexeme.command ? 1 : lexeme.length;
    return count > 0 && display->position + count > count_placeholders(display);
}

static const char *note_on(const bp_sx_display *display, const bp_sx_request *request,
                           bp_reader body) {
    if (request->digit_follows_bar)
        return "$G takes 3 digits on the SX402, so the fourth is text; 4 is the SX602's form";
    if (request->line > 0 && overruns_line(display, body))
        return "$L does not wrap, so what is past the line's end or after $C is not shown";
    if (request->operation == BP_SX_FILL && overruns_placeholders(display, body))
        return "$VE has more characters than the text on show has placeholders left";
    return NULL;
}

static void finish_telegram(bp_sx_unit *unit, size_t start, listener *to) {
    bp_sx_request request;
    const size_t size = unit->serial.size;
    bp_sx_take(&unit->display, 0, unit->serial.codes, size, &request);
    unit->serial.size = 0;
    if (request.flaw != BP_SX_SOUND)
        to->complain(to->context, start + request.flaw_offset + 1, request.reason);
    else if (!to->note)
        to->note = note_on(&unit->display, &request,
                           bp_reader_of(unit->serial.codes + request.body, size - request.body));
}

/* A long text in the wrong alphabet needs only its first few characters named. */
static const char *take(void *state, const char *telegram, bp_complaint *complain, void *context) {
    enum { MOST_NAMED = 8 };
    bp_sx_unit *unit = state;
    listener to = {complain, context, NULL};
    size_t start = 0;
    size_t named = 0;
    bp_word rest = bp_word_of(telegram);
    for (size_t column = 1; rest.size > 0; column++) {
        char buffer[128];
        bp_text why = bp_text_in(buffer, sizeof buffer);
        uint8_t code;
        if (!bp_sx_encode_sent(unit->display.setup.dialect, &rest, &code, &why) &&
            named++ < MOST_NAMED)
            complain(context, column, why.data);
        bp_reader input = bp_reader_of(&code, 1);
        if (bp_sx_assemble(&unit->serial, &input)) {
            finish_telegram(unit, start, &to);
            start = column;
        }
    }
    finish_telegram(unit, start, &to);
    return to.note;
}

static const bp_sx_display *display_at(void *state, bp_time now) {
    bp_sx_unit *unit = state;
    bp_sx_advance(&unit->display, now);
    return &unit->display;
}

static void picture(void *state, bp_time now, bp_picture *result) {
    bp_sx_picture(display_at(state, now), now, result);
}

static void draw(void *state, bp_time now, bool colour, bp_text *drawing) {
    bp_sx_draw(display_at(state, now), now, colour, drawing);
}

const bp_screen bp_sx_screen = {sizeof(bp_sx_unit), init, take, picture, draw};
