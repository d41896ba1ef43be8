/* The protocol `siebert`: telegrams on the SX602's RS232 port. */
#ifndef BP_SIEBERT_PROTOCOL_H
#define BP_SIEBERT_PROTOCOL_H

#include <busproof/protocol.h>

extern const bp_protocol bp_siebert_protocol;

/* The port's fixed line, as a bp_model's `line`. */
bp_line bp_sx_serial_line(const bp_settings *settings);

#endif
