/* Duplicate MAC ID checks: who goes online, who restarts, and whose MAC ID is taken. */
#include "devicenet/monitor/context.h"

#define SHORTEST_WAIT (900 * BP_MILLISECOND)
#define LONGEST_WAIT (1500 * BP_MILLISECOND)
#define ANOTHER_START (3 * BP_SECOND)

/* A node that is online may send a little more before it answers a newcomer's check. */
#define TIME_TO_OBJECT (100 * BP_MILLISECOND)

static void dissect(bp_dnet_context *c, const bp_dnet_mac_check *check) {
    bp_message *m = c->m;
    bp_add_number(m, FIELD(RESPONSE), BP_DNET_DATA_OFFSET, 1, check->is_response);
    bp_add_number(m, FIELD(PORT), BP_DNET_DATA_OFFSET, 1, check->port);
    bp_add_number(m, FIELD(VENDOR), BP_DNET_DATA_OFFSET + 1, 2, check->vendor);
    bp_add_number(m, FIELD(SERIAL), BP_DNET_DATA_OFFSET + 3, 4, check->serial);
    BP_SAY(m, "node %u (vendor %u, serial number %08lX) %s", c->frame.mac, check->vendor,
           (unsigned long)check->serial,
           check->is_response ? "says that its MAC ID is taken"
                              : "asks whether its MAC ID is free");
}

static void restart(bp_dnet_context *c) {
    bp_dnet_station *station = c->station;
    bp_dnet_forget_traffic(c->monitor, station);
    bp_dnet_alert_profile(c->monitor, station, BP_CHUNK_END);
    station->lost_track = false;
    station->choice = 0;
    station->transactions.format = BP_DNET_UNKNOWN_FORMAT;
    for (size_t i = 0; i < c->monitor->opened_count; i++) {
        bp_dnet_transactions *transactions = &c->monitor->opened[i];
        if (transactions->server == station->mac || transactions->client == station->mac)
            transactions->is_opened = false;
    }
}

static void take_request(bp_dnet_context *c, const bp_dnet_mac_check *check) {
    const bp_dnet_monitor *monitor = c->monitor;
    bp_dnet_checks *checks = &c->station->checks;
    const bp_time interval = monitor->now - checks->last;
    const bool is_second = checks->count > 0 && checks->serial == check->serial &&
                           checks->from == c->m->wire.from && interval < ANOTHER_START;
    *checks = (bp_dnet_checks){
        .count = is_second ? 2 : 1,
        .has_last = true,
        .saw_first = c->is_timed && monitor->now - ANOTHER_START >= monitor->listening_since &&
                     (!checks->has_last || interval >= ANOTHER_START),
        .from = c->m->wire.from,
        .serial = check->serial,
        .last = monitor->now,
        .interval = interval};
    bp_dnet_stop_waiting(c->station);
    c->m->state = "going online";
    if (is_second)
        restart(c);
}

/* It is open whether the node has restarted, and how far it has got since. */
static void interrupt_checks(bp_dnet_context *c) {
    c->station->checks = (bp_dnet_checks){.has_last = true, .last = c->monitor->now};
    bp_dnet_lose_track(c->monitor, c->station);
}

void bp_dnet_take_check(bp_dnet_context *c) {
    bp_message *m = c->m;
    bp_dnet_mac_check check;
    c->station = bp_dnet_station_at(c->monitor, c->frame.mac);
    if (m->wire.from == BP_UNKNOWN_SIDE)
        m->wire.from = c->station->role;
    m->source = c->frame.mac;
    m->station = m->wire.from == BP_CONTROLLER ? BP_NO_STATION : c->frame.mac;
    bp_dnet_add_kind(c, "mac-check");
    if (!BP_JUDGE(m, RULE(CHECK_FORMAT), bp_dnet_decode_check(c->frame.data, &check),
                  "the duplicate MAC ID check has %zu bytes, not 7", c->frame.data.size)) {
        m->flags |= BP_MESSAGE_DAMAGED;
        bp_dnet_add_data(m, bp_dnet_frame_piece(c));
        BP_SAY(m, "node %u sends a malformed MAC ID check", c->frame.mac);
        interrupt_checks(c);
        return;
    }
    dissect(c, &check);
    if (!check.is_response) {
        take_request(c, &check);
        return;
    }
    m->state = "duplicate MAC ID";
    bp_find(m, RULE(DUPLICATE_MAC),
            "two nodes have MAC ID %u; the newcomer stays offline until "
            "it is given another",
            c->frame.mac);
    interrupt_checks(c);
}

static void check_timing(bp_dnet_context *c, const bp_dnet_checks *checks, uint32_t mac) {
    const bp_time slack = c->monitor->tolerance;
    const bp_time wait = c->monitor->now - checks->last;
    const bool is_paced =
        checks->interval + slack >= SHORTEST_WAIT && checks->interval - slack <= LONGEST_WAIT;
    if (BP_JUDGE(c->m, RULE(CHECK_TIMING), is_paced, "node %lu sent its checks %s apart, not 1 s",
                 (unsigned long)mac, bp_duration(checks->interval).text))
        BP_JUDGE(c->m, RULE(CHECK_TIMING), wait + slack >= SHORTEST_WAIT,
                 "node %lu goes online %s after its second check, not 1 s", (unsigned long)mac,
                 bp_duration(wait).text);
}

/* Other makers' nodes may have an option to go online at once, so they are only warned of. */
static void report_single_check(bp_dnet_context *c, const bp_dnet_station *node) {
    bp_finding *finding =
        bp_find(c->m, RULE(CHECK_TWICE),
                "node %u goes online after a single duplicate MAC ID check", node->mac);
    if (!node->model)
        finding->severity = BP_WARNING;
}

void bp_dnet_node_speaks(bp_dnet_context *c, uint32_t mac) {
    bp_dnet_station *node = bp_dnet_station_at(c->monitor, mac);
    const bp_dnet_checks checks = node->checks;
    const bool is_same = checks.from == BP_UNKNOWN_SIDE || checks.from == c->m->wire.from;
    node->role = c->m->wire.from;
    node->is_reported_absent = node->is_reported_absent && node->role != BP_DEVICE;
    if (checks.count == 0 || !is_same ||
        (checks.count == 1 && c->is_timed &&
         c->monitor->now - checks.last < TIME_TO_OBJECT + c->monitor->tolerance))
        return;
    node->checks.count = 0;
    if (checks.count == 1) {
        bp_dnet_lose_track(c->monitor, node);
        if (checks.saw_first)
            report_single_check(c, node);
        return;
    }
    bp_exercise(c->m, RULE(CHECK_TWICE));
    if (c->is_timed)
        check_timing(c, &checks, mac);
}
