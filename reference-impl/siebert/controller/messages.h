/* Telegrams as people write them, and those of a plain program. */
#ifndef BP_SIEBERT_CONTROLLER_MESSAGES_H
#define BP_SIEBERT_CONTROLLER_MESSAGES_H

#include <busproof/model.h>

/* A model's `parse`. Takes a telegram in UTF-8, and adds the ending unless it has one. */
bp_message_parser bp_sx_parse_message;

extern const char *const bp_sx402_workload[];
extern const char *const bp_sx602_workload[];

#endif
