/* What a monitor puts out: messages with typed fields and findings, handed to a sink. */
#ifndef BUSPROOF_MESSAGE_H
#define BUSPROOF_MESSAGE_H

#include <busproof/layer.h>
#include <busproof/text.h>

BP_BEGIN_DECLS

/* The room in one message, and the address that stands for none. */
enum {
    BP_MAX_VALUES = 4352,
    BP_MAX_FINDINGS = 16,
    BP_FINDING_BYTES = 256,
    BP_SUMMARY_BYTES = 1024,
    BP_SHOWS_BYTES = 512,
    BP_ARENA_BYTES = 32768,
    BP_NO_STATION = -1,
};

/* One field in one message. Its span lies inside the message's bytes; a derived value has
 * length 0. */
typedef struct {
    const bp_field *field;
    union {
        int64_t number;
        const uint8_t *bytes; /* BP_BYTES */
        const char *string;   /* BP_STRING, NUL-terminated */
    };
    uint16_t size; /* of `bytes` or `string` */
    uint16_t offset;
    uint16_t length;
    uint8_t depth; /* a value belongs under the last one of lesser depth */
    bool empty;    /* no value: says that a repeated field has no elements here */
} bp_value;

/* A rule that the traffic broke, or a remark on it. `text` says how, in UTF-8. */
typedef struct {
    const bp_rule *rule;
    bp_severity severity;
    bp_side blames;
    int32_t station; /* may differ from the message's: a time-out shows at the next message */
    int32_t gateway; /* as in a message */
    char text[BP_FINDING_BYTES];
} bp_finding;

/* Flags of a message. */
enum {
    BP_MESSAGE_WIRE = 0x01,    /* lowest layer: these messages' bytes add up to the input */
    BP_MESSAGE_REQUEST = 0x02, /* an answer is due */
    BP_MESSAGE_RETRY = 0x04,
    BP_MESSAGE_ECHO = 0x08,    /* the sender's own adapter repeated it */
    BP_MESSAGE_ROUTINE = 0x10, /* a token, an empty poll, an unchanged cycle: text may fold it */
    BP_MESSAGE_DAMAGED = 0x20,
    BP_MESSAGE_REPLY = 0x40, /* it answers a request */
};

/* What a sink asks for. Findings are always made; the rest costs time. */
enum { BP_WANT_VALUES = 0x01, BP_WANT_TEXT = 0x02, BP_WANT_ALL = 0x03 };

/* One decoded frame, or one message that frames carried. Only monitors write it. */
typedef struct {
    const bp_layer *layer;
    const char *protocol; /* the layer's name, or a variant of it such as "sikonetz-fb" */
    uint64_t frame;
    bp_chunk wire;  /* its bytes, marks, time and sender; empty if it only reports a silence */
    uint32_t flags; /* BP_MESSAGE_* */
    uint32_t wants; /* the sink's */

    int32_t station; /* the device concerned, or BP_NO_STATION */
    int32_t gateway; /* the bus station on whose own line `station` is, or BP_NO_STATION */
    int32_t source;  /* bus addresses, or BP_NO_STATION for a side that has none */
    int32_t destination;
    bp_time reply_time; /* since its request, or -1 */
    const char *model;  /* news about the station: constant strings, or NULL for no news */
    const char *state;

    bp_text summary; /* one line that says what happened; with BP_WANT_TEXT */
    bp_text shows;   /* the station's display or position, if this message changed it */

    uint64_t exercised[BP_MAX_RULES / 64]; /* bit n: the layer's rule n was put to the test */
    size_t finding_count;
    size_t value_count;
    size_t arena_used;
    uint8_t depth;
    bool overflowed; /* a value or finding did not fit; the last finding says so */

    char summary_buffer[BP_SUMMARY_BYTES];
    char shows_buffer[BP_SHOWS_BYTES];
    bp_finding findings[BP_MAX_FINDINGS];
    bp_value values[BP_MAX_VALUES]; /* with BP_WANT_VALUES */
    char arena[BP_ARENA_BYTES];
} bp_message;

/* Your function that takes each message, with the sink's `context`. A monitor calls it from inside
 * `monitor_feed`. The message and its bytes and texts are valid only during the call; its layer,
 * fields and rules are constant. It must not feed that monitor, nor another with the same sink. */
typedef void bp_receiver(void *context, const bp_message *message);

/* Where monitors build and deliver messages: about 140 KiB, and any number of monitors in one
 * thread may share one. A message's number is `frame`. Set it before each chunk, or set
 * `counts_frames` to have the wire's messages numbered from 1. */
typedef struct {
    bp_receiver *receive;
    void *context;
    uint32_t wants;
    bool counts_frames;
    uint64_t frame;
    bp_message message;
} bp_sink;

/* Prepares `sink`, which need not be zeroed. `wants` is 0 or BP_WANT_* flags. It keeps `receive`
 * and `context`; `context` may be NULL. `frame` starts at 0 and `counts_frames` as false. There is
 * nothing to free. Constant time. */
BP_API void bp_sink_init(bp_sink *sink, uint32_t wants, bp_receiver *receive, void *context);

/* Returns the first value of the field with this full name, such as "mipick.address". It lives as
 * long as the message. Returns NULL if there is none, or only an `empty` one, or if the sink lacks
 * BP_WANT_VALUES. Linear in the number of values. */
BP_API const bp_value *bp_message_value(const bp_message *message, const char *field_name);

BP_END_DECLS

#endif
