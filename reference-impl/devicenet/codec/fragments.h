/* Messages that take more than one frame. */
#ifndef BP_DEVICENET_CODEC_FRAGMENTS_H
#define BP_DEVICENET_CODEC_FRAGMENTS_H

#include "devicenet/codec/frame.h"

typedef enum { BP_DNET_FIRST, BP_DNET_MIDDLE, BP_DNET_LAST, BP_DNET_ACK } bp_dnet_fragment_type;

enum { BP_DNET_COUNT_MASK = 0x3F, BP_DNET_ONLY_FRAGMENT = 0x3F };

static inline bp_dnet_fragment_type bp_dnet_type_of(uint8_t fragment_byte) {
    return (bp_dnet_fragment_type)(fragment_byte >> 6);
}

typedef enum {
    BP_DNET_PART,
    BP_DNET_COMPLETE,
    BP_DNET_REPEATED, /* dropped */
    BP_DNET_SKIPPED,  /* the message is discarded */
    BP_DNET_MISCOUNTED_FIRST,
    BP_DNET_STRAY, /* it continues no message */
    BP_DNET_TOO_LONG,
} bp_dnet_step;

typedef struct {
    bool open;
    bool has_previous;
    uint8_t previous; /* the fragment byte last taken */
    size_t size;
    uint8_t bytes[BP_DNET_MAX_MESSAGE];
} bp_dnet_assembly;

static inline void bp_dnet_assembly_reset(bp_dnet_assembly *assembly) {
    assembly->open = assembly->has_previous = false;
    assembly->previous = 0;
    assembly->size = 0;
}

static inline bp_dnet_bytes bp_dnet_assembled(const bp_dnet_assembly *assembly) {
    return (bp_dnet_bytes){assembly->bytes, assembly->size};
}

/* `fragment` starts with the fragment byte. */
bp_dnet_step bp_dnet_assemble(bp_dnet_assembly *assembly, bp_dnet_bytes fragment);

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
