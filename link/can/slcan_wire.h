/* What both ends of slcan share: lines over a link that carries bytes. */
#ifndef LINK_CAN_SLCAN_WIRE_H
#define LINK_CAN_SLCAN_WIRE_H

#include "link/can/slcan_codec.h"
#include "link/kind.h"

typedef struct {
    bus_link link;
    bus_link *bytes;
    bp_chunk unread;
    uint32_t flags; /* that the next chunk is due */
    slcan_decoder decoder;
} slcan_wire;

/* `size` bytes that start with a slcan_wire on the byte link at `address`, or NULL. */
void *slcan_wire_open(size_t size, const link_methods *methods, const link_request *request,
                      const char *address, uint32_t tty_baud, failure *why);

/* LINK_CHUNK with the next line. For a frame or junk, `chunk` is then ready to be given out. */
link_result slcan_wire_read(slcan_wire *wire, slcan_line *line, bp_chunk *chunk, failure *why);

bool slcan_wire_say(slcan_wire *wire, const char *text, failure *why);

/* Sends a frame; `suffix` follows its data. */
bool slcan_wire_send(slcan_wire *wire, const bp_chunk *frame, const char *suffix, failure *why);

#endif
