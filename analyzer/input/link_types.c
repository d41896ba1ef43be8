/* What each link type means to the pipeline. */
#include "pipeline/pipeline.h"
#include "support/traffic/can_frame.h"

#include <endian.h>
#include <pcap/pcap.h>

enum { RTAC_HEADER = 12, RTAC_EVENT_AT = 8, CAN_FD_FLAG = 0x04 };

enum {
    RTAC_DATA_LOST = 5,
    RTAC_FRAMING_ERROR = 7,
    RTAC_PARITY_ERROR,
    RTAC_BREAK,
    RTAC_OVERFLOW,
};

static bool is_user_link(int link_type) {
    return link_type >= DLT_USER0 && link_type <= DLT_USER15;
}

bool analysis_link_type(int link_type, int *stored_as, failure *why) {
    *stored_as = is_network_link(link_type) ? link_type : BP_RECORD_LINK_TYPE;
    if (is_network_link(link_type) || is_user_link(link_type) || link_type == BP_RECORD_LINK_TYPE ||
        link_type == DLT_CAN_SOCKETCAN || link_type == DLT_PROFIBUS_DL ||
        link_type == DLT_RTAC_SERIAL)
        return true;
    const char *title = pcap_datalink_val_to_description(link_type);
    return FAIL(why,
                "link type %d (%s) is not one that busproof reads; it reads Ethernet, Linux "
                "cooked, loopback, raw IP, SocketCAN, PROFIBUS, RTAC serial and USER types",
                link_type, title ? title : "unknown");
}

static void feed_line(analysis *self, bp_medium medium, const bp_chunk *chunk) {
    stream *line = line_named(self, medium, "");
    line->numbered = true;
    stream_feed(line, chunk, self->totals.packets);
}

static void feed_gap(analysis *self, bp_medium medium, bp_time time) {
    feed_line(self, medium, &(bp_chunk){.time = time, .flags = BP_CHUNK_GAP});
}

static bool is_snapped(const captured_packet *packet) {
    return packet->original_size > packet->size;
}

/* What is left of a snapped frame is no damaged frame: it is shown as bytes, then the loss. */
static void take_serial(analysis *self, const captured_packet *packet, size_t header,
                        uint32_t flags) {
    if (is_snapped(packet) && (flags & BP_CHUNK_WHOLE))
        flags |= BP_CHUNK_JUNK;
    if (packet->size - header > BP_MAX_FRAME)
        flags = 0;
    if (packet->size > header)
        feed_line(self, BP_SERIAL,
                  &(bp_chunk){.time = packet->time,
                              .bytes = packet->bytes + header,
                              .size = packet->size - header,
                              .flags = flags});
    if (is_snapped(packet))
        feed_gap(self, BP_SERIAL, packet->time);
}

/* Its TX and RX are the recorder's, which may be either side or neither, so they are not used. */
static void take_rtac(analysis *self, const captured_packet *packet) {
    const uint8_t event =
        packet->size < RTAC_HEADER ? RTAC_DATA_LOST : packet->bytes[RTAC_EVENT_AT];
    if (event == RTAC_DATA_LOST || (event >= RTAC_FRAMING_ERROR && event <= RTAC_OVERFLOW))
        feed_gap(self, BP_SERIAL, packet->time);
    if (packet->size >= RTAC_HEADER)
        take_serial(self, packet, RTAC_HEADER, 0);
}

static void take_can(analysis *self, bp_reader in, bool in_host_order, bp_time time) {
    const uint32_t stored = bp_read_be(&in, 4);
    const uint32_t word = in_host_order ? htobe32(stored) : stored;
    const size_t length = bp_read_u8(&in);
    const bool is_fd = (bp_read_be(&in, 3) >> 16 & CAN_FD_FLAG) || length > 8;
    const size_t size = word & CAN_REMOTE ? 0 : length;
    const uint8_t *data = bp_read_bytes(&in, size);
    if (in.truncated || size > CAN_MAX_DATA) {
        feed_gap(self, BP_CAN, time);
        return;
    }
    uint8_t bytes[CAN_CHUNK_BYTES];
    bp_writer out = bp_writer_in(bytes, sizeof bytes);
    write_can_identifier(&out, word, is_fd);
    bp_write_bytes(&out, data, size);
    feed_line(self, BP_CAN, &(bp_chunk){.time = time, .bytes = bytes, .size = out.size});
}

static void take_network(analysis *self, const captured_packet *packet) {
    tcp_packet tcp;
    bp_reader rest;
    if (self->settings.store)
        self->settings.store(self->settings.store_context, packet);
    self->stores_packets = true;
    const packet_content content = network_unwrap(packet, &tcp, &rest);
    if (content == HOLDS_TCP)
        flows_add(self, &tcp);
    else if (content == HOLDS_CAN)
        take_can(self, rest, true, packet->time);
    else if (content == HOLDS_TOO_LITTLE && is_snapped(packet))
        self->cut_packets++;
    else
        self->totals.foreign_packets++;
}

bool analysis_packet(analysis *self, const captured_packet *packet, failure *why) {
    self->totals.packets++;
    if (packet->link_type == BP_RECORD_LINK_TYPE)
        return replay_record(self, packet, why);
    mark_origin(self, packet->time);
    if (packet->link_type == DLT_EN10MB || is_network_link(packet->link_type))
        take_network(self, packet);
    else if (packet->link_type == DLT_CAN_SOCKETCAN)
        take_can(self, bp_reader_of(packet->bytes, packet->size), false, packet->time);
    else if (packet->link_type == DLT_PROFIBUS_DL)
        take_serial(self, packet, 0, BP_CHUNK_WHOLE);
    else if (packet->link_type == DLT_RTAC_SERIAL)
        take_rtac(self, packet);
    else if (is_user_link(packet->link_type))
        take_serial(self, packet, 0, 0);
    else
        self->totals.foreign_packets++;
    return true;
}
