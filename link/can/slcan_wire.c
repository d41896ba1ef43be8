#include "link/can/slcan_wire.h"

#include <stdio.h>
#include <string.h>

void *slcan_wire_open(size_t size, const link_methods *methods, const link_request *request,
                      const char *address, uint32_t tty_baud, failure *why) {
    const link_request plain = {
        .address = address, .medium = BP_SERIAL, .line = {tty_baud, BP_PARITY_NONE, false}};
    bus_link *bytes = link_open(&plain, why);
    if (!bytes)
        return NULL;
    slcan_wire *wire = link_allocate(size, methods, request);
    wire->bytes = bytes;
    wire->link.descriptor = link_descriptor(bytes);
    wire->link.tolerance = link_tolerance(bytes);
    wire->link.has_line = link_has_line(bytes);
    return wire;
}

static bool decode_unread(slcan_wire *wire, slcan_line *line) {
    while (wire->unread.size > 0) {
        wire->unread.size--;
        if (slcan_decode(&wire->decoder, *wire->unread.bytes++, line))
            return true;
    }
    return false;
}

link_result slcan_wire_read(slcan_wire *wire, slcan_line *line, bp_chunk *chunk, failure *why) {
    while (!decode_unread(wire, line)) {
        const link_result result = link_read(wire->bytes, &wire->unread, why);
        wire->link.descriptor = link_descriptor(wire->bytes);
        if (result != LINK_CHUNK) {
            wire->unread.size = 0;
            return result;
        }
        wire->flags |= wire->unread.flags & BP_CHUNK_GAP;
    }
    if (line->kind == SLCAN_FRAME || line->kind == SLCAN_JUNK) {
        chunk->bytes = line->bytes;
        chunk->size = line->size;
        chunk->flags =
            wire->flags | (line->kind == SLCAN_JUNK ? BP_CHUNK_WHOLE | BP_CHUNK_JUNK : 0);
        wire->flags = 0;
    }
    return LINK_CHUNK;
}

bool slcan_wire_say(slcan_wire *wire, const char *text, failure *why) {
    return link_write(wire->bytes,
                      &(bp_chunk){.bytes = (const uint8_t *)text, .size = strlen(text)}, why);
}

bool slcan_wire_send(slcan_wire *wire, const bp_chunk *frame, const char *suffix, failure *why) {
    slcan_text line;
    char text[sizeof line.text + 8];
    if (!slcan_encode(frame->bytes, frame->size, &line))
        return FAIL(why,
                    "%s: %zu bytes are no CAN frame: it has an identifier of two bytes, up to "
                    "07 FF, and at most 8 data bytes",
                    wire->link.name, frame->size);
    (void)snprintf(text, sizeof text, "%s%s\r", line.text, suffix);
    return slcan_wire_say(wire, text, why);
}
