/* Makes seeds from the suites. The linker puts these functions between `busproof conform` and its
 * virtual test bed, and each case is written to the folder FUZZ_SEEDS as inputs of moves. */
#include "conformance/testbed/testbed.h"
#include "fuzz/parts/moves.h"
#include "fuzz/parts/target.h"
#include "support/memory.h"

#include <stdio.h>

enum { SEED_BYTES = 4096, CYCLE = 4, MOST_AGAIN = 255 };

typedef struct {
    const char *target;
    uint8_t bytes[SEED_BYTES];
    bp_writer out;
    bp_time time;
    size_t starts[SEED_BYTES]; /* of its moves */
    size_t count;
    size_t again; /* the place of the last AGAIN, or 0 */
} seed;

/* The wire as a monitor saw it; the case's own steps; the controller's bytes alone; and the steps
 * with the device's bytes in the device's place. */
static seed watched = {.target = "monitor"}, driven = {.target = "machines"},
            attacked = {.target = "machines"}, answered = {.target = "machines"};
static seed *const seeds[] = {&watched, &driven, &attacked, &answered};
static const bp_model *model;
static const testbed *recorded;

/* A bus cycle that repeats the one before becomes a count. */
static void fold_cycle(seed *self) {
    if (self->count < 2 * CYCLE + (self->again > 0 ? 1U : 0U))
        return;
    const size_t last = self->starts[self->count - CYCLE], size = self->out.size - last;
    const bool follows_again = self->again == self->starts[self->count - CYCLE - 1];
    const size_t end = follows_again ? self->again : last;
    if (size > end || memcmp(self->bytes + end - size, self->bytes + last, size) != 0 ||
        (follows_again && self->bytes[self->again + MARK_BYTES + 2] == MOST_AGAIN))
        return;
    self->out.size = last;
    self->count -= CYCLE;
    if (follows_again) {
        self->bytes[self->again + MARK_BYTES + 2]++;
    } else {
        self->again = self->starts[self->count++] = last;
        move_write(&self->out, &(move){.kind = AGAIN, .tweaks = 1, .chunk.flags = CYCLE});
    }
}

static uint8_t tweaks_of(const bp_chunk *chunk) {
    uint8_t tweaks = chunk->port != 0 ? TWEAK_SECOND_PORT : 0;
    for (size_t i = 0; chunk->marks && i < chunk->size; i++)
        if (chunk->marks[i] != 0)
            tweaks |= i == 0 && chunk->marks[i] == BP_MARK_NINTH ? TWEAK_NINTH : TWEAK_MARKS;
    return tweaks;
}

static void note(seed *self, move_kind kind, const bp_chunk *chunk) {
    if (self->out.full || !model)
        return;
    const bp_time pause = self->time > 0 && chunk->time > self->time ? chunk->time - self->time : 0;
    self->time = chunk->time;
    self->starts[self->count++] = self->out.size;
    move_write(&self->out, &(move){kind, tweaks_of(chunk), pause, *chunk});
    if (!self->out.full)
        fold_cycle(self);
}

static void note_step(move_kind kind, bp_time now, const void *bytes, size_t size) {
    const bp_chunk chunk = {.time = now, .bytes = bytes, .size = size};
    note(&driven, kind, &chunk);
    note(kind == COMMAND ? &attacked : &answered, kind, &chunk);
}

static void write_heading(bp_text *line, const model_setup *setup) {
    bp_text_add(line, "%s", setup->model->name);
    for (size_t i = 0; i < setup->settings.count; i++) {
        const bp_setting *each = &setup->settings.items[i];
        const char *usual = bp_model_option(setup->model, each->key)->fallback;
        if (!usual || strcmp(usual, each->value) != 0)
            bp_text_add(line, " %s=%s", each->key, each->value);
    }
    bp_text_add(line, "\n");
}

static void save(const seed *self) {
    char path[4096];
    (void)snprintf(path, sizeof path, "%s/%s/%016llx", getenv("FUZZ_SEEDS"), self->target,
                   (unsigned long long)digest_bytes(0, self->bytes, self->out.size));
    FILE *file = fopen(path, "wb");
    DEMAND(file && fwrite(self->bytes, self->out.size, 1, file) == 1 && fclose(file) == 0,
           "cannot write %s", path);
}

#define WRAPPED(name) __typeof__(name) __real_##name, __wrap_##name
WRAPPED(line_monitor_start);
WRAPPED(line_monitor_feed);
WRAPPED(line_monitor_end);
WRAPPED(node_submit);
WRAPPED(node_control);
WRAPPED(testbed_open);
WRAPPED(testbed_send_raw);
WRAPPED(testbed_start_controller);
WRAPPED(testbed_reconnect);

line_monitor *__wrap_line_monitor_start(const model_setup *setup,
                                        const line_monitor_settings *settings) {
    model = setup->model;
    for (size_t i = 0; i < BP_COUNT(seeds); i++) {
        seed *each = seeds[i];
        bp_text line = bp_text_in((char *)each->bytes, SEED_BYTES);
        write_heading(&line, setup);
        each->out = (bp_writer){.bytes = each->bytes, .capacity = SEED_BYTES, .size = line.size};
        each->time = 0;
        each->count = each->again = 0;
    }
    note(&answered, UNPLUG, &(bp_chunk){0});
    return __real_line_monitor_start(setup, settings);
}

void __wrap_line_monitor_feed(line_monitor *w, const bp_chunk *chunk) {
    note(&watched, (move_kind)chunk->from, chunk);
    if (chunk->from == BP_DEVICE) {
        note(&answered, FROM_DEVICE, chunk);
    } else if (chunk->from == BP_CONTROLLER) {
        /* A chunk bears the time of its end. Sent that late, it would run into the reply. */
        bp_chunk sent = *chunk;
        sent.time -= testbed_wire_time(recorded, chunk);
        note(&attacked, FROM_CONTROLLER, &sent);
    } else if (attacked.time == 0) {
        attacked.time = chunk->time;
    }
    __real_line_monitor_feed(w, chunk);
}

void __wrap_line_monitor_end(line_monitor *w, bp_time now) {
    for (size_t i = 0; w && i < BP_COUNT(seeds); i++) {
        note(seeds[i], FROM_ANYONE, &(bp_chunk){.time = now});
        save(seeds[i]);
    }
    __real_line_monitor_end(w, now);
}

bool __wrap_node_submit(node *self, bp_time now, const uint8_t *message, size_t size) {
    note_step(SUBMIT, now, message, size);
    if (model->screen && size > 0)
        note(&driven, RENDER, &(bp_chunk){.time = now, .bytes = message, .size = size});
    return __real_node_submit(self, now, message, size);
}

bool __wrap_node_control(node *self, bp_time now, const char *command, bp_text *answer) {
    note_step(COMMAND, now, command, strlen(command));
    return __real_node_control(self, now, command, answer);
}

exit_status __wrap_testbed_open(testbed *bed, const testbed_settings *settings, failure *why) {
    recorded = bed;
    return __real_testbed_open(bed, settings, why);
}

void __wrap_testbed_send_raw(testbed *bed, bp_chunk chunk) {
    chunk.time = bed->now;
    note(&driven, FROM_CONTROLLER, &chunk);
    __real_testbed_send_raw(bed, chunk);
}

bool __wrap_testbed_start_controller(testbed *bed, const model_setup *setup,
                                     const bp_channel *channel, const fault *defect, failure *why) {
    note_step(CHANNEL, bed->now, channel->name, strlen(channel->name));
    return __real_testbed_start_controller(bed, setup, channel, defect, why);
}

void __wrap_testbed_reconnect(testbed *bed) {
    note_step(RECONNECT, bed->now, NULL, 0);
    __real_testbed_reconnect(bed);
}
