/* A master: one request at a time, never repeated by itself. */
#ifndef BP_SIKONETZ_CONTROLLER_MASTER_H
#define BP_SIKONETZ_CONTROLLER_MASTER_H

#include <busproof/model.h>

extern const bp_machine bp_siko_controller;
extern const bp_channel bp_siko_channels[];

/* Hexadecimal bytes of a telegram without its check. */
bp_message_parser bp_siko_parse;

#endif
