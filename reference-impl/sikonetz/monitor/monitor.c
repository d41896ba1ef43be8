#include "sikonetz/monitor/monitor.h"

#include "core/report.h"
#include "sikonetz/monitor/layer.h"

void bp_siko_monitor_init(bp_siko_monitor *monitor, const char *protocol, bp_siko_framing framing,
                          const bp_monitor_config *config) {
    monitor->protocol = protocol;
    monitor->definitions = (bp_siko_definitions){config->definitions, config->definition_count};
    monitor->last_byte = 0;
    monitor->wire = (bp_siko_wire){.joining = true};
    bp_siko_dialogue_init(&monitor->dialogue, framing, config);
    bp_siko_stations_init(&monitor->stations, framing, config);
    bp_siko_framer_init(&monitor->framer);
}

static void report_junk(bp_siko_monitor *self, const bp_chunk *junk, bp_sink *sink) {
    bp_message *m = bp_begin_unframed(sink, junk);
    bp_siko_judge_junk(&self->wire, self->dialogue.framing, m);
    bp_siko_hear_junk(&self->dialogue, m);
    self->stations.outside_programming = 0;
    bp_end(sink);
}

static void place(const bp_siko_turn *turn, bp_message *m) {
    static const uint32_t flags[] = {[SIKO_AS_REQUEST] = BP_MESSAGE_REQUEST,
                                     [SIKO_AS_RETRY] = BP_MESSAGE_REQUEST | BP_MESSAGE_RETRY,
                                     [SIKO_AS_ECHO] = BP_MESSAGE_ECHO,
                                     [SIKO_AS_REPLY] = 0};
    m->flags |= flags[turn->role] | (turn->intact ? 0U : BP_MESSAGE_DAMAGED);
    *(turn->role == SIKO_AS_REPLY ? &m->source : &m->destination) = m->station;
}

static void describe(const bp_siko_monitor *self, const bp_siko_turn *turn,
                     bp_siko_condition condition, bp_message *m) {
    const bp_siko_framing framing =
        condition == SIKO_OTHER_CHECK ? bp_siko_other_framing(turn->framing) : turn->framing;
    const size_t check_size = bp_siko_check_size(framing), check_at = m->wire.size - check_size;
    bp_siko_describe_head(turn, m);
    if (turn->is_noise)
        BP_SAY(m, "damaged telegram");
    else
        bp_siko_describe(&self->stations.at[turn->telegram.address], turn, m);
    bp_add_number(m, FIELD(CHECK), check_at, check_size,
                  bp_siko_sent_check(framing, m->wire.bytes, m->wire.size));
    bp_add_number(m, FIELD(CHECK_OK), check_at, check_size, turn->intact);
}

/* In place and member by member: clearing and copying it whole took a tenth of `check`. */
static void begin_turn(const bp_siko_monitor *self, const bp_chunk *frame,
                       bp_siko_condition condition, bp_siko_turn *turn) {
    turn->framing = self->dialogue.framing;
    bp_siko_decode_into(turn->framing, frame->bytes, frame->size, &turn->telegram);
    turn->command = bp_siko_command_of(turn->framing, self->definitions, &turn->telegram);
    turn->intact = condition == SIKO_INTACT;
    turn->is_noise = condition == SIKO_WRONG_CHECK;
    turn->role = SIKO_AS_REQUEST;
    turn->answers = NULL;
    turn->judged = false;
}

static void report_telegram(bp_siko_monitor *self, bp_chunk frame, bp_siko_condition condition,
                            bp_sink *sink) {
    const bp_siko_framing framing = self->dialogue.framing;
    bp_siko_turn turn;
    begin_turn(self, &frame, condition, &turn);
    if (frame.from == BP_UNKNOWN_SIDE)
        frame.from = bp_siko_guess_side(&self->dialogue, &turn, &frame);

    bp_message *m = bp_begin(sink, bp_siko_layer_of(framing), &frame);
    m->protocol = self->protocol;
    m->station = turn.telegram.broadcast ? BP_NO_STATION : turn.telegram.address;
    (frame.from == BP_DEVICE ? bp_siko_hear_device : bp_siko_hear_master)(&self->dialogue, &turn,
                                                                          m);
    place(&turn, m);
    bp_siko_judge_frame(&self->wire, framing, condition, m);
    if (!turn.intact) {
        self->stations.outside_programming = 0;
    } else if (turn.role != SIKO_AS_ECHO) {
        bp_siko_judge(&self->stations, &turn, m);
        bp_siko_follow(&self->stations, &turn, m);
    }
    if (m->wants != 0)
        describe(self, &turn, condition, m);
    bp_end(sink);
}

static void report(bp_siko_monitor *self, const bp_chunk *frame, bp_siko_condition condition,
                   bp_sink *sink) {
    if (condition == SIKO_JUNK)
        report_junk(self, frame, sink);
    else
        report_telegram(self, *frame, condition, sink);
}

/* `last_flags` go to the message that empties the window. */
static void drain(bp_siko_monitor *self, bool closed, uint32_t last_flags, bp_sink *sink) {
    const bp_siko_dialogue *dialogue = &self->dialogue;
    bp_siko_outlook outlook = {dialogue->framing, self->definitions, NULL, dialogue->present};
    bp_chunk frame;
    bp_siko_condition condition;
    while (bp_window_size(&self->framer.window) > 0) {
        outlook.request = dialogue->last.open ? &dialogue->last.telegram : NULL;
        if (!bp_siko_next_frame(&self->framer, &outlook, closed, &frame, &condition))
            return;
        if (condition == SIKO_JUNK && bp_window_size(&self->framer.window) == 0)
            frame.flags |= last_flags;
        report(self, &frame, condition, sink);
        self->framer.in_step |= closed && bp_window_size(&self->framer.window) == 0;
    }
}

/* Whether the held bytes have had all that belongs to them. A pause before more bytes ends a
 * telegram only where it would for a device, as batches of bytes have false pauses in them. */
static bool closes_held_bytes(const bp_siko_monitor *self, const bp_chunk *chunk) {
    const bp_siko_dialogue *dialogue = &self->dialogue;
    const bool timed = !(chunk->flags & BP_CHUNK_UNTIMED);
    const bp_time pause = timed ? chunk->time - self->last_byte - dialogue->tolerance : 0;
    if (chunk->size == 0)
        return pause > SIKO_PAUSE + 2 * bp_siko_byte_time(dialogue->line.baud);
    return (chunk->flags & BP_CHUNK_WHOLE) || chunk->from != self->framer.window.from ||
           (chunk->from == BP_CONTROLLER && pause > bp_siko_long_pause(dialogue->line.baud));
}

static void restart(bp_siko_monitor *self, bool after_gap, bp_sink *sink) {
    drain(self, true, BP_CHUNK_END, sink);
    bp_siko_dialogue_restart(&self->dialogue, after_gap);
    self->stations.outside_programming = 0;
    self->wire.joining = after_gap;
    self->framer.in_step = !after_gap;
}

static void take_whole(bp_siko_monitor *self, const bp_chunk *chunk, bp_sink *sink) {
    const bp_siko_condition condition =
        chunk->flags & BP_CHUNK_JUNK
            ? SIKO_JUNK
            : bp_siko_condition_of(self->dialogue.framing, chunk->bytes, chunk->size);
    report(self, chunk, condition, sink);
    self->framer.in_step = true;
}

static void report_silence(bp_siko_monitor *self, const bp_chunk *silence, bp_sink *sink) {
    if (bp_window_size(&self->framer.window) > 0 ||
        !bp_siko_is_unanswered(&self->dialogue, silence))
        return;
    bp_message *m = bp_begin(sink, bp_siko_layer_of(self->dialogue.framing), silence);
    m->protocol = self->protocol;
    bp_siko_give_up(&self->dialogue, m);
    bp_end(sink);
}

void bp_siko_monitor_feed(void *state, const bp_chunk *chunk, bp_sink *sink) {
    bp_siko_monitor *self = state;
    const bool only_ends = chunk->size == 0 && (chunk->flags & BP_CHUNK_END);
    if (chunk->flags & (BP_CHUNK_START | BP_CHUNK_GAP))
        restart(self, chunk->flags & BP_CHUNK_GAP, sink);
    else if (!only_ends && closes_held_bytes(self, chunk))
        drain(self, true, 0, sink);

    if (chunk->size > 0)
        self->last_byte = chunk->time;
    if (chunk->size > 0 && (chunk->flags & BP_CHUNK_WHOLE))
        take_whole(self, chunk, sink);
    else
        for (size_t taken = 0; taken < chunk->size; drain(self, false, 0, sink))
            taken += bp_window_fill(&self->framer.window, chunk, taken);

    if (chunk->flags & BP_CHUNK_END)
        drain(self, true, BP_CHUNK_END, sink);
    if (chunk->size == 0)
        report_silence(self, chunk, sink);
    if (chunk->flags & BP_CHUNK_END)
        restart(self, true, sink);
}
