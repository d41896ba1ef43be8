/* Device models and their controllers: state machines that take bytes and a time. */
#ifndef BUSPROOF_MODEL_H
#define BUSPROOF_MODEL_H

#include <busproof/protocol.h>

BP_BEGIN_DECLS

/* Where a machine's output goes: your functions, which it calls from inside `feed`, `control` and
 * `submit`. They must not call the machine. What they get is valid only during the call. */
typedef struct {
    /* Takes one whole frame a call, to be sent now, on the frame's `port`. On a nine-bit line its
     * `marks` say which bytes have the ninth bit set. */
    void (*transmit)(void *context, const bp_chunk *frame);
    /* Controllers only: takes one message from the device, without framing and check. May be
     * NULL. */
    void (*deliver)(void *context, const uint8_t *message, size_t size);
    void *context; /* passed to both */
} bp_outlet;

/* How far a controller has come with the last message that it was given. */
typedef enum {
    BP_STARTING, /* bringing the bus up; takes no message yet */
    BP_SENDING,  /* still holds the last message; takes no other */
    BP_WAITING,  /* has sent it and awaits the answer; takes another, and sends it when it may */
    BP_IDLE,     /* the last message is done */
    BP_REJECTED, /* idle, but the last message was refused or a due answer never came */
    BP_BROKEN,   /* gave up: the device does not start, or another master owns the line */
} bp_progress;

/* A device or a controller. Its calls share one block of state, which the caller owns. Times never
 * step backwards. A machine is fed BP_CHUNK_START when a connection opens, and BP_CHUNK_END when
 * it closes; on a bus it gets one START after `init`. */
typedef struct {
    size_t size; /* of the state, in bytes */

    /* Switches the machine on, or off and on, at the time `now`. `state` is `size` bytes aligned
     * for any type. They need not be zeroed, and must not be moved or copied afterwards. `model`
     * is the one that this machine belongs to, and `settings` must have passed bp_model_complete
     * for it. It keeps `model` and what `settings` points to. It sends nothing, and there is
     * nothing to free. At most linear in `size` and in the length of the settings. */
    void (*init)(void *state, const bp_model *model, const bp_settings *settings, bp_time now);

    /* Takes what has arrived, or an empty chunk, and does all that is due at the chunk's time. Any
     * bytes are safe. A reply may leave through `outlet` at once, or wait for the deadline. Linear
     * in the chunk's size; a model that moves also works off the time since the last call, in a
     * bounded number of steps. */
    void (*feed)(void *state, const bp_chunk *chunk, const bp_outlet *outlet);

    /* Returns when to feed it an empty chunk, or BP_NEVER. After that feed it is later than
     * before. Ask again after each `feed`, `control` and `submit`. Its cost does not grow with the
     * traffic. */
    bp_time (*deadline)(const void *state);

    /* Devices only, else NULL: what hands and eyes do. `command` is one line, such as
     * "press 4 confirm"; the model's `control_help` lists them. Every device knows
     * "look [SUBJECT] PROPERTY", which adds one value to `answer`, and "show [colour]", which adds
     * a picture of several lines. Returns false, with the reason in `answer`, if the command is
     * wrong. Linear in the command and the answer, after the work of an empty `feed`. */
    bool (*control)(void *state, bp_time now, const char *command, bp_text *answer,
                    const bp_outlet *outlet);

    /* Controllers only, else NULL: copies one message, without framing and check, and sends it as
     * soon as it may. Returns false if it is malformed or the controller takes none now; see
     * bp_progress. Linear in `size`. */
    bool (*submit)(void *state, bp_time now, const uint8_t *message, size_t size,
                   const bp_outlet *outlet);

    /* Controllers only, else NULL: returns how far it has come. For BP_REJECTED and BP_BROKEN it
     * adds the reason to `why`, which may be NULL. Constant time. */
    bp_progress (*progress)(const void *state, bp_text *why);

    /* Returns whether it has left the line to another master for good, so that nothing more may
     * be sent there, and then adds the reason to `why`, which may be NULL. Constant time. NULL in
     * a machine that never does. */
    bool (*yields)(const void *state, bp_text *why);
} bp_machine;

/* A level at which to talk to a device: its own messages, or those of the bus beneath. */
typedef struct {
    const char *name;
    const bp_machine *controller;
} bp_channel;

/* Turns a message as people write it into at most `capacity` bytes for `submit`, and sets `*size`
 * to their number. Returns false, with the reason in `why`, if the text is wrong or too long;
 * `bytes` and `*size` then mean nothing. Linear in the text. */
typedef bool bp_message_parser(const bp_model *model, const char *text, uint8_t *bytes,
                               size_t capacity, size_t *size, bp_text *why);

/* A kind of device. The library's own are constant and live as long as the program. Each comes in
 * two forms, from functions in its protocol's header:
 *
 * - bp_model_NAME() is the whole model, which the registry also gives: device, controllers and
 *   monitor.
 * - bp_device_NAME() is the device alone, so that firmware links nothing else. It has the same
 *   name and options, runs the same code and answers with the same bytes. Its `protocol`,
 *   `second_port`, `channels`, `parse`, `workload` and `screen` are NULL, so do not name it to a
 *   monitor. Settings and commands that need another model are refused with a reason.
 *
 * The functions below take either form. */
struct bp_model {
    const char *name;
    const char *title;
    const bp_protocol *protocol;    /* unless the setting `protocol` names another */
    const bp_protocol *second_port; /* or NULL */

    /* Returns the line that complete settings ask for. Call it through bp_model_line. NULL: the
     * usual line of `protocol`, so a model with the setting `protocol` needs this function. */
    bp_line (*line)(const bp_settings *settings);

    const bp_option *options[4]; /* tables; the first to have a key counts */

    /* Checks what the tables cannot, such as the syntax of a list. bp_model_complete calls it last.
     * Returns false with the reason in `why`. With true, what it adds to `why` is a note for the
     * user. May be NULL. */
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

/* Checks `settings` against the model's options, and adds the default of each key that is not set.
 * Returns false, with the reason added to `why`, for an unknown key, a wrong value or a full set;
 * some defaults may have been added by then. With true, `why` may get a note for the user. Its
 * cost grows with the square of the number of options, so call it once, before `init`. */
BP_API bool bp_model_complete(const bp_model *model, bp_settings *settings, bp_text *why);

/* Returns the model's option with this key, which lives as long as the model, or NULL if it has
 * none. At most quadratic in the number of options. */
BP_API const bp_option *bp_model_option(const bp_model *model, const char *key);

/* Returns the protocol that the setting `protocol` names, or else the model's own, which is NULL
 * for a device alone. Linear in the number of settings. It links the registry, and with that the
 * whole library: firmware should not call it. */
BP_API const bp_protocol *bp_model_protocol(const bp_model *model, const bp_settings *settings);

/* Returns how to set the port for complete `settings`. Their `baud`, unless it is 0, replaces the
 * model's rate. A model on TCP has no line, and gives zeros apart from that `baud`. Linear in the
 * number of settings. */
BP_API bp_line bp_model_line(const bp_model *model, const bp_settings *settings);

/* Calls the model's own parser. Without one, and so for every device alone, it reads hexadecimal
 * such as "04 01 33", "040133" or "0x04,0x01". bp_message_parser gives the result and the cost. */
BP_API bp_message_parser bp_model_parse;

BP_END_DECLS

#endif
