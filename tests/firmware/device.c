/* Plays a script to one device. `subject` is a macro for some bp_device_NAME. */
#include "tests/firmware/script.h"

#include <busproof/model.h>

const bp_model *subject(void);

static void *state; /* NULL while the device refuses the settings */
static bp_time now;
static char words[16384];

static void transmit(void *context, const bp_chunk *frame) {
    (void)context;
    log_bytes(LOG_FRAME, frame->bytes, frame->size);
}

static const bp_outlet outlet = {.transmit = transmit};

/* Not inlined, so that the settings take up stack only while the device starts. */
static __attribute__((noinline)) void begin(const bp_model *model, const step *next) {
    bp_settings settings = {0};
    bp_text why = bp_text_in(words, sizeof words);
    put_settings(next, &settings);
    state = bp_model_complete(model, &settings, &why) ? claim_state(model->device->size) : NULL;
    log_bytes(LOG_TEXT, why.data, why.size);
    if (!state)
        return;
    const bp_line line = bp_model_line(model, &settings);
    log_bytes(LOG_VALUE, &line.baud, sizeof line.baud);
    model->device->init(state, model, &settings, next->chunk.time);
}

static __attribute__((noinline)) void wait_until(const bp_machine *device, bp_time time) {
    for (bp_time due; (due = device->deadline(state)) <= time;)
        device->feed(state, &(bp_chunk){.time = due > now ? due : now}, &outlet);
}

static void command(const bp_machine *device, const bp_chunk *line) {
    bp_text answer = bp_text_in(words, sizeof words);
    (void)device->control(state, line->time, (const char *)line->bytes, &answer, &outlet);
    log_bytes(LOG_TEXT, answer.data, answer.size);
}

void play(const step *next) {
    const bp_model *model = subject();
    if (next->kind == STEP_BEGIN)
        begin(model, next);
    else if (state)
        wait_until(model->device, next->chunk.time);
    now = next->chunk.time;
    if (state && next->kind == STEP_COMMAND)
        command(model->device, &next->chunk);
    else if (state && next->kind == STEP_CHUNK)
        model->device->feed(state, &next->chunk, &outlet);
}
