/* Polls and their responses, and the watchdog that the polls feed. */
#include "devicenet/monitor/context.h"

enum { MAX_SPARE_POLLS = 1000, POLLS_BEFORE_SUSPICION = 3 };

/* When the poll connection has surely timed out. The slave's timer may be a quarter slow. */
static bp_time lapse_time(const bp_dnet_monitor *monitor, const bp_dnet_station *station) {
    const bp_dnet_watched_connection *connection = &station->connections[DNET_POLLED];
    if (connection->life != DNET_LIVE || connection->rate <= 0 ||
        connection->maybe_fed == BP_NEVER || !bp_dnet_is_settled(station))
        return BP_NEVER;
    return connection->maybe_fed + monitor->tolerance +
           BP_MILLISECOND * (DNET_WATCHDOG_FACTOR + 1) * connection->rate;
}

static void suspect_told_size(bp_dnet_scene *s, bp_dnet_stream *outputs) {
    const bp_dnet_station *station = s->station;
    if (!station->is_named || outputs->is_learnt || outputs->last_size == 0 ||
        outputs->last_size == outputs->size || outputs->last_size == outputs->reported_size ||
        station->spare_polls < POLLS_BEFORE_SUSPICION || station->answered_size != DNET_NOT_KNOWN ||
        (station->choice != DNET_NOT_KNOWN && (station->choice & DNET_CHOICE_NO_ACKS)))
        return;
    outputs->reported_size = outputs->last_size;
    bp_find(s->m, RULE(IO_SIZE),
            "node %u does not answer polls of %ld bytes; it is said to be set to %ld", station->mac,
            (long)outputs->last_size, (long)outputs->size)
        ->severity = BP_WARNING;
}

static bool has_accepted_size(const bp_dnet_station *station) {
    const bp_dnet_stream *outputs = &station->streams[DNET_OUTPUTS];
    return outputs->last_size > 0 &&
           outputs->last_size == (outputs->is_learnt ? outputs->size : station->answered_size);
}

static bool takes_outputs_silently(const bp_dnet_station *station) {
    return station->choice != DNET_NOT_KNOWN &&
           (station->choice & (DNET_CHOICE_POLL | DNET_CHOICE_NO_ACKS)) == DNET_CHOICE_NO_ACKS;
}

static void judge_pace(bp_dnet_scene *s) {
    bp_dnet_watched_connection *connection = &s->station->connections[DNET_POLLED];
    if (connection->rate <= 0 || connection->is_reported || connection->maybe_fed == BP_NEVER ||
        !bp_dnet_is_settled(s->station))
        return;
    connection->is_reported = !BP_JUDGE(
        s->m, RULE(PACKET_RATE), connection->life != DNET_LAPSED,
        "node %u is polled after a pause of %s, but its connection timed out after 4 x %ld ms",
        s->station->mac, bp_duration(s->monitor->now - connection->maybe_fed).text,
        (long)connection->rate);
}

static void await_response(bp_dnet_scene *s) {
    bp_dnet_station *station = s->station;
    const bool is_taken = has_accepted_size(station) && bp_dnet_is_surely_live(s, DNET_POLLED);
    const bool is_answered = station->choice == DNET_NOT_KNOWN
                                 ? station->answered_size != DNET_NOT_KNOWN
                                 : !takes_outputs_silently(station);
    if (is_taken && is_answered && station->poll.due == BP_NEVER && !station->has_dropped_out)
        station->poll.due = bp_dnet_answer_due(s);
    if (is_taken && takes_outputs_silently(station)) {
        bp_dnet_feed_watchdog(s, DNET_POLLED, true);
        s->gives_outputs = true;
    } else if (takes_outputs_silently(station)) {
        bp_dnet_alert_watcher(s->monitor, station, BP_CHUNK_GAP);
    }
    s->m->flags |= takes_outputs_silently(station) ? 0U : BP_MESSAGE_REQUEST;
}

static void count_poll(bp_dnet_station *station) {
    if (station->spare_polls == DNET_NOT_KNOWN)
        station->spare_polls = 1; /* the one before it may be unanswered too */
    station->spare_polls += station->spare_polls < MAX_SPARE_POLLS;
}

/* A silence is reported on whatever message comes next, so the station's state follows here. */
static void tell_state(bp_dnet_scene *s) {
    if (s->station->connections[DNET_POLLED].life == DNET_LAPSED)
        s->m->state = "timed out";
    else if (s->station->has_dropped_out)
        s->m->state = "not answering";
}

void bp_dnet_watch_poll(bp_dnet_scene *s) {
    bp_dnet_station *station = s->station;
    bp_dnet_stream *outputs = &station->streams[DNET_OUTPUTS];
    bp_dnet_add_kind(s, "poll");
    bp_dnet_say_master(s->m, station->master);
    BP_SAY(s->m, " polls node %u%s", station->mac, s->frame.data.size == 0 ? ", idle" : "");
    const bp_dnet_yield yield = bp_dnet_stream_take(s, outputs);
    bp_dnet_stream_turn(&station->streams[DNET_POLL_INPUTS]);
    bp_dnet_judge_use(s, DNET_POLLED);
    judge_pace(s);
    tell_state(s);
    if (station->connections[DNET_POLLED].life == DNET_LIVE) {
        bp_dnet_feed_watchdog(s, DNET_POLLED, false);
        s->monitor->next_due = bp_earlier(s->monitor->next_due, lapse_time(s->monitor, station));
    }
    if (yield != DNET_NO_MESSAGE || !outputs->is_learnt)
        count_poll(station);
    if (yield == DNET_NO_MESSAGE)
        return;
    station->polls_since_response = station->polls_since_response == 0 ? 1 : 2;
    bp_dnet_open_call(s, &station->poll);
    station->holds_outputs = outputs->last_size > 0;
    if (yield == DNET_MESSAGE) {
        bp_add_number(s->m, FIELD(IDLE), 0, 0, outputs->last_size == 0);
        bp_dnet_judge_size(s, outputs, "outputs");
        suspect_told_size(s, outputs);
        await_response(s);
    }
}

static void note_survival(bp_dnet_scene *s) {
    bp_dnet_station *station = s->station;
    bp_dnet_watched_connection *connection = &station->connections[DNET_POLLED];
    const bp_time polled = bp_earlier(station->poll.time, s->monitor->now);
    if (!station->poll.is_open || !s->is_timed)
        return;
    /* Polls in between may have restarted the watchdog, unless there were none. */
    if (station->polls_since_response == 1 && connection->surely_fed != BP_NEVER &&
        polled - connection->surely_fed > connection->longest_pause)
        connection->longest_pause = polled - connection->surely_fed;
    connection->surely_fed = polled;
}

static void judge_response(bp_dnet_scene *s) {
    bp_dnet_station *station = s->station;
    if (station->spare_polls != DNET_NOT_KNOWN)
        BP_JUDGE(s->m, RULE(UNSOLICITED), station->spare_polls > 0,
                 "node %u sends a poll response without a poll", station->mac);
    if (station->poll.is_open)
        bp_exercise(s->m, RULE(POLL_ANSWER));
    station->spare_polls -= station->spare_polls > 0;
    if (station->has_dropped_out) {
        s->m->state = "exchanging data";
        s->m->flags &= ~(uint32_t)BP_MESSAGE_ROUTINE;
    }
    station->has_dropped_out = false;
}

void bp_dnet_watch_poll_response(bp_dnet_scene *s) {
    bp_dnet_station *station = s->station;
    bp_dnet_stream *inputs = &station->streams[DNET_POLL_INPUTS];
    bp_dnet_stream *outputs = &station->streams[DNET_OUTPUTS];
    bp_dnet_add_kind(s, "poll-response");
    BP_SAY(s->m, "node %u answers the poll", station->mac);
    const bp_dnet_yield yield = bp_dnet_stream_take(s, inputs);
    const bool was_undecided = outputs->framing == DNET_MAYBE_FRAGMENTED;
    const bool is_midway =
        !outputs->is_learnt && outputs->framing == DNET_IN_FRAGMENTS && outputs->has_loose_end;
    const bool is_lone = bp_dnet_stream_turn(outputs);
    station->poll.due = BP_NEVER;
    bp_dnet_take_proof(s, DNET_POLLED);
    if (yield != DNET_MESSAGE)
        return;
    judge_response(s);
    note_survival(s);
    station->polls_since_response = 0;
    if (station->poll.is_open && !is_midway && (is_lone || !was_undecided)) {
        s->gives_outputs = station->holds_outputs;
        if (station->holds_outputs)
            station->answered_size = outputs->last_size;
    } else if (station->poll.is_open || station->is_exchanging) {
        bp_dnet_alert_watcher(s->monitor, station, BP_CHUNK_GAP);
    }
    bp_dnet_answer_call(s, &station->poll);
    bp_dnet_give_inputs(s, inputs);
}

static void report_lapse(bp_dnet_scene *s, bp_dnet_station *station) {
    bp_dnet_watched_connection *connection = &station->connections[DNET_POLLED];
    connection->life = DNET_LAPSED;
    connection->is_reported = false;
    bp_find(bp_dnet_message(s), RULE(TIME_OUT),
            "node %u has had no poll for 4 x %ld ms, so its connection has timed out", station->mac,
            (long)connection->rate)
        ->station = station->mac;
    bp_dnet_alert_watcher(s->monitor, station, BP_CHUNK_END);
}

bp_time bp_dnet_io_expire(bp_dnet_scene *s, bp_dnet_station *station) {
    const bp_time now = s->monitor->now;
    if (now > station->poll.due) {
        station->poll.due = BP_NEVER;
        station->has_dropped_out = true;
        bp_dnet_overdue(s, RULE(POLL_ANSWER), BP_DEVICE, station->mac,
                        "drops out: it answers no poll");
    }
    if (now > station->production.due) {
        station->production.due = BP_NEVER;
        bp_dnet_overdue(s, RULE(PRODUCTION_ACK), BP_CONTROLLER, station->mac,
                        "does not acknowledge its inputs");
    }
    if (now > lapse_time(s->monitor, station))
        report_lapse(s, station);
    return bp_earlier(lapse_time(s->monitor, station),
                      bp_earlier(station->poll.due, station->production.due));
}
