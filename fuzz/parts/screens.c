#include "fuzz/parts/screens.h"

#include "fuzz/parts/target.h"
#include "support/memory.h"

#include <busproof/render.h>

enum { MOST_PICTURES = 16 };

static void hear_complaint(void *context, size_t column, const char *reason) {
    const char *telegram = context;
    DEMAND(column >= 1 && column <= strlen(telegram) + 1, "a complaint about column %zu of %zu: %s",
           column, strlen(telegram), reason);
    demand_text(reason, strlen(reason), "a complaint");
}

static void look_at(void *state, bp_time now, bool colour) {
    static bp_picture picture;
    static char buffer[BP_DRAWING_BYTES];
    bp_render_picture(state, now, &picture);
    DEMAND(picture.line_count <= BP_PICTURE_LINES && picture.led_columns <= BP_LED_COLUMNS,
           "the picture is too large");
    DEMAND(picture.page >= 1 && picture.page <= picture.pages, "it shows page %u of %u",
           picture.page, picture.pages);
    for (size_t line = 0; line < picture.line_count; line++)
        demand_text(picture.lines[line], strlen(picture.lines[line]), "a line of the picture");
    bp_text drawing = bp_text_in(buffer, sizeof buffer);
    bp_render_drawing(state, now, colour, &drawing);
    DEMAND(!drawing.cut, "the drawing does not fit");
    demand_text(drawing.data, drawing.size, "the drawing");
}

void try_screen(const model_setup *setup, const moves *list) {
    const bp_renderer *renderer = setup->model->screen;
    void *state = NULL;
    size_t pictures = 0;
    for (const move *each = list->items; renderer && each < list->items + list->count; each++) {
        if (each->kind != RENDER || pictures++ >= MOST_PICTURES)
            continue;
        if (!state) {
            state = reallocate(NULL, 1, bp_render_size(renderer));
            bp_render_init(renderer, state, &setup->settings, 0);
        }
        char *telegram = copy_bytes(each->chunk.bytes, each->chunk.size);
        bp_render_bytes(state, 0, each->chunk.bytes, each->chunk.size);
        look_at(state, 0, false);
        bp_render_telegram(state, 0, telegram, hear_complaint, telegram);
        look_at(state, each->pause, each->tweaks & TWEAK_SEAL);
        free(telegram);
    }
    free(state);
}
