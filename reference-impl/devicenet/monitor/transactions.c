/* Pairs explicit responses with their requests. Clients repeat requests and give up on them, and
 * servers answer late, so several may be open; what is not certain is neither judged nor learnt. */
#include "devicenet/monitor/context.h"

static void forget_directions(bp_dnet_transactions *transactions) {
    for (size_t i = 0; i < BP_COUNT(transactions->directions); i++) {
        bp_dnet_direction *direction = &transactions->directions[i];
        direction->in_step = direction->awaits_ack = false;
        direction->ack_due = BP_NEVER;
        direction->first_frame = 0;
        bp_dnet_assembly_reset(&direction->assembly);
    }
}

void bp_dnet_transactions_init(bp_dnet_transactions *transactions, uint8_t server, int32_t client) {
    memset(transactions, 0, offsetof(bp_dnet_transactions, pending));
    transactions->server = server;
    transactions->client = client;
    transactions->format = BP_DNET_UNKNOWN_FORMAT;
    forget_directions(transactions);
}

/* A request that may have changed a connection, with no known outcome, leaves its state open. */
static void settle(bp_dnet_monitor *monitor, bp_dnet_transactions *transactions, size_t index,
                   bool outcome_is_known) {
    bp_dnet_station *server = bp_dnet_station_at(monitor, transactions->server);
    if (!transactions->pending[index].disturbs)
        return;
    transactions->pending[index].disturbs = false;
    server->disturbances--;
    if (!outcome_is_known)
        bp_dnet_lose_track(monitor, server);
}

static void drop(bp_dnet_monitor *monitor, bp_dnet_transactions *transactions, size_t count) {
    for (size_t i = 0; i < count; i++)
        settle(monitor, transactions, i, false);
    transactions->pending_count -= count;
    memmove(transactions->pending, transactions->pending + count,
            transactions->pending_count * sizeof transactions->pending[0]);
}

void bp_dnet_transactions_forget(bp_dnet_monitor *monitor, bp_dnet_transactions *transactions) {
    drop(monitor, transactions, transactions->pending_count);
    transactions->is_tracked = false;
    forget_directions(transactions);
}

static void doubt_all(bp_dnet_transactions *transactions) {
    for (size_t i = 0; i < transactions->pending_count; i++) {
        transactions->pending[i].is_doubtful = true;
        transactions->pending[i].due = BP_NEVER;
    }
}

/* Nobody knows what a server makes of a malformed message. */
void bp_dnet_transactions_excuse(bp_dnet_monitor *monitor, bp_dnet_transactions *transactions) {
    transactions->is_tracked = false;
    doubt_all(transactions);
    bp_dnet_lose_track(monitor, bp_dnet_station_at(monitor, transactions->server));
}

static bool repeats(const bp_dnet_pending *last, const bp_dnet_pending *request) {
    return !last->is_answered && last->print == request->print && last->header == request->header &&
           last->is_unconnected == request->is_unconnected;
}

void bp_dnet_transactions_ask(bp_dnet_context *c, bp_dnet_transactions *transactions,
                              bp_dnet_pending request) {
    bp_dnet_pending *last = transactions->pending_count
                                ? &transactions->pending[transactions->pending_count - 1]
                                : NULL;
    c->m->flags |= BP_MESSAGE_REQUEST;
    if (last && repeats(last, &request)) {
        c->m->flags |= BP_MESSAGE_RETRY;
        last->retries = (uint8_t)(last->retries + (last->retries < UINT8_MAX));
        last->frame = request.frame;
        last->time = request.time;
        return;
    }
    if (last && !last->is_answered) /* a server need serve only one request at a time */
        last->due = request.due = BP_NEVER;
    if (transactions->pending_count == BP_DNET_PENDING) {
        drop(c->monitor, transactions, 1);
        transactions->is_tracked = false;
    }
    c->station->disturbances += request.disturbs;
    transactions->pending[transactions->pending_count++] = request;
}

static bool fits(const bp_dnet_pending *request, uint8_t header, uint8_t service) {
    return request->header == header && (service == request->service || service == BP_DNET_ERROR);
}

/* 2 for a request that is still waited for, 1 for a stale one, 0 for an answered one's retry. */
static int32_t urgency(const bp_dnet_context *c, const bp_dnet_pending *request) {
    if (request->is_answered)
        return 0;
    return c->monitor->now - request->time <= 2 * BP_DNET_REPLY_TIME + c->monitor->tolerance ? 2
                                                                                             : 1;
}

/* The earliest of the most urgent requests that fit, and how many those are. */
static size_t find(const bp_dnet_context *c, const bp_dnet_transactions *transactions,
                   uint8_t header, uint8_t service, size_t *index) {
    size_t count = 0;
    int32_t best = -1;
    for (size_t i = 0; i < transactions->pending_count; i++) {
        const bp_dnet_pending *request = &transactions->pending[i];
        if (!fits(request, header, service) || urgency(c, request) < best)
            continue;
        if (urgency(c, request) > best) {
            best = urgency(c, request);
            *index = i;
            count = 0;
        }
        count++;
    }
    return count;
}

static void check_misfit(bp_dnet_context *c, bp_dnet_transactions *transactions, uint8_t header,
                         uint8_t service) {
    const size_t count = transactions->pending_count;
    const bp_dnet_pending *request = count > 0 ? &transactions->pending[count - 1] : NULL;
    const bool is_plain = count == 1 && !request->is_answered && service == BP_DNET_ALLOCATE &&
                          request->service == service;
    if ((!transactions->is_tracked && !is_plain) || (request && request->is_doubtful))
        return;
    if (!request || request->is_answered) {
        BP_DNET_JUDGE(c, UNSOLICITED, false, "node %u answers though nothing was asked",
                      transactions->server);
        return;
    }
    BP_DNET_JUDGE(c, RESPONSE_HEADER, header == request->header,
                  "the response has MAC ID %u and transaction bit %u; the request had %u and %u",
                  header & BP_DNET_MAC_MASK, header >> 6, request->header & BP_DNET_MAC_MASK,
                  request->header >> 6);
    BP_DNET_JUDGE(c, RESPONSE_SERVICE, service == request->service || service == BP_DNET_ERROR,
                  "service %02Xh is answered as service %02Xh", request->service, service);
    bp_answers(c->m, request->frame, request->time);
}

static void retire(bp_dnet_context *c, bp_dnet_transactions *transactions, size_t index,
                   bool is_certain) {
    bp_dnet_pending *request = &transactions->pending[index];
    const bool may_be_answered_again = request->retries > 0;
    settle(c->monitor, transactions, index, is_certain);
    request->is_answered = true;
    request->due = BP_NEVER;
    request->retries = (uint8_t)(request->retries - may_be_answered_again);
    drop(c->monitor, transactions, index + !may_be_answered_again);
}

bool bp_dnet_transactions_pair(bp_dnet_context *c, bp_dnet_transactions *transactions,
                               uint8_t service, bp_dnet_pending *request) {
    const uint8_t first = bp_dnet_byte(c->frame.data, 0);
    const uint8_t header = first & (uint8_t)~BP_DNET_FRAGMENTED;
    size_t index = 0;
    const size_t count = find(c, transactions, header, service, &index);
    if (count == 0) {
        check_misfit(c, transactions, header, service);
        bp_dnet_transactions_excuse(c->monitor, transactions);
        return false;
    }
    *request = transactions->pending[index];
    const bool is_certain = count == 1 && !request->is_doubtful && !request->is_answered;
    if (!is_certain && !request->is_answered)
        doubt_all(transactions);
    retire(c, transactions, index, is_certain);
    if (!is_certain)
        return false;
    /* A response in fragments may still be under way after an unconnected exchange. */
    transactions->is_tracked = !request->is_unconnected || (transactions->is_tracked && index == 0);
    bp_answers(c->m, request->frame, request->time);
    for (bp_dnet_rule rule = BP_DNET_R_EXPLICIT_ANSWER; c->judges && rule <= BP_DNET_R_UNSOLICITED;
         rule++)
        bp_exercise(c->m, &bp_dnet_rules[rule]);
    return true;
}

static bool is_over(const bp_dnet_context *c, bp_time *due, bp_time *next) {
    const bool over = c->monitor->now > *due;
    if (over)
        *due = BP_NEVER;
    *next = bp_earlier(*next, *due);
    return over;
}

static void report_silence(bp_dnet_context *c, const bp_dnet_transactions *transactions,
                           const bp_dnet_pending *request) {
    bp_dnet_station *server = bp_dnet_station_at(c->monitor, transactions->server);
    if (!request->is_unconnected) {
        bp_dnet_overdue(c, RULE(EXPLICIT_ANSWER), BP_DEVICE, server->mac,
                        "does not answer a request");
    } else if (!server->is_reported_absent) {
        server->is_reported_absent = true;
        bp_dnet_overdue(c, RULE(ABSENT), BP_UNKNOWN_SIDE, server->mac,
                        "is switched off or absent: it does not answer an allocation");
    }
}

bp_time bp_dnet_transactions_expire(bp_dnet_context *c, bp_dnet_transactions *transactions) {
    bp_time next = BP_NEVER;
    for (size_t i = 0; i < transactions->pending_count; i++)
        if (is_over(c, &transactions->pending[i].due, &next))
            report_silence(c, transactions, &transactions->pending[i]);
    for (size_t from_server = 0; from_server < 2; from_server++)
        if (is_over(c, &transactions->directions[from_server].ack_due, &next))
            bp_dnet_overdue(c, RULE(FRAGMENT_ACK), from_server ? BP_CONTROLLER : BP_DEVICE,
                            transactions->server, "does not acknowledge a fragment");
    return next;
}
