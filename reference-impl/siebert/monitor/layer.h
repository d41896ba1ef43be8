/* The fields and rules of both layers: the `$` language, and the handshake that carries it. */
#ifndef BP_SIEBERT_MONITOR_LAYER_H
#define BP_SIEBERT_MONITOR_LAYER_H

#include <busproof/layer.h>

extern const bp_layer bp_siebert_layer;
extern const bp_layer bp_siebert_handshake_layer;

typedef enum {
    SX_FIELD_TEXT,
    SX_FIELD_UNFINISHED,
    SX_FIELD_LITERAL,
    SX_FIELD_COMMAND,
    SX_FIELD_MEANING,
    SX_FIELD_ARGUMENT,
    SX_FIELD_FAULT,
    SX_FIELD_FAULT_OFFSET,
    SX_FIELD_SEGMENT,
    SX_FIELD_DIALECT,
    SX_FIELD_DISPLAY,
    SX_FIELD_KNOWN,
    SX_FIELD_SIZE_KNOWN,
    SX_FIELD_PAGES,
    SX_FIELD_MESSAGE,
    SX_FIELD_FLASHING,
    SX_FIELD_DIMMED,
    SX_FIELD_BLANKED,
    SX_FIELD_QUICK_CALL,
    SX_FIELD_TEST,
    SX_FIELD_REPLY,
    SX_FIELD_REQUEST,
    SX_FIELD_REPLY_TIME,
} sx_field;

/* The rules that only cases can judge follow these, and need no names. */
typedef enum {
    SX_RULE_FAULTY_COMMAND,
    SX_RULE_COMMAND_FORM,
    SX_RULE_FORBIDDEN_FONT,
    SX_RULE_IMPOSSIBLE_DATE,
    SX_RULE_TOO_LONG,
    SX_RULE_LONGER_THAN_STORED,
    SX_RULE_TOO_MANY_PLACEHOLDERS,
    SX_RULE_MARQUEE_TOO_LONG,
    SX_RULE_ENCODING,
    SX_RULE_RESERVED_CHARACTER,
    SX_RULE_NO_ENDING,
    SX_RULE_MISSING_TEXT,
    SX_RULE_DIGIT_AFTER_BAR,
    SX_RULE_REPLY_DIGITS,
} sx_rule;

typedef enum {
    SX_HANDSHAKE_TX,
    SX_HANDSHAKE_RX,
    SX_HANDSHAKE_DATA,
    SX_HANDSHAKE_PADDING,
    SX_HANDSHAKE_REQUEST,
    SX_HANDSHAKE_REPLY_TIME,
} sx_handshake_field;

typedef enum {
    SX_RULE_EARLY_TOGGLE,
    SX_RULE_EARLY_DATA,
    SX_RULE_PADDING,
    SX_RULE_TX_RESERVED,
    SX_RULE_TX_START,
    SX_RULE_RX_RESERVED,
    SX_RULE_RX_START,
    SX_RULE_RX_UNPROMPTED,
    SX_RULE_ACKNOWLEDGE_TIME,
} sx_handshake_rule;

static inline const bp_field *bp_sx_field(sx_field id) { return &bp_siebert_layer.fields[id]; }

static inline const bp_rule *bp_sx_rule(sx_rule id) { return &bp_siebert_layer.rules[id]; }

static inline const bp_field *bp_sx_handshake_field(sx_handshake_field id) {
    return &bp_siebert_handshake_layer.fields[id];
}

static inline const bp_rule *bp_sx_handshake_rule(sx_handshake_rule id) {
    return &bp_siebert_handshake_layer.rules[id];
}

#endif
