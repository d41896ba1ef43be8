/* Plays a script to the renderer of an SX602, and logs what it shows after each step. */
#include "tests/firmware/script.h"

#include <busproof/render.h>
#include <string.h>

static void *state;
static char words[BP_DRAWING_BYTES];

static void complain(void *context, size_t column, const char *reason) {
    (void)context;
    (void)column;
    log_bytes(LOG_TEXT, reason, strlen(reason));
}

/* Not inlined, so that the settings take up stack only while the display starts. */
static __attribute__((noinline)) void begin(const bp_renderer *renderer, const step *next) {
    bp_settings settings = {0};
    bp_text why = bp_text_in(words, sizeof words);
    put_settings(next, &settings);
    state = bp_render_complete(renderer, &settings, &why) ? claim_state(bp_render_size(renderer))
                                                          : NULL;
    if (state)
        bp_render_init(renderer, state, &settings, next->chunk.time);
}

static void look(bp_time now) {
    static bp_picture picture;
    bp_text drawing = bp_text_in(words, sizeof words);
    note_buffers(sizeof picture);
    bp_render_picture(state, now, &picture);
    bp_render_drawing(state, now, true, &drawing);
    log_bytes(LOG_FRAME, picture.lines[0], strlen(picture.lines[0]));
    log_bytes(LOG_VALUE, picture.leds[0], sizeof picture.leds[0]);
    log_bytes(LOG_TEXT, drawing.data, drawing.size);
}

void play(const step *next) {
    const bp_chunk *chunk = &next->chunk;
    if (next->kind == STEP_BEGIN)
        begin(bp_renderer_sx602_rs232(), next);
    if (!state || next->kind == STEP_BEGIN)
        return;
    if (next->kind == STEP_COMMAND)
        (void)bp_render_telegram(state, chunk->time, (const char *)chunk->bytes, complain, NULL);
    else
        bp_render_bytes(state, chunk->time, chunk->bytes, chunk->size);
    look(chunk->time);
}
