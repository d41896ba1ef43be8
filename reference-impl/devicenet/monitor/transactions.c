/* Pairs explicit responses with their requests. Clients repeat requests and give up on them, and
 * servers answer late, so several may be open; what is not certain is neither judged nor learnt. */
#include "devicenet/monitor/context.h"

static void forget_flows(bp_dnet_dialogue *dialogue) {
    for (size_t i = 0; i < BP_COUNT(dialogue->flows); i++) {
        bp_dnet_flow *flow = &dialogue->flows[i];
        flow->in_step = flow->awaits_ack = false;
        flow->ack_due = BP_NEVER;
        flow->first_frame = 0;
        bp_dnet_assembly_reset(&flow->assembly);
    }
}

void bp_dnet_dialogue_init(bp_dnet_dialogue *dialogue, uint8_t server, int32_t client) {
    memset(dialogue, 0, offsetof(bp_dnet_dialogue, pending));
    dialogue->server = server;
    dialogue->client = client;
    dialogue->format = DNET_UNKNOWN_FORMAT;
    forget_flows(dialogue);
}

/* A request that may have changed a connection, with no known outcome, leaves its state open. */
static void settle(bp_dnet_monitor *monitor, bp_dnet_dialogue *dialogue, size_t index,
                   bool outcome_is_known) {
    bp_dnet_station *server = bp_dnet_station_at(monitor, dialogue->server);
    if (!dialogue->pending[index].disturbs)
        return;
    dialogue->pending[index].disturbs = false;
    server->disturbances--;
    if (!outcome_is_known)
        bp_dnet_lose_track(monitor, server);
}

static void drop(bp_dnet_monitor *monitor, bp_dnet_dialogue *dialogue, size_t count) {
    for (size_t i = 0; i < count; i++)
        settle(monitor, dialogue, i, false);
    dialogue->pending_count -= count;
    memmove(dialogue->pending, dialogue->pending + count,
            dialogue->pending_count * sizeof dialogue->pending[0]);
}

void bp_dnet_dialogue_forget(bp_dnet_monitor *monitor, bp_dnet_dialogue *dialogue) {
    drop(monitor, dialogue, dialogue->pending_count);
    dialogue->is_tracked = false;
    forget_flows(dialogue);
}

static void doubt_all(bp_dnet_dialogue *dialogue) {
    for (size_t i = 0; i < dialogue->pending_count; i++) {
        dialogue->pending[i].is_doubtful = true;
        dialogue->pending[i].due = BP_NEVER;
    }
}

/* Nobody knows what a server makes of a malformed message. */
void bp_dnet_dialogue_excuse(bp_dnet_monitor *monitor, bp_dnet_dialogue *dialogue) {
    dialogue->is_tracked = false;
    doubt_all(dialogue);
    bp_dnet_lose_track(monitor, bp_dnet_station_at(monitor, dialogue->server));
}

static bool repeats(const bp_dnet_pending *last, const bp_dnet_pending *request) {
    return !last->is_answered && last->print == request->print && last->header == request->header &&
           last->is_unconnected == request->is_unconnected;
}

void bp_dnet_dialogue_ask(bp_dnet_scene *s, bp_dnet_dialogue *dialogue, bp_dnet_pending request) {
    bp_dnet_pending *last =
        dialogue->pending_count ? &dialogue->pending[dialogue->pending_count - 1] : NULL;
    s->m->flags |= BP_MESSAGE_REQUEST;
    if (last && repeats(last, &request)) {
        s->m->flags |= BP_MESSAGE_RETRY;
        last->retries = (uint8_t)(last->retries + (last->retries < UINT8_MAX));
        last->frame = request.frame;
        last->time = request.time;
        return;
    }
    if (last && !last->is_answered) /* a server need serve only one request at a time */
        last->due = request.due = BP_NEVER;
    if (dialogue->pending_count == DNET_PENDING) {
        drop(s->monitor, dialogue, 1);
        dialogue->is_tracked = false;
    }
    s->station->disturbances += request.disturbs;
    dialogue->pending[dialogue->pending_count++] = request;
}

static bool fits(const bp_dnet_pending *request, uint8_t header, uint8_t service) {
    return request->header == header && (service == request->service || service == DNET_ERROR);
}

/* 2 for a request that is still waited for, 1 for a stale one, 0 for an answered one's retry. */
static int32_t urgency(const bp_dnet_scene *s, const bp_dnet_pending *request) {
    if (request->is_answered)
        return 0;
    return s->monitor->now - request->time <= 2 * DNET_ANSWER_TIME + s->monitor->tolerance ? 2 : 1;
}

/* The earliest of the most urgent requests that fit, and how many those are. */
static size_t find(const bp_dnet_scene *s, const bp_dnet_dialogue *dialogue, uint8_t header,
                   uint8_t service, size_t *index) {
    size_t count = 0;
    int32_t best = -1;
    for (size_t i = 0; i < dialogue->pending_count; i++) {
        const bp_dnet_pending *request = &dialogue->pending[i];
        if (!fits(request, header, service) || urgency(s, request) < best)
            continue;
        if (urgency(s, request) > best) {
            best = urgency(s, request);
            *index = i;
            count = 0;
        }
        count++;
    }
    return count;
}

static void judge_misfit(bp_dnet_scene *s, bp_dnet_dialogue *dialogue, uint8_t header,
                         uint8_t service) {
    const size_t count = dialogue->pending_count;
    const bp_dnet_pending *request = count > 0 ? &dialogue->pending[count - 1] : NULL;
    const bool is_plain = count == 1 && !request->is_answered && service == DNET_ALLOCATE &&
                          request->service == service;
    if ((!dialogue->is_tracked && !is_plain) || (request && request->is_doubtful))
        return;
    if (!request || request->is_answered) {
        DNET_JUDGE(s, UNSOLICITED, false, "node %u answers though nothing was asked",
                   dialogue->server);
        return;
    }
    DNET_JUDGE(s, RESPONSE_HEADER, header == request->header,
               "the response has MAC ID %u and transaction bit %u; the request had %u and %u",
               header & DNET_MAC_MASK, header >> 6, request->header & DNET_MAC_MASK,
               request->header >> 6);
    DNET_JUDGE(s, RESPONSE_SERVICE, service == request->service || service == DNET_ERROR,
               "service %02Xh is answered as service %02Xh", request->service, service);
    bp_answers(s->m, request->frame, request->time);
}

static void retire(bp_dnet_scene *s, bp_dnet_dialogue *dialogue, size_t index, bool is_certain) {
    bp_dnet_pending *request = &dialogue->pending[index];
    const bool may_be_answered_again = request->retries > 0;
    settle(s->monitor, dialogue, index, is_certain);
    request->is_answered = true;
    request->due = BP_NEVER;
    request->retries = (uint8_t)(request->retries - may_be_answered_again);
    drop(s->monitor, dialogue, index + !may_be_answered_again);
}

bool bp_dnet_dialogue_answer(bp_dnet_scene *s, bp_dnet_dialogue *dialogue, uint8_t service,
                             bp_dnet_pending *request) {
    const uint8_t first = bp_dnet_byte(s->frame.data, 0);
    const uint8_t header = first & (uint8_t)~DNET_FRAGMENTED;
    size_t index = 0;
    const size_t count = find(s, dialogue, header, service, &index);
    if (count == 0) {
        judge_misfit(s, dialogue, header, service);
        bp_dnet_dialogue_excuse(s->monitor, dialogue);
        return false;
    }
    *request = dialogue->pending[index];
    const bool is_certain = count == 1 && !request->is_doubtful && !request->is_answered;
    if (!is_certain && !request->is_answered)
        doubt_all(dialogue);
    retire(s, dialogue, index, is_certain);
    if (!is_certain)
        return false;
    /* A response in fragments may still be under way after an unconnected exchange. */
    dialogue->is_tracked = !request->is_unconnected || (dialogue->is_tracked && index == 0);
    bp_answers(s->m, request->frame, request->time);
    for (bp_dnet_rule rule = R_EXPLICIT_ANSWER; s->judges && rule <= R_UNSOLICITED; rule++)
        bp_exercise(s->m, &bp_dnet_rules[rule]);
    return true;
}

static bool is_over(const bp_dnet_scene *s, bp_time *due, bp_time *next) {
    const bool over = s->monitor->now > *due;
    if (over)
        *due = BP_NEVER;
    *next = bp_earlier(*next, *due);
    return over;
}

static void report_silence(bp_dnet_scene *s, const bp_dnet_dialogue *dialogue,
                           const bp_dnet_pending *request) {
    bp_dnet_station *server = bp_dnet_station_at(s->monitor, dialogue->server);
    if (!request->is_unconnected) {
        bp_dnet_overdue(s, RULE(EXPLICIT_ANSWER), BP_DEVICE, server->mac,
                        "does not answer a request");
    } else if (!server->is_reported_absent) {
        server->is_reported_absent = true;
        bp_dnet_overdue(s, RULE(ABSENT), BP_UNKNOWN_SIDE, server->mac,
                        "is switched off or absent: it does not answer an allocation");
    }
}

bp_time bp_dnet_dialogue_expire(bp_dnet_scene *s, bp_dnet_dialogue *dialogue) {
    bp_time next = BP_NEVER;
    for (size_t i = 0; i < dialogue->pending_count; i++)
        if (is_over(s, &dialogue->pending[i].due, &next))
            report_silence(s, dialogue, &dialogue->pending[i]);
    for (size_t from_server = 0; from_server < 2; from_server++)
        if (is_over(s, &dialogue->flows[from_server].ack_due, &next))
            bp_dnet_overdue(s, RULE(FRAGMENT_ACK), from_server ? BP_CONTROLLER : BP_DEVICE,
                            dialogue->server, "does not acknowledge a fragment");
    return next;
}
