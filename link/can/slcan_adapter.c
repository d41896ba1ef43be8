/* pty:PATH on CAN: we play a serial CAN adapter, with our node on the bus behind it. */
#include "link/can/slcan_wire.h"

#include <stdio.h>

enum { TIMESTAMP_PERIOD = 60000 };

/* It starts open, for clients that only write frames. */
typedef enum { OPEN, LISTENING, CLOSED } channel_state;

typedef struct {
    slcan_wire wire;
    channel_state state;
    bool has_timestamps;
    uint32_t baud;
    uint32_t told_baud;
} adapter;

/* A pty has no bit rate to get wrong, so traffic goes on; a real bus would stay silent. */
static const char *set_rate(adapter *self, uint32_t baud) {
    if (baud != 0 && self->baud != 0 && baud != self->baud && baud != self->told_baud) {
        self->told_baud = baud;
        log_message(
            "%s: the client sets %u bit/s but the bus runs at %u; a real one would not work",
            self->wire.link.name, baud, self->baud);
    }
    return baud != 0 ? "\r" : "\a";
}

static const char *obey(adapter *self, const slcan_line *command) {
    const uint8_t argument = command->size == 2 ? command->bytes[1] : 0;
    switch (command->bytes[0]) {
    case 'O':
    case 'L':
    case 'C':
        self->state = command->bytes[0] == 'O'   ? OPEN
                      : command->bytes[0] == 'L' ? LISTENING
                                                 : CLOSED;
        return "\r";
    case 'S':
        return set_rate(self, slcan_rate_of(argument));
    case 'Z':
        self->has_timestamps = argument == '1';
        return "\r";
    case 'V':
        return "V0101\r";
    case 'v':
        return "v0101\r";
    case 'N':
        return "NBP01\r";
    case 'F':
        return "F00\r";
    case 'A':
    case 'P':
        return "\a";
    default:
        return "\r";
    }
}

static const char *reply_to(adapter *self, const slcan_line *line) {
    if (line->kind == SLCAN_WORD)
        return obey(self, line);
    if (line->kind != SLCAN_FRAME || self->state != OPEN)
        return line->kind == SLCAN_DONE ? "\r" : "\a";
    return line->bytes[0] == BP_CAN_OTHER >> 8 && (line->bytes[2] & 0x80) ? "Z\r" : "z\r";
}

static link_result adapter_read(bus_link *link, bp_chunk *chunk, failure *why) {
    adapter *self = (adapter *)link;
    slcan_line line;
    link_result result;
    while ((result = slcan_wire_read(&self->wire, &line, chunk, why)) == LINK_CHUNK) {
        if (line.kind != SLCAN_REFUSAL && !slcan_wire_say(&self->wire, reply_to(self, &line), why))
            return LINK_FAILED;
        if (line.kind == SLCAN_JUNK || (line.kind == SLCAN_FRAME && self->state == OPEN))
            break;
    }
    return result;
}

static bool adapter_write(bus_link *link, const bp_chunk *chunk, failure *why) {
    adapter *self = (adapter *)link;
    char timestamp[8] = "";
    if (self->has_timestamps)
        (void)snprintf(timestamp, sizeof timestamp, "%04X",
                       (uint16_t)(chunk->time / BP_MILLISECOND % TIMESTAMP_PERIOD));
    return self->state == CLOSED || slcan_wire_send(&self->wire, chunk, timestamp, why);
}

static void adapter_close(bus_link *link) { link_close(((slcan_wire *)link)->bytes); }

bus_link *slcan_adapter_open(const char *target, const link_request *request, failure *why) {
    static const link_methods methods = {
        .read = adapter_read, .write = adapter_write, .close = adapter_close};
    (void)target;
    adapter *self = slcan_wire_open(sizeof *self, &methods, request, request->address, 0, why);
    if (!self)
        return NULL;
    self->baud = request->line.baud;
    return &self->wire.link;
}
