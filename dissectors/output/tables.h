/* The library's layers, fields and rules as Wireshark's protocols, fields and expert info. */
#ifndef DISSECTORS_OUTPUT_TABLES_H
#define DISSECTORS_OUTPUT_TABLES_H

#include "dissectors/compat.h"

#include <busproof/registry.h>

typedef struct {
    const bp_layer *layer;
    int protocol;
    int subtree;
    int summary; /* the fields that every layer has besides its own */
    int finding;
    int reply_in;
    dissector_handle_t handle; /* shows one kept message */
} layer_entry;

typedef struct {
    const bp_field *field;
    uint32_t number; /* ours, counted from 0 */
    int id;
    int subtree;
} field_entry;

typedef struct {
    expert_field id;
    ei_register_info registration;
} rule_entry;

/* The protocol `busproof`: what is said of every message alike, and our record header. */
typedef struct {
    int protocol;
    int subtree, context_subtree, finding_subtree;
    int sender, station, model, state, shows, sent_in;
    int request, retry, echo, routine, damaged;
    int severity, blames, basis, source;
} common_entry;

extern common_entry common;

/* False, after telling the user, if something else has taken one of our protocols' names. */
bool tables_register(void);

/* NULL for what is not in the registry. */
const layer_entry *entry_of_layer(const bp_layer *layer);
const field_entry *entry_of_field(const bp_field *field);
rule_entry *entry_of_rule(const bp_rule *rule);

const field_entry *entry_of_field_number(uint32_t number);

int expert_severity(bp_severity severity);

hf_register_info field_row(int *id, const char *name, const char *label, enum ftenum type);

/* Wireshark keeps pointers into the rows, so this copies them to memory that lasts. */
void register_rows(int protocol, const hf_register_info *rows, size_t count);

#endif
