/* CAN frames and serial bytes in captures that other tools wrote. */
#include "dissectors/entries.h"
#include "dissectors/lines.h"
#include "dissectors/preferences.h"
#include "dissectors/tree.h"
#include "support/traffic/can_frame.h"

/* The frame in the form that busproof/base.h describes. */
static bp_chunk can_chunk(const struct can_info *frame, const reading *packet, uint8_t *bytes) {
    bp_writer out = bp_writer_in(bytes, CAN_CHUNK_BYTES);
    write_can_identifier(&out, frame->id, frame->fd);
    if (!(frame->id & CAN_RTR_FLAG))
        bp_write_bytes(&out, packet->payload, MIN(packet->size, CAN_MAX_DATA));
    return (bp_chunk){.time = time_of(packet->pinfo), .bytes = bytes, .size = out.size};
}

static void start(decoder *self, const bp_protocol *protocol, reading *packet, int place) {
    packet->result = result_begin(packet->pinfo, place);
    const bp_monitor_config config = preferred_config(bp_usual_tolerance(protocol->medium));
    if (!self->monitor)
        decoder_start(self, protocol, &config, packet);
}

static bool show(const packet_result *result, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree) {
    if (!result)
        return false;
    tree_mark(tree, tvb);
    line_show(result, tvb, pinfo, tree);
    return true;
}

static packet_result *read_can(const bp_protocol *protocol, const struct can_info *frame,
                               reading packet, int place) {
    line *wire = line_of(packet.pinfo, protocol, frame->bus_id);
    if (!wire)
        return NULL;
    decoder *bus = &wire->decoder;
    uint8_t bytes[CAN_CHUNK_BYTES];
    const bp_chunk chunk = can_chunk(frame, &packet, bytes);
    if (protocol || bus->monitor)
        start(bus, protocol ? protocol : bus->protocol, &packet, place);
    decoder_feed(bus, &chunk, packet.pinfo->num, &packet);
    const bp_detection found = decoder_detect(bus, BP_CAN);
    if (found.score >= BP_SURE)
        start(bus, found.best, &packet, place);
    return packet.result;
}

bool can_dissect(const bp_protocol *protocol, const struct can_info *frame, tvbuff_t *tvb,
                 packet_info *pinfo, proto_tree *tree) {
    const int place = tvb_raw_offset(tvb);
    const packet_result *result = result_of(pinfo, place);
    if (!result && frame && !PINFO_FD_VISITED(pinfo))
        result = read_can(protocol, frame, reading_of(tvb, pinfo), place);
    return show(result, tvb, pinfo, tree);
}

static packet_result *read_serial(const bp_protocol *protocol, reading packet, int place) {
    line *wire = line_of(packet.pinfo, protocol, 0);
    if (!wire)
        return NULL;
    start(&wire->decoder, protocol, &packet, place);
    const bp_chunk chunk = {
        .time = time_of(packet.pinfo), .bytes = packet.payload, .size = packet.size};
    decoder_feed(&wire->decoder, &chunk, packet.pinfo->num, &packet);
    return packet.result;
}

bool serial_dissect(const bp_protocol *protocol, tvbuff_t *tvb, packet_info *pinfo,
                    proto_tree *tree) {
    const int place = tvb_raw_offset(tvb);
    const packet_result *result = result_of(pinfo, place);
    if (!result && !PINFO_FD_VISITED(pinfo))
        result = read_serial(protocol, reading_of(tvb, pinfo), place);
    return show(result, tvb, pinfo, tree);
}
