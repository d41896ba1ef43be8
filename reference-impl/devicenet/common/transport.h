/* How a slave or a master sends and receives messages of any size. */
#ifndef BP_DEVICENET_COMMON_TRANSPORT_H
#define BP_DEVICENET_COMMON_TRANSPORT_H

#include "devicenet/codec/fragments.h"

#include <busproof/model.h>

/* The bus, as a node has it during one call. */
typedef struct {
    const bp_outlet *outlet;
    bp_time now;
    bp_side side;
} bp_dnet_port;

/* Sends one frame of `head` and then `tail`. */
void bp_dnet_transmit(const bp_dnet_port *line, uint16_t id, bp_dnet_bytes head,
                      bp_dnet_bytes tail);

/* Sends an I/O message, in fragments if it needs them. */
void bp_dnet_send_io(const bp_dnet_port *line, uint16_t id, bp_dnet_bytes message);

/* Takes a frame of a connection of `connection_size` bytes. True once there is a whole message,
 * which lasts until the next call. */
bool bp_dnet_receive_io(bp_dnet_assembly *assembly, size_t connection_size, bp_dnet_bytes data,
                        bp_dnet_bytes *message);

/* One end of an explicit connection: it fragments, acknowledges and reassembles. */
typedef struct {
    uint16_t id;
    bp_time timeout;
    bp_time ack_due; /* BP_NEVER unless a fragment awaits its acknowledgement */
    bool has_repeated;
    uint8_t header;
    size_t fragment; /* the number of the one last sent */
    size_t size;
    uint8_t body[BP_DNET_MAX_MESSAGE];
    bp_dnet_assembly incoming;
} bp_dnet_transport;

void bp_dnet_transport_init(bp_dnet_transport *transport, uint16_t id, bp_time slack);
void bp_dnet_transport_reset(bp_dnet_transport *transport);

/* Gives up any message that is still on its way. `body` has up to BP_DNET_MAX_MESSAGE bytes. */
void bp_dnet_transport_send(bp_dnet_transport *transport, const bp_dnet_port *line, uint8_t header,
                            bp_dnet_bytes body);

/* True once there is a whole message, whose body lasts until the next call. */
bool bp_dnet_transport_receive(bp_dnet_transport *transport, const bp_dnet_port *line,
                               bp_dnet_bytes data, bp_dnet_bytes *body);

/* Repeats an unacknowledged fragment once, and then gives the message up. */
void bp_dnet_transport_tick(bp_dnet_transport *transport, const bp_dnet_port *line);

#endif
