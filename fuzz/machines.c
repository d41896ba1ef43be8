/* Every model and controller on the virtual test bed: the device against hostile bytes, commands
 * and its own controllers, and each controller against hostile messages and a hostile device. */
#include "conformance/testbed/testbed.h"
#include "core/words.h"
#include "fuzz/parts/goals.h"
#include "fuzz/parts/messages.h"
#include "fuzz/parts/screens.h"
#include "fuzz/parts/subject.h"
#include "fuzz/parts/target.h"
#include "support/memory.h"

#include <stdio.h>

enum { MOST_TESTBED_STEPS = 1500, TEXT_BYTES = 16384 };

typedef struct {
    testbed at;
    const model_setup *setup;
    size_t steps;
    bool is_excused; /* something was done to the device that the wire does not show */
    bp_time claimed_at;
    bp_text claimed; /* the display as the monitor has just described it */
} session;

static bool is_true(const bp_message *message, const char *field) {
    const bp_value *value = bp_message_value(message, field);
    return value && value->number != 0;
}

static void note_display(session *self, const bp_message *message) {
    const bp_value *line = bp_message_value(message, "siebert.display");
    if (!line)
        return;
    const bool is_known = is_true(message, "siebert.known") &&
                          is_true(message, "siebert.size_known") &&
                          !(message->flags & BP_MESSAGE_DAMAGED);
    self->claimed_at = is_known ? message->wire.time : BP_NEVER;
    self->claimed = bp_text_in(self->claimed.data, self->claimed.capacity);
    for (const bp_value *each = line; each < message->values + message->value_count; each++)
        if (each->field == line->field)
            bp_text_add(&self->claimed, "%s%s", each == line ? "" : "\n", each->string);
}

static void receive(void *context, const bp_message *message) {
    session *self = context;
    trace_message("wire", message);
    demand_sound_message(message);
    note_display(self, message);
    if (!self->is_excused)
        count_judged_rules(message);
    for (size_t i = 0; i < message->finding_count && !self->is_excused; i++) {
        const bp_finding *finding = &message->findings[i];
        DEMAND(finding->blames != BP_DEVICE || finding->severity == BP_NOTE,
               "the sound model is accused of %s: %s", finding->rule->id, finding->text);
    }
}

static bool ask(session *self, const char *command, bp_text *answer) {
    static char buffer[TEXT_BYTES];
    *answer = bp_text_in(buffer, sizeof buffer);
    return node_control(self->at.device, self->at.now, command, answer);
}

static void compare_displays(session *self) {
    bp_text shown;
    if (self->claimed_at == self->at.now && !self->is_excused && ask(self, "look lines", &shown))
        DEMAND(strcmp(shown.data, self->claimed.data) == 0,
               "the display shows\n%s\nbut the monitor says\n%s", shown.data, self->claimed.data);
    self->claimed_at = BP_NEVER;
}

/* On a real line the two would collide. The test bed makes the device late instead. */
static bool holds_device_back(const testbed *bed) {
    bool is_taken = false;
    for (size_t i = bed->wire.first; bed->medium != BP_TCP && i < bed->wire.count; i++) {
        if (is_taken && bed->wire.items[i].chunk.from == BP_DEVICE)
            return true;
        is_taken |= bed->wire.items[i].chunk.from == BP_CONTROLLER;
    }
    return false;
}

/* False once the input has had its share of work. */
static bool let_pass(session *self, bp_time duration) {
    const bp_time until = self->at.now + duration;
    for (bool goes_on = true; goes_on && self->steps++ < MOST_TESTBED_STEPS;) {
        goes_on = testbed_step(&self->at, until, -1);
        self->is_excused |= holds_device_back(&self->at);
        compare_displays(self);
    }
    return self->steps < MOST_TESTBED_STEPS;
}

static void command(session *self, const char *line) {
    bp_text answer;
    const bool taken = self->at.device && ask(self, line, &answer);
    DEMAND(taken || !self->at.device || answer.size > 0, "'%s' is refused without a reason", line);
    bp_word rest = bp_word_of(line);
    const bp_word action = bp_split(&rest, ' ');
    if (taken && !bp_word_is(action, "look") && !bp_word_is(action, "show") &&
        !bp_word_is(action, "press"))
        self->is_excused = true;
}

static void submit(session *self, const uint8_t *message, size_t size) {
    node *controller = self->at.controller;
    char buffer[256];
    bp_text why = bp_text_in(buffer, sizeof buffer);
    if (!controller)
        return;
    const bp_progress before = node_progress(controller, &why);
    DEMAND(before < BP_REJECTED || why.size > 0, "the controller gives up without a reason");
    const bool taken = node_submit(controller, self->at.now, message, size);
    DEMAND(!taken || before > BP_SENDING, "a busy controller takes a message");
}

static void submit_phrase(session *self, const char *phrase) {
    static uint8_t message[BP_MAX_FRAME];
    char buffer[256];
    bp_text why = bp_text_in(buffer, sizeof buffer);
    size_t size = 0;
    if (bp_model_parse(self->setup->model, phrase, message, sizeof message, &size, &why))
        submit(self, message, size);
    else
        DEMAND(why.size > 0, "'%s' is refused without a reason", phrase);
}

static void change_channel(session *self, const char *name) {
    failure why;
    for (const bp_channel *channel = self->setup->model->channels; channel->name; channel++)
        if (strcmp(channel->name, name) == 0)
            DEMAND(testbed_start_controller(&self->at, self->setup, channel, NULL, &why), "%s",
                   why.text);
}

/* The test bed gives the wire its own flags and times. */
static void send_raw(session *self, bp_chunk chunk, move_kind kind) {
    testbed *bed = &self->at;
    chunk.time = bed->now;
    chunk.flags &= BP_CHUNK_NINTH;
    chunk.port = self->setup->model->second_port ? chunk.port : 0;
    if (kind == FROM_DEVICE && bed->controller) {
        self->is_excused = true;
        node_feed(bed->controller, &chunk);
    } else if (kind != FROM_DEVICE && chunk.size > 0 && bed->device) {
        testbed_send_raw(bed, chunk);
    }
}

static void play(session *self, const move *next) {
    testbed *bed = &self->at;
    char *text = copy_bytes(next->chunk.bytes, next->chunk.size);
    if (is_tracing())
        (void)fprintf(stderr, "move %d %s\n", (int)next->kind, next->kind > SUBMIT ? text : "");
    if (next->kind <= FROM_DEVICE) {
        send_raw(self, next->chunk, next->kind);
    } else if (next->kind == SUBMIT) {
        submit(self, next->chunk.bytes, next->chunk.size);
    } else if (next->kind == PHRASE) {
        submit_phrase(self, text);
    } else if (next->kind == COMMAND) {
        command(self, text);
    } else if (next->kind == CHANNEL) {
        change_channel(self, text);
    } else if (next->kind == RECONNECT && bed->device) {
        testbed_reconnect(bed);
    } else if (next->kind == UNPLUG) {
        self->is_excused = true;
        node_free(bed->device);
        bed->device = NULL;
    }
    free(text);
}

/* A leap is a host that slept: the machines are told the time long after their deadlines. */
static bool wait_for_move(session *self, const move *next) {
    if (!(next->tweaks & TWEAK_LEAP))
        return let_pass(self, next->kind == RENDER ? 0 : next->pause);
    self->is_excused = true;
    self->at.now = bp_earlier(self->at.now + next->pause, BP_TIME_MAX / 2);
    return let_pass(self, 0);
}

static void try_machines(const model_setup *setup, const moves *list) {
    static char claimed[TEXT_BYTES];
    session self = {
        .setup = setup, .claimed_at = BP_NEVER, .claimed = bp_text_in(claimed, sizeof claimed)};
    const testbed_settings settings = {
        .setup = setup,
        .judged = BP_DEVICE,
        .monitor = {.wants = BP_WANT_ALL, .receive = receive, .context = &self}};
    failure why;
    DEMAND(testbed_open(&self.at, &settings, &why) == EXIT_FINE &&
               testbed_start_device(&self.at, setup, NULL, &why),
           "%s", why.text);
    for (size_t i = 0; i < list->count && wait_for_move(&self, &list->items[i]); i++)
        play(&self, &list->items[i]);
    (void)let_pass(&self, 100 * BP_MILLISECOND);
    testbed_close(&self.at);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static moves list;
    bp_reader in = bp_reader_of(bytes, size);
    heading head;
    subject chosen;
    if (!heading_read(&head, &in))
        return 0;
    if (subject_choose(&chosen, &head, moves_preamble(&in)) && chosen.setup.model) {
        moves_read(&list, &in, chosen.protocol);
        try_screen(&chosen.setup, &list);
        try_machines(&chosen.setup, &list);
        moves_free(&list);
    }
    subject_free(&chosen);
    return 0;
}
