#include "sikonetz/common/port.h"

#include "sikonetz/common/products.h"

#include <string.h>

void bp_siko_port_init(bp_siko_port *port, const bp_model *model, const bp_settings *settings) {
    const bp_line line = bp_model_line(model, settings);
    const bool is_fb = bp_siko_is_set_to_fb(settings);
    *port =
        (bp_siko_port){.framing = is_fb ? BP_SIKONETZ_XOR : bp_siko_product_of(model)->framing,
                       .ninth_bit = line.parity == BP_PARITY_NINTH,
                       .timeout = bp_siko_long_pause(line.baud) + settings->slack,
                       .reply_delay = bp_settings_number(settings, "reply-delay") * BP_MILLISECOND,
                       .reply_due = BP_NEVER};
}

static void drop(bp_siko_port *port, size_t count) {
    port->size -= count;
    memmove(port->held, port->held + count, port->size);
    port->restart = port->restart > count ? port->restart - count : 0;
}

static bool is_whole(const bp_siko_port *port, size_t start) {
    return start < port->size &&
           port->size - start == bp_siko_size(port->framing, port->held[start]);
}

static bool is_intact(const bp_siko_port *port, size_t start) {
    return is_whole(port, start) &&
           bp_siko_checksum_holds(port->framing, port->held + start, port->size - start);
}

/* SIKO, MX08/2 Handbuch, A.2.1: on the bus the ninth bit marks the start of a telegram; A.3 and
 * A.4: on the host port a pause does. */
static void append(bp_siko_port *port, const bp_chunk *chunk, size_t index) {
    const bp_time pause = chunk->time - port->last_byte;
    if (pause > port->timeout)
        drop(port, port->size);
    if (pause > SIKO_PAUSE || (chunk->marks && (chunk->marks[index] & BP_MARK_NINTH)))
        port->restart = port->size;
    port->last_byte = chunk->time;
    port->held[port->size++] = chunk->bytes[index];
    if (bp_siko_starts_with_zeros(port->framing, port->held, port->size))
        drop(port, 1);
}

/* Hosts and adapters put short pauses inside telegrams too, so such a pause only counts once the
 * check has spoken for it. */
static void resynchronise(bp_siko_port *port, bool at_chunk_end) {
    if (port->restart == 0 || is_intact(port, 0))
        return;
    if (is_whole(port, 0) || (at_chunk_end && is_intact(port, port->restart)))
        drop(port, port->restart);
    if (port->size > bp_siko_size(port->framing, port->held[0]))
        drop(port, port->size);
}

bool bp_siko_port_receive(bp_siko_port *port, const bp_chunk *chunk, size_t index,
                          bp_sikonetz_telegram *telegram, bool *intact) {
    append(port, chunk, index);
    resynchronise(port, index + 1 == chunk->size);
    if (!is_whole(port, 0))
        return false;
    *intact =
        bp_sikonetz_decode(port->framing, port->held, port->size, telegram) == BP_SIKONETZ_INTACT;
    drop(port, port->size);
    return true;
}

/* Handbuch, A.2.4: the ninth bit is 1 in the first word, and only there. */
void bp_siko_port_send(bp_siko_port *port, bp_time now, bp_side from,
                       const bp_sikonetz_telegram *telegram, const bp_outlet *outlet) {
    static const uint8_t address_word[BP_SIKONETZ_LONGEST] = {BP_MARK_NINTH};
    uint8_t bytes[BP_SIKONETZ_LONGEST];
    const bp_chunk frame = {.time = now,
                            .bytes = bytes,
                            .marks = port->ninth_bit ? address_word : NULL,
                            .size =
                                bp_sikonetz_encode(port->framing, telegram, bytes, sizeof bytes),
                            .from = from,
                            .flags = port->ninth_bit ? BP_CHUNK_NINTH : 0U};
    drop(port, port->size);
    outlet->transmit(outlet->context, &frame);
}

static void forget(bp_siko_port *port) {
    drop(port, port->size);
    port->reply_due = BP_NEVER;
}

/* Assumed: a telegram with the reserved bit set gets no reply, and a new telegram cancels a reply
 * that is not yet sent. */
void bp_siko_port_serve(bp_siko_port *port, const bp_chunk *chunk, bp_siko_responder *respond,
                        void *device, const bp_outlet *outlet) {
    if (chunk->flags & (BP_CHUNK_START | BP_CHUNK_GAP))
        forget(port);
    if (port->reply_due <= chunk->time) {
        port->reply_due = BP_NEVER;
        bp_siko_port_send(port, chunk->time, BP_DEVICE, &port->reply, outlet);
    }
    bp_sikonetz_telegram request;
    bool intact;
    for (size_t i = 0; i < chunk->size; i++)
        if (bp_siko_port_receive(port, chunk, i, &request, &intact))
            port->reply_due = !request.reserved && respond(device, &request, intact, &port->reply)
                                  ? chunk->time + port->reply_delay
                                  : BP_NEVER;
    if (chunk->flags & BP_CHUNK_END)
        forget(port);
}

bp_time bp_siko_port_deadline(const void *state) {
    return ((const bp_siko_port *)state)->reply_due;
}
