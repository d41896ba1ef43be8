/* The state of the dialogue, its time limits, and telling its sides apart. */
#include "sikonetz/monitor/transactions.h"

#include <string.h>

enum { SLOWEST_HOST_PORT = 300, BUS_RATE = 19200, DOUBLES_MEAN_ECHO = 2 };

void bp_siko_dialogue_init(bp_siko_dialogue *dialogue, bp_siko_framing framing,
                           const bp_monitor_config *config) {
    const uint32_t slowest = framing == SIKO_FIVE ? BUS_RATE : SLOWEST_HOST_PORT;
    *dialogue = (bp_siko_dialogue){
        .framing = framing,
        .tolerance = config->tolerance,
        .line = config->line,
        .byte_time = bp_siko_byte_time(config->line.baud != 0 ? config->line.baud : slowest),
        .lost_track = true};
}

void bp_siko_dialogue_restart(bp_siko_dialogue *dialogue, bool lost_track) {
    dialogue->last.open = dialogue->overdue.open = dialogue->has_request = false;
    dialogue->lost_track = lost_track;
    if (!lost_track)
        memset(dialogue->present, 0, sizeof dialogue->present);
}

bool bp_siko_on_the_slow_bus(const bp_siko_dialogue *dialogue, const bp_chunk *wire) {
    return dialogue->framing == SIKO_CRC && dialogue->line.baud == BUS_RATE &&
           (dialogue->line.parity == BP_PARITY_NINTH || (wire->flags & BP_CHUNK_NINTH));
}

bp_time bp_siko_reply_limit(const bp_siko_dialogue *dialogue, const bp_siko_request *request,
                            const bp_chunk *reply) {
    static const bp_time cycle_microseconds[] = {28500, 32300, 36000};
    const bp_time on_the_wire = (bp_time)reply->size * dialogue->byte_time;
    if (dialogue->framing == SIKO_FIVE)
        return SIKO_ANSWER_WAIT + on_the_wire;
    const bool long_reply = reply->size > bp_siko_size(SIKO_CRC, SIKO_SHORT_BIT);
    const bp_time cycle =
        cycle_microseconds[request->telegram.is_long + long_reply] * BP_MICROSECOND;
    if (!bp_siko_on_the_slow_bus(dialogue, reply))
        return cycle + on_the_wire;
    return cycle - (request->telegram.is_long ? 7 : 4) * dialogue->byte_time;
}

static bool is_too_late(const bp_siko_dialogue *dialogue, const bp_chunk *wire) {
    return bp_siko_elapsed(&dialogue->last, wire) - dialogue->tolerance >
           bp_siko_reply_limit(dialogue, &dialogue->last, wire);
}

/* A request that comes twice and cannot be its own answer: an echo, or else a retry. */
static bp_side guess_repetition(bp_siko_dialogue *dialogue, const bp_chunk *wire) {
    const bp_time elapsed = bp_siko_elapsed(&dialogue->last, wire);
    if (dialogue->last.echoed || elapsed >= SIKO_ANSWER_WAIT)
        return BP_CONTROLLER;
    const bool too_soon_for_a_retry =
        dialogue->echo == SIKO_ECHO_UNKNOWN && elapsed > 0 && elapsed < SIKO_PAUSE;
    if (too_soon_for_a_retry || dialogue->doubled >= DOUBLES_MEAN_ECHO)
        return BP_DEVICE;
    dialogue->repeated = true;
    return BP_CONTROLLER;
}

static bp_side guess_equal(bp_siko_dialogue *dialogue, const bp_chunk *wire) {
    const bp_siko_request *last = &dialogue->last;
    const bool echo_is_due = dialogue->echo == SIKO_ECHOES && !last->echoed;
    if (is_too_late(dialogue, wire) || (!last->open && !echo_is_due))
        return BP_CONTROLLER;
    return echo_is_due || bp_siko_may_mirror(last) ? BP_DEVICE : guess_repetition(dialogue, wire);
}

static bp_side guess_damaged(const bp_siko_dialogue *dialogue, const bp_siko_turn *turn,
                             bp_siko_shape shape) {
    const bp_siko_request *last = &dialogue->last;
    if (last->open && bp_siko_fits(turn->framing, &last->telegram, &turn->telegram))
        return shape.answers || !shape.asks ? BP_DEVICE : BP_CONTROLLER;
    return last->open && !(shape.asks && !shape.answers) ? BP_DEVICE : BP_CONTROLLER;
}

/* No master follows a broadcast at once with the same command to one slave. */
static bool answers_broadcast(const bp_siko_dialogue *dialogue, const bp_siko_telegram *telegram,
                              const bp_chunk *wire) {
    const bp_siko_telegram *last = &dialogue->last.telegram;
    return dialogue->has_request && last->broadcast && !telegram->broadcast &&
           telegram->code == last->code && telegram->value == last->value &&
           telegram->is_long == last->is_long && dialogue->last.command.verb != SIKO_READS &&
           (dialogue->framing != SIKO_FIVE || telegram->operation != SIKO5_READ) &&
           !is_too_late(dialogue, wire);
}

static bp_side guess(bp_siko_dialogue *dialogue, const bp_siko_turn *turn, const bp_chunk *wire) {
    const bp_siko_request *last = &dialogue->last;
    const bp_siko_telegram *telegram = &turn->telegram;
    const bp_siko_shape shape = bp_siko_shape_of(turn->framing, &turn->command, telegram);
    if (!turn->intact)
        return guess_damaged(dialogue, turn, shape);
    if ((shape.answers && !shape.asks) || answers_broadcast(dialogue, telegram, wire))
        return BP_DEVICE;
    if (dialogue->has_request && bp_siko_equal(&last->telegram, telegram))
        return guess_equal(dialogue, wire);
    if (!last->open || !bp_siko_fits(turn->framing, &last->telegram, telegram) ||
        (shape.asks && !shape.answers) || is_too_late(dialogue, wire))
        return BP_CONTROLLER;
    /* Having joined at the reply to one write, we would take the next write for its reply. */
    const bool is_new_write = last->doubtful && last->command.verb == SIKO_WRITES &&
                              telegram->value != last->telegram.value;
    return is_new_write ? BP_CONTROLLER : BP_DEVICE;
}

bp_side bp_siko_guess_side(bp_siko_dialogue *dialogue, const bp_siko_turn *turn,
                           const bp_chunk *wire) {
    const bp_side side = guess(dialogue, turn, wire);
    if (side == BP_DEVICE && dialogue->last.open && !bp_siko_may_mirror(&dialogue->last)) {
        const bool doubled = dialogue->repeated && dialogue->doubled < DOUBLES_MEAN_ECHO;
        dialogue->doubled = doubled ? (uint8_t)(dialogue->doubled + 1) : 0;
        dialogue->repeated = false;
    }
    return side;
}
