/* The master's turn in the dialogue, and answers that never come. */
#include "sikonetz/monitor/transactions.h"

#include "core/report.h"
#include "sikonetz/monitor/layer.h"

/* After this long no device is still busy with what went before. */
#define SETTLED BP_SECOND

enum { MISSES_MEAN_SILENCE = 10 };

static const char *name_of(const bp_siko_request *request) {
    return request->command.name ? request->command.name : "unknown";
}

static bool has_had_its_time(const bp_siko_dialogue *dialogue, const bp_chunk *now) {
    const bp_chunk longest_reply = {.size = bp_siko_size(dialogue->framing, 0),
                                    .flags = now->flags};
    return bp_siko_elapsed(&dialogue->last, now) >
           bp_siko_reply_limit(dialogue, &dialogue->last, &longest_reply);
}

/* The usual wait of a master ends just before a slave's limit, so one miss proves nothing. */
static bool stays_silent(bp_siko_dialogue *dialogue, const bp_chunk *now) {
    uint8_t *count = &dialogue->missed_replies[dialogue->last.telegram.address];
    if (bp_siko_elapsed(&dialogue->last, now) >= SIKO_ANSWER_WAIT && *count < MISSES_MEAN_SILENCE)
        ++*count;
    return *count == MISSES_MEAN_SILENCE;
}

static void report_no_answer(bp_siko_dialogue *dialogue, bp_message *m) {
    const bp_siko_request *last = &dialogue->last;
    const uint8_t address = last->telegram.address;
    if (last->garbled || !last->sound)
        return;
    bp_finding *finding;
    if (dialogue->present[address] && !last->doubtful &&
        (has_had_its_time(dialogue, &m->wire) || stays_silent(dialogue, &m->wire)))
        finding = bp_find(m, RULE(ANSWER),
                          "no answer from %u to %02Xh (%s), though it has answered before; check "
                          "its supply and the wiring",
                          address, last->telegram.code, name_of(last));
    else
        finding = bp_find(m, RULE(NO_ANSWER), "no answer from %u to %02Xh (%s)%s", address,
                          last->telegram.code, name_of(last),
                          dialogue->present[address]
                              ? ""
                              : "; it may be absent, or set to another address or bit rate");
    finding->station = address;
    finding->blames = finding->rule->binds;
}

bool bp_siko_is_unanswered(const bp_siko_dialogue *dialogue, const bp_chunk *silence) {
    const bp_siko_request *last = &dialogue->last;
    return last->open && last->sound && !last->garbled &&
           bp_siko_elapsed(last, silence) - dialogue->tolerance > SETTLED;
}

static void abandon(bp_siko_dialogue *dialogue, bp_message *m) {
    report_no_answer(dialogue, m);
    dialogue->overdue = dialogue->last;
    dialogue->last.open = false;
}

void bp_siko_give_up(bp_siko_dialogue *dialogue, bp_message *m) {
    m->station = dialogue->last.telegram.address;
    BP_SAY(m, "no answer from %d", (int)m->station);
    abandon(dialogue, m);
    dialogue->has_request = false;
}

static void judge_wait(const bp_siko_dialogue *dialogue, bp_message *m) {
    const bp_siko_request *last = &dialogue->last;
    const bp_time elapsed = bp_siko_elapsed(last, &m->wire);
    if (elapsed >= 0 && !last->garbled && !last->doubtful)
        BP_JUDGE(m, RULE(ANSWER_WAIT), elapsed >= SIKO_ANSWER_WAIT - dialogue->tolerance,
                 "sent %s after the request to %u, whose answer was still due",
                 bp_duration(elapsed).text, last->telegram.address);
}

/* Two requests in quick succession whose answers could be taken for each other. */
static bool is_ambiguous(const bp_siko_request *last, const bp_siko_turn *turn,
                         const bp_chunk *wire) {
    return last->open && turn->role != SIKO_AS_RETRY &&
           last->telegram.address == turn->telegram.address &&
           bp_siko_elapsed(last, wire) < SIKO_ANSWER_WAIT;
}

static void confuse(bp_siko_dialogue *dialogue, bp_time now) {
    dialogue->confused = dialogue->lost_track = true;
    dialogue->confused_at = now;
}

static bool is_well_formed(const bp_siko_turn *turn) {
    return turn->intact && !turn->telegram.reserved && turn->telegram.operation <= SIKO5_BROADCAST;
}

static bp_siko_role role_of(const bp_siko_dialogue *dialogue, const bp_siko_telegram *telegram) {
    if (telegram->broadcast)
        return SIKO_AS_BROADCAST;
    const bp_siko_request *last = &dialogue->last;
    const bool failed = last->open || (dialogue->has_request && last->garbled);
    return failed && bp_siko_equal(&last->telegram, telegram) ? SIKO_AS_RETRY : SIKO_AS_REQUEST;
}

void bp_siko_hear_master(bp_siko_dialogue *dialogue, bp_siko_turn *turn, bp_message *m) {
    const bp_time now = m->wire.time;
    turn->role = role_of(dialogue, &turn->telegram);
    const bool overlaps = is_ambiguous(&dialogue->last, turn, &m->wire);
    if (dialogue->last.open) {
        judge_wait(dialogue, m);
        abandon(dialogue, m);
    } else if (dialogue->has_request) {
        dialogue->overdue.open = false;
    }
    if (now - dialogue->confused_at >
            SETTLED + SIKO_LONGEST * bp_siko_long_pause(dialogue->line.baud) &&
        !(m->wire.flags & BP_CHUNK_UNTIMED))
        dialogue->confused = false;
    if (!is_well_formed(turn))
        confuse(dialogue, now);
    else if (dialogue->confused)
        dialogue->confused_at = now;

    dialogue->last = (bp_siko_request){.telegram = turn->telegram,
                                       .command = turn->command,
                                       .frame = m->frame,
                                       .time = now,
                                       .open = !turn->telegram.broadcast,
                                       .sound = !dialogue->confused && !overlaps};
    dialogue->last.doubtful = dialogue->lost_track && bp_siko_may_mirror(&dialogue->last);
    dialogue->lost_track = dialogue->confused || overlaps;
    dialogue->has_request = true;
    if (turn->telegram.broadcast && dialogue->last.sound)
        bp_exercise(m, RULE(BROADCAST_ANSWERED));
}

void bp_siko_hear_junk(bp_siko_dialogue *dialogue, bp_message *m) {
    if (m->wire.from == BP_CONTROLLER) {
        confuse(dialogue, m->wire.time);
        dialogue->last.sound = dialogue->overdue.sound = false;
    } else if (m->wire.size > 2) {
        dialogue->lost_track = true;
        if (dialogue->last.open && !dialogue->last.garbled)
            bp_siko_note_garbled(dialogue, m);
    } else if (m->wire.from == BP_UNKNOWN_SIDE && !dialogue->last.open) {
        /* Even one byte may be all that is left of a request. */
        dialogue->lost_track = true;
    }
}
