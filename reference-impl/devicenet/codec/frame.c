#include "devicenet/codec/frame.h"

#include "core/outlet.h"

enum { GROUP_2 = 0x400, GROUP_3 = 0x600, GROUP_4 = 0x7C0, INVALID = 0x7F0, LAST_ID = 0x7FF };

static void place(bp_dnet_frame *frame, uint32_t group, uint32_t message, uint32_t mac) {
    frame->group = (uint8_t)group;
    frame->message = (uint8_t)message;
    frame->mac = (uint8_t)(mac & BP_DNET_MAC_MASK);
}

bool bp_dnet_read_frame(const uint8_t *bytes, size_t size, bp_dnet_frame *frame) {
    bp_reader in = bp_reader_of(bytes, size);
    const uint32_t id = bp_read_be(&in, BP_DNET_DATA_OFFSET);
    if (in.truncated || id > LAST_ID || bp_remaining(&in) > BP_DNET_FRAME_DATA)
        return false;
    frame->id = (uint16_t)id;
    frame->data = bp_dnet_rest(&in);
    if (id < GROUP_2)
        place(frame, 1, id >> 6, id);
    else if (id < GROUP_3)
        place(frame, 2, id & 7, id >> 3);
    else if (id < GROUP_4)
        place(frame, 3, (id - GROUP_3) >> 6, id);
    else
        place(frame, id < INVALID ? 4 : 0, id - GROUP_4, 0);
    return true;
}

uint16_t bp_dnet_id(uint32_t group, uint32_t message, uint32_t mac) {
    if (group == 2)
        return (uint16_t)(GROUP_2 + mac * 8 + message);
    return (uint16_t)((group == 3 ? GROUP_3 : 0) + message * BP_DNET_NODES + mac);
}

void bp_dnet_transmit(const bp_dnet_port *line, uint16_t id, bp_dnet_bytes head,
                      bp_dnet_bytes tail) {
    uint8_t bytes[BP_DNET_DATA_OFFSET + BP_DNET_FRAME_DATA];
    bp_writer out = bp_writer_in(bytes, sizeof bytes);
    bp_write_be(&out, id, BP_DNET_DATA_OFFSET);
    bp_write_bytes(&out, head.bytes, head.size);
    bp_write_bytes(&out, tail.bytes, tail.size);
    bp_transmit(line->outlet, line->now, line->side, bytes, out.size);
}

bool bp_dnet_read_check(bp_dnet_bytes data, bp_dnet_mac_check *check) {
    bp_reader in = bp_dnet_reader(data);
    const uint8_t first = bp_read_u8(&in);
    check->is_response = first & BP_DNET_IS_RESPONSE;
    check->port = first & 0x7F;
    check->vendor = (uint16_t)bp_read_le(&in, 2);
    check->serial = bp_read_le(&in, 4);
    return data.size == BP_DNET_CHECK_SIZE;
}

void bp_dnet_write_check(bp_writer *out, const bp_dnet_mac_check *check) {
    bp_write_u8(out, (check->is_response ? BP_DNET_IS_RESPONSE : 0U) | check->port);
    bp_write_le(out, check->vendor, 2);
    bp_write_le(out, check->serial, 4);
}

bool bp_dnet_read_request(bp_dnet_bytes body, bp_dnet_format format, bp_dnet_request *request) {
    bp_reader in = bp_dnet_reader(body);
    request->service = bp_read_u8(&in);
    request->class_id = (uint16_t)bp_read_le(&in, bp_dnet_class_size(format));
    request->instance = (uint16_t)bp_read_le(&in, bp_dnet_instance_size(format));
    request->data = bp_dnet_rest(&in);
    return !in.truncated;
}

void bp_dnet_write_request(bp_writer *out, bp_dnet_format format, const bp_dnet_request *request) {
    bp_write_u8(out, request->service);
    bp_write_le(out, request->class_id, bp_dnet_class_size(format));
    bp_write_le(out, request->instance, bp_dnet_instance_size(format));
    bp_write_bytes(out, request->data.bytes, request->data.size);
}

bool bp_dnet_choice_is_valid(uint8_t choice) {
    return choice != 0 && (choice & BP_DNET_CHOICE_PRODUCING) != BP_DNET_CHOICE_PRODUCING;
}

uint8_t bp_dnet_choices_for(bp_dnet_instance instance) {
    static const uint8_t choices[BP_DNET_INSTANCES] = {
        [BP_DNET_EXPLICIT] = BP_DNET_CHOICE_EXPLICIT,
        [BP_DNET_POLLED] = BP_DNET_CHOICE_POLL | BP_DNET_CHOICE_PRODUCING,
        [BP_DNET_STROBED] = BP_DNET_CHOICE_STROBE,
        [BP_DNET_PRODUCING] = BP_DNET_CHOICE_PRODUCING,
    };
    return choices[instance];
}
