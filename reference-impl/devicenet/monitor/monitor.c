/* Sorts a bus's frames by their identifiers, and keeps the time. */
#include "devicenet/monitor/context.h"

#define CAN_EXTENDED UINT32_C(0x80000000)
#define CAN_REMOTE UINT32_C(0x40000000)
#define CAN_ERROR UINT32_C(0x20000000)

/* What is overdue beyond this waits for the next message, which has room for it. */
enum { SILENCES_IN_A_MESSAGE = 6, MAX_CAN_FD_DATA = 64 };

void bp_dnet_monitor_init(void *state, const bp_monitor_config *config) {
    bp_dnet_monitor *monitor = state;
    memset(monitor, 0, offsetof(bp_dnet_monitor, dialogues));
    monitor->tolerance = config->tolerance;
    monitor->watching_since = monitor->next_due = BP_NEVER;
    for (size_t i = 0; i < config->device_count; i++)
        bp_dnet_name_device(monitor, &config->devices[i]);
}

static bp_dnet_station *known_station(bp_dnet_monitor *monitor, uint32_t mac) {
    return monitor->known >> mac & 1 ? &monitor->stations[mac] : NULL;
}

static void forget_bus(bp_dnet_monitor *monitor) {
    for (size_t i = 0; i < monitor->dialogue_count; i++)
        bp_dnet_dialogue_forget(monitor, &monitor->dialogues[i]);
    for (uint32_t mac = 0; mac < DNET_NODES; mac++) {
        bp_dnet_station *station = known_station(monitor, mac);
        if (station) {
            bp_dnet_forget_traffic(monitor, station);
            station->checks.count = 0;
        }
    }
    monitor->watching_since = BP_NEVER;
}

/* After a step backwards no earlier time can be compared with a later one. */
static void forget_times(bp_dnet_monitor *monitor) {
    for (size_t i = 0; i < monitor->dialogue_count; i++)
        monitor->dialogues[i].flows[0].ack_due = monitor->dialogues[i].flows[1].ack_due = BP_NEVER;
    for (uint32_t mac = 0; mac < DNET_NODES; mac++) {
        bp_dnet_station *station = known_station(monitor, mac);
        if (!station)
            continue;
        bp_dnet_stop_waiting(station);
        if (station->checks.count > 0)
            bp_dnet_lose_track(monitor, station);
        station->checks.count = 0;
        station->poll.is_open = station->poll.is_open && station->holds_outputs;
        for (size_t i = 0; i < DNET_INSTANCES; i++)
            station->connections[i].surely_fed = station->connections[i].maybe_fed = BP_NEVER;
    }
    monitor->watching_since = BP_NEVER;
}

static void keep_time(bp_dnet_scene *s) {
    bp_dnet_monitor *monitor = s->monitor;
    const bp_time time = s->chunk->time;
    const bool steps_back = !s->is_timed || time + monitor->tolerance < monitor->now;
    if (steps_back && monitor->watching_since != BP_NEVER)
        forget_times(monitor);
    if (steps_back || time > monitor->now)
        monitor->now = s->is_timed ? time : 0;
    if (s->is_timed && monitor->watching_since == BP_NEVER)
        monitor->watching_since = s->chunk->flags & BP_CHUNK_START ? -BP_TIME_MAX : time;
}

static bool has_room(const bp_dnet_scene *s) {
    return !s->m || s->m->finding_count < SILENCES_IN_A_MESSAGE;
}

static void report_silences(bp_dnet_scene *s) {
    bp_dnet_monitor *monitor = s->monitor;
    bp_time next = BP_NEVER;
    if (!s->is_timed || monitor->now <= monitor->next_due)
        return;
    for (uint32_t mac = 0; mac < DNET_NODES && has_room(s); mac++) {
        bp_dnet_station *station = known_station(monitor, mac);
        if (station) {
            next = bp_earlier(next, bp_dnet_dialogue_expire(s, &station->dialogue));
            next = bp_earlier(next, bp_dnet_io_expire(s, station));
        }
    }
    for (size_t i = 0; i < monitor->dialogue_count && has_room(s); i++)
        next = bp_earlier(next, bp_dnet_dialogue_expire(s, &monitor->dialogues[i]));
    if (has_room(s))
        monitor->next_due = next;
}

static void watch_predefined_explicit(bp_dnet_scene *s, bp_dnet_station *station) {
    const bool from_server = s->frame.message == DNET_RESPONSE;
    const bool has_header = s->frame.data.size > 0;
    const int32_t master =
        has_header ? bp_dnet_byte(s->frame.data, 0) & DNET_MAC_MASK : station->master;
    if (!bp_dnet_address(s, station, from_server ? BP_DEVICE : BP_CONTROLLER, master))
        return;
    station->dialogue.client = master;
    if (!from_server && has_header)
        bp_dnet_node_speaks(s, (uint32_t)master);
    if (s->frame.message == DNET_REQUEST) {
        station->master = station->master == BP_NO_STATION ? master : station->master;
        bp_dnet_judge_use(s, DNET_EXPLICIT);
    }
    bp_dnet_watch_explicit(s, &station->dialogue, from_server);
}

static void watch_predefined_io(bp_dnet_scene *s) {
    bp_dnet_station *station = bp_dnet_station_at(s->monitor, s->frame.mac);
    if (bp_dnet_address(s, station, s->frame.group == 1 ? BP_DEVICE : BP_CONTROLLER,
                        station->master))
        bp_dnet_watch_io(s);
}

static void describe_plainly(bp_dnet_scene *s, const char *kind, const char *words) {
    bp_dnet_add_kind(s, kind);
    bp_dnet_add_data(s->m, bp_dnet_frame_piece(s));
    if (s->frame.group == 1 || s->frame.group == 3) {
        s->m->source = s->frame.mac;
        BP_SAY(s->m, "node %u sends ", s->frame.mac);
    }
    BP_SAY(s->m, "%s %03Xh", words, s->frame.id);
    bp_dnet_say_bytes(s->m, s->frame.data);
}

static void watch_group_1(bp_dnet_scene *s) {
    if (s->frame.message > DNET_MULTICAST_RESPONSE)
        watch_predefined_io(s);
    else if (s->frame.message == DNET_MULTICAST_RESPONSE)
        describe_plainly(s, "multicast-response", "the multicast poll response");
    else if (s->frame.data.size > 1 &&
             s->monitor->explicit_in_group_1[s->frame.mac] >> s->frame.message & 1)
        bp_dnet_watch_opened(s);
    else
        describe_plainly(s, "io", "I/O message");
}

static void watch_group_2(bp_dnet_scene *s) {
    if (s->frame.message == DNET_POLL || s->frame.message == DNET_MASTER_ACK)
        watch_predefined_io(s);
    else if (s->frame.message == DNET_CHECK)
        bp_dnet_watch_check(s);
    else if (s->frame.message == DNET_STROBE)
        bp_dnet_watch_strobe(s);
    else if (s->frame.message == DNET_MULTICAST)
        describe_plainly(s, "multicast", "multicast poll");
    else
        watch_predefined_explicit(s, bp_dnet_station_at(s->monitor, s->frame.mac));
}

static void watch_group_4(bp_dnet_scene *s) {
    static const bp_name names[] = {{0x2C, "faulted node's response"},
                                    {0x2D, "request to faulted nodes"},
                                    {0x2E, "offline ownership response"},
                                    {0x2F, "offline ownership request"},
                                    {0, NULL}};
    const char *name = bp_name_of(names, s->frame.message);
    describe_plainly(s, "recovery", name ? name : "fault recovery message");
}

static void watch_frame(bp_dnet_scene *s) {
    const bp_dnet_frame *frame = &s->frame;
    bp_add_number(s->m, FIELD(IDENTIFIER), 0, DNET_DATA_OFFSET, frame->id);
    if (!BP_JUDGE(s->m, RULE(IDENTIFIER), frame->group != 0, "identifier %03Xh is invalid",
                  frame->id)) {
        s->m->flags |= BP_MESSAGE_DAMAGED;
        bp_dnet_add_kind(s, "invalid");
        bp_dnet_add_data(s->m, bp_dnet_frame_piece(s));
        BP_SAY(s->m, "invalid identifier");
        return;
    }
    bp_add_number(s->m, FIELD(GROUP), 0, DNET_DATA_OFFSET, frame->group);
    bp_add_number(s->m, FIELD(MESSAGE_ID), 0, DNET_DATA_OFFSET, frame->message);
    if (frame->group < 4)
        bp_add_number(s->m, FIELD(MAC), 0, DNET_DATA_OFFSET, frame->mac);
    if (frame->group == 1)
        watch_group_1(s);
    else if (frame->group == 2)
        watch_group_2(s);
    else if (frame->group == 4)
        watch_group_4(s);
    else if (frame->data.size > 1)
        bp_dnet_watch_opened(s);
    else
        describe_plainly(s, "io", "I/O message");
}

/* False if the bytes are no CAN frame at all. */
static bool read_foreign(const bp_chunk *chunk, uint32_t *word, bp_dnet_piece *data) {
    bp_reader in = bp_reader_of(chunk->bytes, chunk->size);
    *word = bp_read_be(&in, DNET_DATA_OFFSET);
    const bool is_other = *word == BP_CAN_OTHER;
    if (is_other)
        *word = bp_read_be(&in, 4);
    data->offset = in.offset;
    data->is_in_frame = true;
    data->data = bp_dnet_rest(&in);
    return !in.truncated && data->data.size <= MAX_CAN_FD_DATA && (is_other || *word < 0x800);
}

static void watch_foreign(bp_dnet_scene *s, uint32_t word, bp_dnet_piece data) {
    const uint32_t id = word & (CAN_ERROR - 1);
    const char *what = word & CAN_ERROR      ? "error"
                       : word & CAN_REMOTE   ? "remote"
                       : word & CAN_EXTENDED ? "extended"
                                             : "CAN FD";
    bp_dnet_add_kind(s, "foreign");
    bp_add_number(s->m, FIELD(IDENTIFIER), 0, data.offset, id);
    bp_dnet_add_data(s->m, data);
    BP_SAY(s->m, "%s frame %0*lXh", what, word & (CAN_EXTENDED | CAN_ERROR) ? 8 : 3,
           (unsigned long)id);
    bp_dnet_say_bytes(s->m, data.data);
    if (word & CAN_ERROR)
        bp_find(
            s->m, RULE(FOREIGN_FRAME),
            "the adapter reports a bus error; check the bit rate, the terminators and the wiring");
    else
        bp_find(s->m, RULE(FOREIGN_FRAME), "DeviceNet has no %s frames", what);
}

static void watch_chunk(bp_dnet_scene *s) {
    const bp_chunk *chunk = s->chunk;
    const bool is_junk = chunk->flags & BP_CHUNK_JUNK;
    const bool is_ours = bp_dnet_read_chunk(chunk, &s->frame);
    uint32_t word = 0;
    bp_dnet_piece data = {0};
    const bool is_foreign = !is_junk && !is_ours && read_foreign(chunk, &word, &data);
    if (is_ours || is_foreign)
        bp_dnet_message(s);
    else if (chunk->size > 0)
        s->m = bp_begin_unframed(s->sink, chunk);
    if (chunk->flags & BP_CHUNK_GAP)
        bp_find(bp_dnet_message(s), bp_remark(BP_CAPTURE_LOSS),
                "frames were lost before this point");
    report_silences(s);
    if (is_ours)
        watch_frame(s);
    else if (is_foreign)
        watch_foreign(s, word, data);
    else if (chunk->size > 0) /* it may have been any frame */
        forget_bus(s->monitor);
    else if (s->m)
        BP_SAY(s->m, "%s", chunk->flags & BP_CHUNK_GAP ? "gap in the capture" : "silence");
}

static void end_watchers(bp_dnet_scene *s) {
    for (uint32_t mac = 0; mac < DNET_NODES; mac++)
        if (known_station(s->monitor, mac))
            bp_dnet_alert_watcher(s->monitor, &s->monitor->stations[mac], BP_CHUNK_END);
    s->gives_outputs = false;
    s->inputs = DNET_NO_BYTES;
    bp_dnet_feed_watchers(s);
    forget_bus(s->monitor);
}

void bp_dnet_monitor_feed(void *state, const bp_chunk *chunk, bp_sink *sink) {
    bp_dnet_scene scene = {.monitor = state,
                           .chunk = chunk,
                           .sink = sink,
                           .is_timed = !(chunk->flags & BP_CHUNK_UNTIMED),
                           .judges = true};
    if ((chunk->flags & BP_CHUNK_GAP) ||
        ((chunk->flags & BP_CHUNK_START) && scene.monitor->watching_since != BP_NEVER))
        forget_bus(scene.monitor);
    keep_time(&scene);
    watch_chunk(&scene);
    if (scene.m) {
        if (scene.m->finding_count > 0)
            scene.m->flags &= ~(uint32_t)BP_MESSAGE_ROUTINE;
        bp_end(sink);
    }
    bp_dnet_feed_watchers(&scene);
    if (chunk->flags & BP_CHUNK_END)
        end_watchers(&scene);
}
