#include "profibus/monitor/monitor.h"

enum { ECHOES_TO_BELIEVE = 2 };

static void forget_the_bus(bp_dp_monitor *bus, bool from_the_start) {
    bus->joining = bus->unsure = !from_the_start;
    bus->calm = BP_DP_CALM;
    bus->opening = BP_DP_CLOSED;
    bus->request = (bp_dp_frame){0};
    bus->doubled = false;
    bus->open_to_e5 = 0;
    bus->burst_is_over = true;
    bus->echoes = 0;
    bus->last_size = bus->last_control.size = bus->last_broadcast.size = 0;
    bus->station_count = 0;
    memset(bus->places, 0, sizeof bus->places);
    bp_dp_framer_init(&bus->framer, from_the_start);
}

void bp_dp_monitor_init(void *state, const bp_monitor_config *config) {
    bp_dp_monitor *bus = state;
    bus->config = *config;
    bus->from = bus->last_from = BP_UNKNOWN_SIDE;
    bus->last_time = bus->request_time = 0;
    bus->lost = bus->burst = 0;
    forget_the_bus(bus, false);
}

bp_dp_station *bp_dp_meet_station(bp_dp_monitor *bus, uint8_t address) {
    if (bus->places[address] == 0) {
        bp_dp_station_init(&bus->stations[bus->station_count++], address, &bus->config);
        bus->places[address] = (uint8_t)bus->station_count;
    }
    return bp_dp_find_station(bus, address);
}

/* The lost bytes may have been the reply, so the open request is not a silence. */
static void lose(bp_dp_monitor *bus, size_t size) {
    bus->lost += size;
    bus->unsure = true;
    bus->last_size = 0;
}

static void take_junk(bp_dp_monitor *bus, const bp_chunk *run) {
    bp_message *m = bp_begin_unframed(bus->sink, run);
    const size_t announced = bp_dp_measure(run->bytes, run->size);
    if (bus->joining || (run->size > 1 && (announced == 0 || announced > run->size)))
        bp_find(m, bp_remark(BP_CAPTURE_CUT), "%s",
                bus->joining ? "the capture may begin inside a frame"
                             : "a frame begins here, but it or the capture breaks off");
    else
        bp_find(m, RULE(NOISE),
                "bytes of no frame: check the bit rate, the termination and the shield");
    bus->joining = false;
    lose(bus, run->size);
    bp_end(bus->sink);
}

static void find_damage(bp_message *m, bp_dp_damage damage) {
    const uint8_t *bytes = m->wire.bytes;
    const size_t size = m->wire.size;
    const bp_rule *framing = RULE(FRAMING);
    if (damage == BP_DP_BAD_CHECK)
        bp_find(m, RULE(CHECK), "the FCS is %02X, but the bytes add up to %02X", bytes[size - 2],
                bp_dp_check_of(bytes, size));
    else if (damage == BP_DP_BAD_END)
        bp_find(m, framing, "the end delimiter is %02X, not 16", bytes[size - 1]);
    else if (damage == BP_DP_BAD_LENGTH && bp_dp_measure(bytes, size) > 0)
        bp_find(m, framing, "the frame has %zu bytes, but its header announces %zu", size,
                bp_dp_measure(bytes, size));
    else if (damage == BP_DP_BAD_PARITY)
        bp_find(m, framing, "a character has a parity or framing error");
    else if (damage == BP_DP_BAD_ADDRESS)
        bp_find(m, framing, "%s",
                bytes[0] == BP_DP_TOKEN ? "a token's addresses are 0 to 126"
                                        : "an address announces a SAP, but the frame ends first");
    else
        bp_find(m, framing, "the header is not 68, twice a length of 3 to 249, and 68");
}

/* Its addresses cannot be trusted, but while a reply is due it is probably that reply. */
static void take_damaged(bp_dp_monitor *bus, bp_message *m, const bp_dp_frame *frame,
                         bp_dp_damage damage) {
    m->flags |= BP_MESSAGE_DAMAGED;
    if (m->wire.from == BP_CONTROLLER)
        bp_dp_close_request(bus, &m->wire);
    if (bus->opening == BP_DP_AWAITS_REPLY && bp_dp_is_checked(frame->type) &&
        !bp_dp_is_request(frame) && frame->sa == bus->request.da) {
        m->station = frame->sa;
        BP_SAY(m, "damaged answer of slave %u", frame->sa);
    } else {
        BP_SAY(m, "damaged %s", frame->type == BP_DP_TOKEN ? "token" : "frame");
    }
    find_damage(m, damage);
    lose(bus, m->wire.size);
    bus->opening = BP_DP_CLOSED;
}

/* Where the sides are not known, an echo differs from a retry by coming every time. */
static bool is_echo(bp_dp_monitor *bus, const bp_chunk *wire) {
    const bool twice = !bus->doubled && wire->size == bus->last_size &&
                       memcmp(wire->bytes, bus->last_bytes, wire->size) == 0;
    const bool at_once =
        (wire->flags & BP_CHUNK_UNTIMED) || wire->time - bus->request_time <= bus->config.tolerance;
    const bool heard_back = wire->from == BP_DEVICE && bus->last_from == BP_CONTROLLER;
    bus->doubled = twice && (heard_back || (at_once && bus->opening != BP_DP_CLOSED));
    bus->last_from = wire->from;
    bus->last_size = wire->size;
    memcpy(bus->last_bytes, wire->bytes, wire->size);
    return bus->doubled && (heard_back || bus->echoes >= ECHOES_TO_BELIEVE);
}

static bp_dp_station *take_from_master(bp_dp_monitor *bus, bp_message *m,
                                       const bp_dp_frame *frame) {
    if (m->wire.from == BP_UNKNOWN_SIDE)
        m->wire.from = BP_CONTROLLER;
    if (is_echo(bus, &m->wire)) {
        m->flags |= BP_MESSAGE_ECHO | BP_MESSAGE_ROUTINE;
        bp_add_number(m, FIELD(ECHO), 0, 0, true);
        BP_SAY(m, "local echo");
        return NULL;
    }
    if (bus->opening == BP_DP_FORBIDS_REPLY)
        bp_exercise(m, RULE(ANSWERED_BROADCAST));
    bp_dp_close_request(bus, &m->wire);
    if (frame->type != BP_DP_TOKEN) {
        if (m->wants)
            bp_dp_dissect_request(m, frame);
        return bp_dp_take_request(bus, m, frame);
    }
    m->flags |= BP_MESSAGE_ROUTINE;
    bus->burst_is_over |= (m->wire.flags & BP_CHUNK_UNTIMED) != 0;
    if (frame->da == frame->sa)
        BP_SAY(m, "master %u keeps the token", frame->sa);
    else
        BP_SAY(m, "master %u passes the token to %u", frame->sa, frame->da);
    return NULL;
}

static bp_dp_station *take_sound(bp_dp_monitor *bus, bp_message *m, const bp_dp_frame *frame) {
    bp_exercise(m, RULE(FRAMING));
    bp_exercise(m, RULE(NOISE));
    if (bp_dp_is_checked(frame->type))
        bp_exercise(m, RULE(CHECK));
    if (frame->type != BP_DP_SHORT_ACK) {
        m->source = frame->sa;
        m->destination = frame->da;
    }
    if (!bp_dp_is_reply(frame))
        return take_from_master(bus, m, frame);
    bus->last_size = 0;
    if (m->wire.from == BP_CONTROLLER) {
        /* A master's own reply, to another master. It says nothing about a slave. */
        if (m->wants)
            bp_dp_dissect_reply(m, frame, bp_dp_topic_of(frame));
        bp_dp_close_request(bus, &m->wire);
        return NULL;
    }
    if (m->wire.from == BP_UNKNOWN_SIDE && frame->type != BP_DP_SHORT_ACK)
        m->wire.from = BP_DEVICE;
    return bp_dp_take_reply(bus, m, frame);
}

static void take_frame(bp_dp_monitor *bus, const bp_chunk *wire) {
    bp_message *m = bp_begin(bus->sink, &bp_dp_layer, wire);
    bp_dp_frame frame;
    const bp_dp_damage damage = bp_dp_decode_chunk(wire, &frame);
    bp_dp_station *station = NULL;
    bus->joining = false;
    if (bp_wants_values(m))
        bp_dp_dissect_link(m, &frame);
    if (damage == BP_DP_SOUND)
        station = take_sound(bus, m, &frame);
    else
        take_damaged(bus, m, &frame, damage);
    if (station)
        bp_dp_station_news(station, m);
    if (m->finding_count > 0)
        m->flags &= ~(uint32_t)BP_MESSAGE_ROUTINE;
    bp_end(bus->sink);
    if (station && station->profile_news)
        bp_dp_feed_profile(station, wire, bp_earlier(bus->request_time, wire->time), bus->sink);
}

static void take_piece(void *context, const bp_chunk *piece, bool is_frame) {
    if (is_frame && piece->size <= BP_MAX_FRAME)
        take_frame(context, piece);
    else
        take_junk(context, piece);
}

static void flush(bp_dp_monitor *bus, bool capture_ends) {
    bp_dp_framer_flush(&bus->framer, capture_ends, (bp_dp_taker){take_piece, bus});
}

static void end_the_bus(bp_dp_monitor *bus, const bp_chunk *chunk, bool starts_again) {
    flush(bus, true);
    for (size_t i = 0; i < bus->station_count; i++) {
        bp_dp_station_enter(&bus->stations[i], BP_DP_UNHEARD);
        bp_dp_feed_profile(&bus->stations[i], chunk, chunk->time, bus->sink);
    }
    forget_the_bus(bus, starts_again);
}

static void bridge_gap(bp_dp_monitor *bus) {
    flush(bus, true);
    lose(bus, 1);
    bus->joining = true;
    bus->opening = BP_DP_CLOSED;
    for (size_t i = 0; i < bus->station_count; i++) {
        bp_dp_station_doubt(&bus->stations[i]);
        bus->stations[i].request.master = BP_DP_NOBODY;
    }
}

static void take_whole(bp_dp_monitor *bus, const bp_chunk *chunk) {
    bp_chunk piece = *chunk;
    piece.flags &= BP_CHUNK_NINTH | BP_CHUNK_UNTIMED;
    const uint8_t type = chunk->bytes[0];
    const bool has_delimiter = bp_dp_is_checked(type) || type == BP_DP_TOKEN ||
                               (type == BP_DP_SHORT_ACK && chunk->size == 1);
    if (bp_window_size(&bus->framer.window) > 0)
        flush(bus, false);
    take_piece(bus, &piece, has_delimiter && !(chunk->flags & BP_CHUNK_JUNK));
}

/* The line is half duplex, so a frame ends where the other side begins. */
static void take_bytes(bp_dp_monitor *bus, const bp_chunk *chunk) {
    if (chunk->from != bus->from && bp_window_size(&bus->framer.window) > 0)
        flush(bus, false);
    bus->from = chunk->from;
    bus->last_time = chunk->time;
    bp_dp_framer_feed(&bus->framer, chunk, (bp_dp_taker){take_piece, bus});
}

static bool is_long_silence(const bp_dp_monitor *bus, const bp_chunk *chunk) {
    return !(chunk->flags & (BP_CHUNK_UNTIMED | BP_CHUNK_END)) &&
           bp_window_size(&bus->framer.window) > 0 &&
           chunk->time - bus->last_time > bus->config.tolerance + 50 * BP_MILLISECOND;
}

void bp_dp_monitor_feed(void *state, const bp_chunk *chunk, bp_sink *sink) {
    bp_dp_monitor *bus = state;
    bus->sink = sink;
    if (chunk->flags & BP_CHUNK_START)
        end_the_bus(bus, chunk, true);
    if (chunk->flags & BP_CHUNK_GAP)
        bridge_gap(bus);
    if (chunk->size > 0 && (chunk->flags & BP_CHUNK_WHOLE))
        take_whole(bus, chunk);
    else if (chunk->size > 0)
        take_bytes(bus, chunk);
    else if (is_long_silence(bus, chunk))
        flush(bus, false);
    if (chunk->flags & BP_CHUNK_END)
        end_the_bus(bus, chunk, false);
}
