/* A device's turn in the dialogue. */
#include "sikonetz/monitor/transactions.h"

#include "core/report.h"
#include "sikonetz/monitor/layer.h"

#include <string.h>

enum { GARBLED_MEANS_COLLISION = 3 };

/* Two slaves that answer at once garble every reply, while the master's telegrams stay sound.
 * A weak driver does the same, so this is only a warning. */
void bp_siko_note_garbled(bp_siko_dialogue *dialogue, bp_message *m) {
    const uint8_t address = dialogue->last.telegram.address;
    uint8_t *count = &dialogue->garbled_replies[address];
    dialogue->last.garbled = true;
    if (!dialogue->last.sound || *count == GARBLED_MEANS_COLLISION ||
        ++*count < GARBLED_MEANS_COLLISION)
        return;
    bp_finding *finding = bp_find(
        m, &bp_siko_layer_of(dialogue->framing)->rules[R_SHARED_ADDRESS],
        "%u replies in a row from address %u were garbled; two slaves may have this address",
        *count, address);
    finding->severity = BP_WARNING;
    finding->station = address;
}

static void judge_time(bp_siko_dialogue *dialogue, const bp_siko_request *request, bp_message *m) {
    if (m->reply_time < 0)
        return;
    const bp_time limit = bp_siko_reply_limit(dialogue, request, &m->wire);
    BP_JUDGE(m, bp_siko_on_the_slow_bus(dialogue, &m->wire) ? RULE(CYCLE_TIME) : RULE(LATE_ANSWER),
             m->reply_time - dialogue->tolerance <= limit, "late answer: after %s, the limit is %s",
             bp_duration(m->reply_time).text, bp_duration(limit).text);
    if (dialogue->line.baud == 0) {
        const bp_time bound =
            bp_earlier(dialogue->byte_time, m->reply_time / (bp_time)m->wire.size);
        dialogue->byte_time = bound > bp_siko_byte_time(0) ? bound : bp_siko_byte_time(0);
    }
}

static void judge_fit(const bp_siko_turn *turn, const bp_siko_telegram *request, bp_message *m) {
    const bp_siko_telegram *reply = &turn->telegram;
    bp_siko_telegram readdressed = *reply, recoded = *reply;
    readdressed.address = request->address;
    readdressed.broadcast = false;
    if (!bp_siko_is_error(turn->framing, reply)) {
        recoded.code = request->code;
        recoded.operation = request->operation;
    }
    BP_JUDGE(m, RULE(REPLY_ADDRESS), bp_siko_fits(turn->framing, request, &recoded),
             "the request went to %u, but the reply carries address %u%s", request->address,
             reply->address, reply->broadcast ? " and marks a broadcast" : "");
    BP_JUDGE(m, RULE(REPLY_COMMAND), bp_siko_fits(turn->framing, request, &readdressed),
             "the reply does not repeat the request's command (%02Xh)", request->code);
}

/* What a reply that cannot be the request itself teaches. */
static void learn(bp_siko_dialogue *dialogue, const bp_siko_turn *turn) {
    const bp_siko_request *request = turn->answers;
    if (bp_siko_equal(&request->telegram, &turn->telegram))
        return;
    dialogue->confused = dialogue->lost_track = false;
    if (!turn->judged)
        return;
    dialogue->echo = request->echoed ? SIKO_ECHOES : SIKO_NO_ECHO;
    /* An MX08/2 sends errors in the name of addresses that may be empty. */
    if (turn->framing == SIKO_FIVE || !bp_siko_is_error(turn->framing, &turn->telegram))
        dialogue->present[request->telegram.address] = true;
}

/* A device may start anew after a reset, and an MX08/2 is silent for its slaves too meanwhile. */
static void excuse_restart(bp_siko_dialogue *dialogue, const bp_siko_telegram *reset) {
    if (bp_siko_is_for_master(reset))
        memset(dialogue->present, 0, sizeof dialogue->present);
    else
        dialogue->present[reset->address] = false;
}

static void answer(bp_siko_dialogue *dialogue, bp_siko_request *request, bp_siko_turn *turn,
                   bp_message *m) {
    turn->answers = request;
    request->open = request->garbled = false;
    request->mirrored = bp_siko_equal(&request->telegram, &turn->telegram);
    m->station = request->telegram.address;
    dialogue->missed_replies[request->telegram.address] = 0;
    bp_answers(m, request->frame, request->time);
    if (request->sound) {
        turn->judged = bp_siko_fits(turn->framing, &request->telegram, &turn->telegram);
        dialogue->garbled_replies[request->telegram.address] = 0;
        bp_exercise(m, RULE(ANSWER));
        bp_exercise(m, RULE(UNSOLICITED));
        bp_exercise(m, RULE(SHARED_ADDRESS));
        judge_fit(turn, &request->telegram, m);
        judge_time(dialogue, request, m);
    }
    learn(dialogue, turn);
    if (request->command.subject == SIKO_RESET && request->mirrored)
        excuse_restart(dialogue, &request->telegram);
}

static void hear_damaged(bp_siko_dialogue *dialogue, bp_siko_turn *turn, bp_message *m) {
    bp_siko_request *last = &dialogue->last;
    dialogue->lost_track = true;
    if (!last->open)
        return;
    turn->answers = last;
    m->station = last->telegram.address;
    bp_answers(m, last->frame, last->time);
    if (turn->is_noise && !last->garbled)
        bp_siko_note_garbled(dialogue, m);
    last->garbled = true;
    last->open = false;
}

static bool is_echo(const bp_siko_dialogue *dialogue, const bp_siko_turn *turn) {
    const bp_siko_request *last = &dialogue->last;
    if (!dialogue->has_request || last->echoed || !bp_siko_equal(&last->telegram, &turn->telegram))
        return false;
    if (last->telegram.broadcast)
        return dialogue->echo != SIKO_NO_ECHO;
    return last->open && (dialogue->echo == SIKO_ECHOES || !bp_siko_may_mirror(last));
}

static void hear_echo(bp_siko_dialogue *dialogue, bp_siko_turn *turn, bp_message *m) {
    turn->role = SIKO_AS_ECHO;
    dialogue->last.echoed = true;
    if (dialogue->echo != SIKO_ECHOES)
        bp_find(m, RULE(ECHO), "the master's adapter echoes what it sends")->blames =
            BP_UNKNOWN_SIDE;
    dialogue->echo = SIKO_ECHOES;
}

/* What we took for the answer was equal to the request, and may have been its echo. */
static bool was_mistaken(const bp_siko_dialogue *dialogue, const bp_siko_turn *turn) {
    const bp_siko_request *last = &dialogue->last;
    return last->mirrored && !last->echoed &&
           (dialogue->echo == SIKO_ECHO_UNKNOWN ||
            !bp_siko_equal(&last->telegram, &turn->telegram));
}

static void hear_unasked(bp_siko_dialogue *dialogue, bp_siko_turn *turn, bp_message *m) {
    bp_siko_request *last = &dialogue->last;
    const bp_siko_telegram *reply = &turn->telegram;
    const bool repeats =
        dialogue->has_request && bp_siko_fits(turn->framing, &last->telegram, reply);
    const bool follows_broadcast = dialogue->has_request && last->telegram.broadcast;
    if (repeats && was_mistaken(dialogue, turn)) {
        last->echoed = dialogue->echo == SIKO_ECHO_UNKNOWN;
        answer(dialogue, last, turn, m);
        last->mirrored = false;
    } else if (dialogue->lost_track || dialogue->confused) {
        dialogue->confused = false;
    } else if (follows_broadcast) {
        bp_find(m, RULE(BROADCAST_ANSWERED), "%u answered a broadcast", reply->address);
    } else if (repeats) {
        bp_find(m, RULE(SHARED_ADDRESS),
                "a second answer to one request: two slaves have address %u, or one answers twice",
                last->telegram.address);
    } else {
        bp_find(m, RULE(UNSOLICITED), "%u sent this without being asked", reply->address);
    }
}

static bool is_overdue_answer(const bp_siko_dialogue *dialogue, const bp_siko_turn *turn) {
    const bp_siko_request *last = &dialogue->last, *overdue = &dialogue->overdue;
    return overdue->open && bp_siko_fits(turn->framing, &overdue->telegram, &turn->telegram) &&
           !(last->open && bp_siko_fits(turn->framing, &last->telegram, &turn->telegram));
}

void bp_siko_hear_device(bp_siko_dialogue *dialogue, bp_siko_turn *turn, bp_message *m) {
    turn->role = SIKO_AS_REPLY;
    if (!turn->intact)
        hear_damaged(dialogue, turn, m);
    else if (is_echo(dialogue, turn))
        hear_echo(dialogue, turn, m);
    else if (is_overdue_answer(dialogue, turn))
        answer(dialogue, &dialogue->overdue, turn, m);
    else if (dialogue->last.open)
        answer(dialogue, &dialogue->last, turn, m);
    else
        hear_unasked(dialogue, turn, m);
}
