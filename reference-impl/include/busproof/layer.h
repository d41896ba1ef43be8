/* A layer's tables of fields and rules. They give JSON, Wireshark, the suites and the
 * documentation their names. All of them are constant and live as long as the program. */
#ifndef BUSPROOF_LAYER_H
#define BUSPROOF_LAYER_H

#include <busproof/base.h>

BP_BEGIN_DECLS

/* A number's name. A table of them ends with a NULL name. */
typedef struct {
    uint32_t value;
    const char *name;
} bp_name;

/* Returns the table's first name for `value`, or NULL if it has none. `names` may be NULL. Linear
 * in the table's length. */
BP_API const char *bp_name_of(const bp_name *names, uint32_t value);

/* The type of a field. BP_BYTES and BP_STRING have their own members in a bp_value; all others
 * use its `number`. */
typedef enum {
    BP_UNSIGNED, /* up to 32 bits */
    BP_SIGNED,   /* up to 32 bits */
    BP_BOOLEAN,
    BP_BYTES,
    BP_STRING,   /* valid UTF-8 without NUL; it may hold control characters */
    BP_DURATION, /* nanoseconds; shown in seconds */
    BP_FRAME,    /* the number of an earlier frame */
} bp_field_type;

/* Flags of a field. */
enum {
    BP_FIELD_HEX = 0x01,      /* people read it in hexadecimal */
    BP_FIELD_REPEATED = 0x02, /* may occur more than once in a message; an array in JSON */
    BP_FIELD_VARIES = 0x04,   /* a model cannot predict it: a position, a serial number, a clock */
    BP_FIELD_FIXED = 0x08,    /* in a reply, it depends only on the request, model and settings */
};

/* Something that a message can have a value for. */
typedef struct {
    const char *name; /* "mipick.address" */
    const char *label;
    bp_field_type type;
    uint32_t flags;       /* BP_FIELD_* */
    const bp_name *names; /* for BP_UNSIGNED, or NULL */
} bp_field;

/* How a rule is known: the device's manual states it, a manual of a related device does, or we
 * assume it. BP_REMARK is no rule but something worth a note; it never fails. */
typedef enum { BP_STATED, BP_FAMILY, BP_ASSUMED, BP_REMARK } bp_basis;

/* How much a finding weighs, least first. */
typedef enum { BP_NOTE, BP_WARNING, BP_ERROR } bp_severity;

/* One thing that traffic must obey, and where that is written. */
typedef struct {
    const char *id; /* "mipick.command-overlap" */
    bp_basis basis;
    bp_side binds; /* BP_UNKNOWN_SIDE: whoever sends, or the line itself */
    const char *sentence;
    const char *source; /* maker, title and section */
    bool suite_only;    /* no monitor judges it; only a conformance case can */
} bp_rule;

enum { BP_MAX_RULES = 128 };

/* One level of a protocol: a bus, or the messages of a device that the bus carries. */
typedef struct {
    const char *name; /* the prefix of its fields, and Wireshark's filter name */
    const char *title;
    const bp_field *fields;
    size_t field_count;
    const bp_rule *rules;
    size_t rule_count;                /* at most BP_MAX_RULES */
    const bp_field *request_field;    /* a reply's link to its request, or NULL */
    const bp_field *reply_time_field; /* or NULL */
} bp_layer;

/* Returns the severity of breaking `rule`: an error if it is stated, a note if it is a remark, and
 * otherwise a warning. A single finding may have a lower one. Constant time. */
BP_API bp_severity bp_rule_severity(const bp_rule *rule);

/* Returns the constant string "note", "warning" or "error". `severity` must be one of the enum's
 * values. Constant time. */
BP_API const char *bp_severity_name(bp_severity severity);

/* Returns the constant string "stated", "family", "assumed" or "remark". `basis` must be one of
 * the enum's values. Constant time. */
BP_API const char *bp_basis_name(bp_basis basis);

/* Returns the constant string "either", "controller" or "device". `side` must be one of the enum's
 * values. Constant time. */
BP_API const char *bp_side_name(bp_side side);

/* The layer of bytes that belong to no frame. Its rules are remarks on the capture itself. */
BP_API extern const bp_layer bp_unframed_layer;

/* The position of each remark in the `rules` of bp_unframed_layer. */
typedef enum {
    BP_CAPTURE_LOSS,  /* bytes were lost before this point */
    BP_CAPTURE_CUT,   /* the capture starts or ends inside a message */
    BP_CAPTURE_LIMIT, /* one of the analyzer's own limits was passed */
} bp_capture_remark;

BP_END_DECLS

#endif
