/* A program on an SX602's RS232 port. A message is sent as it is, so it brings its own ending. */
#ifndef BP_SIEBERT_CONTROLLER_SERIAL_H
#define BP_SIEBERT_CONTROLLER_SERIAL_H

#include <busproof/model.h>

extern const bp_machine bp_sx_serial_controller;

#endif
