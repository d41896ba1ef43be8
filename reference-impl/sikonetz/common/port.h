/* One end of a serial line, as a device or a master has it. */
#ifndef BP_SIKONETZ_COMMON_PORT_H
#define BP_SIKONETZ_COMMON_PORT_H

#include "sikonetz/codec/telegram.h"

#include <busproof/model.h>

typedef struct {
    bp_sikonetz_framing framing;
    bool ninth_bit;
    bp_time timeout; /* for the rest of a telegram */
    bp_time last_byte;
    uint8_t held[BP_SIKONETZ_LONGEST];
    size_t size;
    size_t restart; /* where a pause or a ninth bit suggests a new telegram, or 0 */

    bp_time reply_delay;
    bp_time reply_due;
    bp_sikonetz_telegram reply;
} bp_siko_port;

void bp_siko_port_init(bp_siko_port *port, const bp_model *model, const bp_settings *settings);

/* Takes byte `index` of the chunk. True if it ends a telegram, which may not be `intact`. */
bool bp_siko_port_receive(bp_siko_port *port, const bp_chunk *chunk, size_t index,
                          bp_sikonetz_telegram *telegram, bool *intact);

/* The line is half duplex: sending drops what has been received. */
void bp_siko_port_send(bp_siko_port *port, bp_time now, bp_side from,
                       const bp_sikonetz_telegram *telegram, const bp_outlet *outlet);

/* A device's answer to a telegram. False for silence. */
typedef bool bp_siko_responder(void *device, const bp_sikonetz_telegram *request, bool intact,
                               bp_sikonetz_telegram *reply);

/* Answers the chunk's telegrams after the reply delay. A new telegram cancels a waiting reply. */
void bp_siko_port_serve(bp_siko_port *port, const bp_chunk *chunk, bp_siko_responder *respond,
                        void *device, const bp_outlet *outlet);

/* The deadline of a device whose state starts with its port. */
bp_time bp_siko_port_deadline(const void *state);

#endif
