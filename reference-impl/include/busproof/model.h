/* Device models and their controllers: state machines that take bytes and a time. */
#ifndef BUSPROOF_MODEL_H
#define BUSPROOF_MODEL_H

#include <busproof/protocol.h>

BP_BEGIN_DECLS

/* Where a machine's output goes. The callbacks must not call the machine. */
typedef struct {
    /* One whole frame a call, to be sent now. */
    void (*transmit)(void *context, const bp_chunk *frame);
    /* Controllers only: one message from the device, without framing and check. */
    void (*deliver)(void *context, const uint8_t *message, size_t size);
    void *context;
} bp_outlet;

typedef enum {
    BP_STARTING, /* bringing the bus up; takes no message yet */
    BP_SENDING,  /* still holds the last message; takes no other */
    BP_WAITING,  /* has sent it and awaits the answer; takes another, and sends it when it may */
    BP_IDLE,     /* the last message is done */
    BP_REJECTED, /* idle, but the last message was refused or a due answer never came */
    BP_BROKEN,   /* gave up: the device does not start, or another master owns the line */
} bp_progress;

/* A device or a controller. Give it `size` bytes aligned for any type; they need not be zeroed.
 * Times never step backwards. A machine is fed BP_CHUNK_START when a connection opens, and
 * BP_CHUNK_END when it closes; on a bus it gets one START after `init`. */
typedef struct {
    size_t size;
    /* `settings` must have passed bp_model_complete. */
    void (*init)(void *state, const bp_model *model, const bp_settings *settings, bp_time now);
    void (*feed)(void *state, const bp_chunk *chunk, const bp_outlet *outlet);
    /* When to feed it an empty chunk, or BP_NEVER. After that feed it is later than before. */
    bp_time (*deadline)(const void *state);

    /* Devices only: what hands and eyes do. `command` is one line, such as "press 4 confirm".
     * Every device knows "look [SUBJECT] PROPERTY", which answers one value, and
     * "show [colour]", which answers a picture of several lines. False with the reason in
     * `answer` if the command is wrong. */
    bool (*control)(void *state, bp_time now, const char *command, bp_text *answer,
                    const bp_outlet *outlet);

    /* Controllers only. `submit` takes one message, without framing and check, and copies it;
     * false if it is malformed or the controller takes none now. `progress` adds the reason to
     * `why`, which may be NULL, for BP_REJECTED and BP_BROKEN. */
    bool (*submit)(void *state, bp_time now, const uint8_t *message, size_t size,
                   const bp_outlet *outlet);
    bp_progress (*progress)(const void *state, bp_text *why);

    /* Whether it has left the line to another master for good, so that nothing more may be sent
     * there. `why` may be NULL, and so may this. */
    bool (*yields)(const void *state, bp_text *why);
} bp_machine;

/* A level at which to talk to a device: its own messages, or those of the bus beneath. */
typedef struct {
    const char *name;
    const bp_machine *controller;
} bp_channel;

/* Turns a message as people write it into bytes for `submit`. False with the reason in `why`. */
typedef bool bp_message_parser(const bp_model *model, const char *text, uint8_t *bytes,
                               size_t capacity, size_t *size, bp_text *why);

struct bp_model {
    const char *name;
    const char *title;
    const bp_protocol *protocol;                  /* unless the setting `protocol` names another */
    const bp_protocol *second_port;               /* or NULL */
    bp_line (*line)(const bp_settings *settings); /* NULL: the protocol's usual line */

    const bp_option *options[4]; /* tables; the first to have a key counts */
    /* Checks what the tables cannot, such as the syntax of a list. With true, what it adds to
     * `why` is a note for the user. May be NULL. */
    bool (*check)(const bp_model *model, const bp_settings *settings, bp_text *why);

    const bp_machine *device;
    const char *control_help;    /* its control commands, one a line */
    const bp_channel *channels;  /* the usual one first; ends with a NULL name */
    bp_message_parser *parse;    /* NULL: hexadecimal */
    const char *const *workload; /* a plain program's messages for the defaults; ends with NULL */

    const struct bp_profile *profile; /* its part on a cyclic bus, or NULL */
    const struct bp_screen *screen;   /* its display as `render` draws it, or NULL */
    const void *variant;              /* private to the model's folder */
};

/* Checks `settings` against the model's options and adds the defaults. False with the reason. */
BP_API bool bp_model_complete(const bp_model *model, bp_settings *settings, bp_text *why);

/* The option with this key, or NULL. */
BP_API const bp_option *bp_model_option(const bp_model *model, const char *key);

BP_API const bp_protocol *bp_model_protocol(const bp_model *model, const bp_settings *settings);
BP_API bp_line bp_model_line(const bp_model *model, const bp_settings *settings);

/* The model's own parser, or the hexadecimal one. */
BP_API bp_message_parser bp_model_parse;

BP_END_DECLS

#endif
