/* The display without a bus, for `render`. */
#include "siebert/machines.h"
#include "siebert/picture.h"
#include "siebert/unit.h"

typedef struct {
    bp_complaint *complain;
    void *context;
} listener;

static void init(void *state, const bp_model *model, const bp_settings *settings) {
    bp_sx_unit_init(state, model, settings, 0);
}

static void finish_telegram(sx_unit *unit, size_t start, const listener *to) {
    sx_request request;
    bp_sx_take(&unit->display, 0, unit->serial.codes, unit->serial.size, &request);
    unit->serial.size = 0;
    if (request.flaw != SX_SOUND)
        to->complain(to->context, start + request.flaw_offset + 1, request.reason);
}

/* A long text in the wrong alphabet needs only its first few characters named. */
static void take(void *state, const char *telegram, bp_complaint *complain, void *context) {
    enum { MOST_NAMED = 8 };
    sx_unit *unit = state;
    const listener to = {complain, context};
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
}

static const sx_display *display_at(void *state, bp_time now) {
    sx_unit *unit = state;
    bp_sx_advance(&unit->display, now);
    return &unit->display;
}

static void picture(void *state, bp_time now, bp_picture *result) {
    bp_sx_picture(display_at(state, now), now, result);
}

static void draw(void *state, bp_time now, bool colour, bp_text *drawing) {
    bp_sx_draw(display_at(state, now), now, colour, drawing);
}

const bp_screen bp_sx_screen = {sizeof(sx_unit), init, take, picture, draw};
