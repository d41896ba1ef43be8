#include "devicenet/common/transport.h"

#include "core/outlet.h"

enum { ACK_FINE, ACK_TOO_MUCH };

void bp_dnet_transmit(const bp_dnet_port *line, uint16_t id, bp_dnet_bytes head,
                      bp_dnet_bytes tail) {
    uint8_t bytes[BP_DNET_DATA_OFFSET + BP_DNET_FRAME_DATA];
    bp_writer out = bp_writer_in(bytes, sizeof bytes);
    out.size = bp_dnet_encode_frame(&(bp_dnet_frame){.id = id, .data = head}, bytes, sizeof bytes);
    bp_write_bytes(&out, tail.bytes, tail.size);
    bp_transmit(line->outlet, line->now, line->side, bytes, out.size);
}

static void transmit_fragment(const bp_dnet_port *line, uint16_t id, bp_dnet_bytes head,
                              const bp_dnet_fragment *fragment) {
    uint8_t data[BP_DNET_FRAME_DATA];
    const size_t size = bp_dnet_encode_fragment(fragment, data, sizeof data);
    bp_dnet_transmit(line, id, head, (bp_dnet_bytes){data, size});
}

/* DeviceNet predefined master/slave connection set, fragments: an I/O connection of more than 8
 * bytes sends them all at once, and none is acknowledged. */
void bp_dnet_send_io(const bp_dnet_port *line, uint16_t id, bp_dnet_bytes message) {
    bp_dnet_fragment fragment;
    if (message.size <= BP_DNET_FRAME_DATA) {
        bp_dnet_transmit(line, id, BP_DNET_NO_BYTES, message);
        return;
    }
    for (size_t i = 0; bp_dnet_fragment_at(message, BP_DNET_IO_PART, i, &fragment); i++)
        transmit_fragment(line, id, BP_DNET_NO_BYTES, &fragment);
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
    const bp_dnet_bytes body = {transport->body, transport->size};
    bp_dnet_fragment fragment;
    if (!bp_dnet_fragment_at(body, BP_DNET_EXPLICIT_PART, index, &fragment))
        return;
    transport->fragment = index;
    transport->has_repeated = false;
    transport->ack_due = line->now + transport->timeout;
    transmit_fragment(line, transport->id, BP_DNET_BYTES(transport->header | BP_DNET_FRAGMENTED),
                      &fragment);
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

/* Connection set, fragments: the next explicit one follows once this one is acknowledged (rule
 * dnet.fragment-wait). */
static void take_ack(bp_dnet_transport *transport, const bp_dnet_port *line, bp_dnet_bytes ack) {
    if (transport->ack_due == BP_NEVER || ack.size < 2 ||
        (bp_dnet_byte(ack, 0) & BP_DNET_COUNT_MASK) != (transport->fragment & BP_DNET_COUNT_MASK))
        return;
    transport->ack_due = BP_NEVER;
    if (bp_dnet_byte(ack, 1) == ACK_FINE)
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

/* Assumed: one more try, since nothing that we have says how many there are. */
void bp_dnet_transport_tick(bp_dnet_transport *transport, const bp_dnet_port *line) {
    if (line->now < transport->ack_due)
        return;
    transport->ack_due = BP_NEVER;
    if (!transport->has_repeated) {
        send_fragment(transport, line, transport->fragment);
        transport->has_repeated = true;
    }
}
