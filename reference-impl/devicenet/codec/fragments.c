#include "devicenet/codec/fragments.h"

enum { IO_PART = BP_DNET_FRAME_DATA - 1, EXPLICIT_PART = BP_DNET_FRAME_DATA - 2 };
enum { ACK_FINE, ACK_TOO_MUCH };

static bp_dnet_step discard(bp_dnet_assembly *assembly, bp_dnet_step reason) {
    bp_dnet_assembly_reset(assembly);
    return reason;
}

static bp_dnet_step append(bp_dnet_assembly *assembly, uint8_t mark, bp_dnet_bytes part) {
    bp_writer out = bp_writer_in(assembly->bytes, sizeof assembly->bytes);
    out.size = assembly->size;
    bp_write_bytes(&out, part.bytes, part.size);
    if (out.full)
        return discard(assembly, BP_DNET_TOO_LONG);
    assembly->size = out.size;
    assembly->previous = mark;
    assembly->has_previous = true;
    assembly->open = bp_dnet_type_of(mark) != BP_DNET_LAST && mark != BP_DNET_ONLY_FRAGMENT;
    return assembly->open ? BP_DNET_PART : BP_DNET_COMPLETE;
}

bp_dnet_step bp_dnet_assemble(bp_dnet_assembly *assembly, bp_dnet_bytes fragment) {
    bp_reader in = bp_dnet_reader(fragment);
    const uint8_t mark = bp_read_u8(&in);
    if (in.truncated || bp_dnet_type_of(mark) == BP_DNET_ACK)
        return discard(assembly, BP_DNET_STRAY);
    if (bp_dnet_type_of(mark) == BP_DNET_FIRST) {
        if (mark != 0 && mark != BP_DNET_ONLY_FRAGMENT)
            return discard(assembly, BP_DNET_MISCOUNTED_FIRST);
        assembly->size = 0;
        return append(assembly, mark, bp_dnet_rest(&in));
    }
    const uint32_t advance = (uint32_t)(mark - assembly->previous) & BP_DNET_COUNT_MASK;
    if (assembly->has_previous && advance == 0)
        return BP_DNET_REPEATED;
    if (!assembly->open || advance != 1)
        return discard(assembly, assembly->open ? BP_DNET_SKIPPED : BP_DNET_STRAY);
    return append(assembly, mark, bp_dnet_rest(&in));
}

/* Fragment number `index` of a message that is cut every `stride` bytes. */
static bp_dnet_bytes part_of(bp_dnet_bytes message, size_t stride, size_t index, uint8_t *mark) {
    const size_t rest = message.size - index * stride;
    const uint32_t type = index == 0      ? BP_DNET_FIRST
                          : rest > stride ? BP_DNET_MIDDLE
                                          : BP_DNET_LAST;
    *mark = (uint8_t)(type << 6 | (index & BP_DNET_COUNT_MASK));
    return (bp_dnet_bytes){message.bytes + index * stride, rest > stride ? stride : rest};
}

void bp_dnet_send_io(const bp_dnet_port *line, uint16_t id, bp_dnet_bytes message) {
    if (message.size <= BP_DNET_FRAME_DATA) {
        bp_dnet_transmit(line, id, BP_DNET_NO_BYTES, message);
        return;
    }
    for (size_t index = 0; index * IO_PART < message.size; index++) {
        uint8_t mark;
        const bp_dnet_bytes part = part_of(message, IO_PART, index, &mark);
        bp_dnet_transmit(line, id, BP_DNET_BYTES(mark), part);
    }
}

bool bp_dnet_receive_io(bp_dnet_assembly *assembly, size_t connection_size, bp_dnet_bytes data,
                        bp_dnet_bytes *message) {
    if (connection_size <= BP_DNET_FRAME_DATA || data.size == 0) {
        bp_dnet_assembly_reset(assembly);
        *message = data;
        return true;
    }
    const bool complete = bp_dnet_assemble(assembly, data) == BP_DNET_COMPLETE;
    *message = bp_dnet_assembled(assembly);
    return complete;
}

void bp_dnet_transport_init(bp_dnet_transport *transport, uint16_t id, bp_time slack) {
    transport->id = id;
    transport->timeout = BP_DNET_REPLY_TIME + slack;
    bp_dnet_transport_reset(transport);
}

void bp_dnet_transport_reset(bp_dnet_transport *transport) {
    transport->ack_due = BP_NEVER;
    transport->fragment = transport->size = 0;
    bp_dnet_assembly_reset(&transport->incoming);
}

static void send_fragment(bp_dnet_transport *transport, const bp_dnet_port *line, size_t index) {
    uint8_t mark;
    const bp_dnet_bytes body = {transport->body, transport->size};
    const bp_dnet_bytes part = part_of(body, EXPLICIT_PART, index, &mark);
    transport->fragment = index;
    transport->has_repeated = false;
    transport->ack_due = line->now + transport->timeout;
    bp_dnet_transmit(line, transport->id,
                     BP_DNET_BYTES(transport->header | BP_DNET_FRAGMENTED, mark), part);
}

void bp_dnet_transport_send(bp_dnet_transport *transport, const bp_dnet_port *line, uint8_t header,
                            bp_dnet_bytes body) {
    transport->header = header & (BP_DNET_TRANSACTION | BP_DNET_MAC_MASK);
    transport->ack_due = BP_NEVER;
    if (body.size < BP_DNET_FRAME_DATA) {
        bp_dnet_transmit(line, transport->id, BP_DNET_BYTES(transport->header), body);
        return;
    }
    memcpy(transport->body, body.bytes, body.size);
    transport->size = body.size;
    send_fragment(transport, line, 0);
}

static void take_ack(bp_dnet_transport *transport, const bp_dnet_port *line, bp_dnet_bytes ack) {
    if (transport->ack_due == BP_NEVER || ack.size < 2 ||
        (bp_dnet_byte(ack, 0) & BP_DNET_COUNT_MASK) != (transport->fragment & BP_DNET_COUNT_MASK))
        return;
    transport->ack_due = BP_NEVER;
    if (bp_dnet_byte(ack, 1) == ACK_FINE &&
        (transport->fragment + 1) * EXPLICIT_PART < transport->size)
        send_fragment(transport, line, transport->fragment + 1);
}

bool bp_dnet_transport_receive(bp_dnet_transport *transport, const bp_dnet_port *line,
                               bp_dnet_bytes data, bp_dnet_bytes *body) {
    bp_reader in = bp_dnet_reader(data);
    const uint8_t header = bp_read_u8(&in);
    const uint8_t mark = bp_peek(&in, 0);
    *body = bp_dnet_rest(&in);
    if (body->size == 0)
        return false;
    if (!(header & BP_DNET_FRAGMENTED)) {
        bp_dnet_assembly_reset(&transport->incoming);
        return true;
    }
    if (bp_dnet_type_of(mark) == BP_DNET_ACK) {
        take_ack(transport, line, *body);
        return false;
    }
    const bp_dnet_step step = bp_dnet_assemble(&transport->incoming, *body);
    if (step <= BP_DNET_REPEATED || step == BP_DNET_TOO_LONG)
        bp_dnet_transmit(line, transport->id,
                         BP_DNET_BYTES(header, (uint8_t)(mark | BP_DNET_ACK << 6)),
                         BP_DNET_BYTES(step == BP_DNET_TOO_LONG ? ACK_TOO_MUCH : ACK_FINE));
    *body = bp_dnet_assembled(&transport->incoming);
    return step == BP_DNET_COMPLETE && body->size > 0;
}

void bp_dnet_transport_tick(bp_dnet_transport *transport, const bp_dnet_port *line) {
    if (line->now < transport->ack_due)
        return;
    transport->ack_due = BP_NEVER;
    if (!transport->has_repeated) {
        send_fragment(transport, line, transport->fragment);
        transport->has_repeated = true;
    }
}
