#include "fuzz/parts/screens.h"

#include "core/screen.h"
#include "fuzz/parts/target.h"
#include "support/memory.h"

enum { MOST_PICTURES = 16 };

static void hear_complaint(void *context, size_t column, const char *reason) {
    const char *telegram = context;
    DEMAND(column >= 1 && column <= strlen(telegram) + 1, "a complaint about column %zu of %zu: %s",
           column, strlen(telegram), reason);
    demand_text(reason, strlen(reason), "a complaint");
}

static void look_at(const bp_screen *screen, void *state, bp_time now, bool colour) {
    static bp_picture picture;
    static char buffer[BP_DRAWING_BYTES];
    screen->picture(state, now, &picture);
    DEMAND(picture.line_count <= BP_SCREEN_LINES && picture.led_columns <= BP_LED_COLUMNS,
           "the picture is too large");
    DEMAND(picture.page >= 1 && picture.page <= picture.pages, "it shows page %u of %u",
           picture.page, picture.pages);
    for (size_t line = 0; line < picture.line_count; line++)
        demand_text(picture.lines[line], strlen(picture.lines[line]), "a line of the picture");
    bp_text drawing = bp_text_in(buffer, sizeof buffer);
    screen->draw(state, now, colour, &drawing);
    DEMAND(!drawing.cut, "the drawing does not fit");
    demand_text(drawing.data, drawing.size, "the drawing");
}

void try_screen(const model_setup *setup, const moves *list) {
    const bp_screen *screen = setup->model->screen;
    void *state = NULL;
    size_t pictures = 0;
    for (const move *each = list->items; screen && each < list->items + list->count; each++) {
        if (each->kind != RENDER || pictures++ >= MOST_PICTURES)
            continue;
        if (!state) {
            state = reallocate(NULL, 1, screen->size);
            screen->init(state, setup->model, &setup->settings);
        }
        char *telegram = copy_bytes(each->chunk.bytes, each->chunk.size);
        screen->take(state, telegram, hear_complaint, telegram);
        look_at(screen, state, each->pause, each->tweaks & TWEAK_SEAL);
        free(telegram);
    }
    free(state);
}
