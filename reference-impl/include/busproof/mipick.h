/* microSYST's mipick pick-by-light system: its models, its protocol and its codec, by name, so that
 * a program links only what it uses. Section numbers are those of microSYST, mipick General System
 * Description 1.30.
 *
 * Sizes are rounded, and for a Cortex-M0; `./dev cortex-m` measures flash and RAM. */
#ifndef BUSPROOF_MIPICK_H
#define BUSPROOF_MIPICK_H

#include <busproof/model.h>

BP_BEGIN_DECLS

/* ---- Models and protocol ----
 * Each returns a constant that lasts as long as the program. None fails, and each takes constant
 * time: the cost is what it links. */

/* The unit for Ethernet with its controller and monitor: bp_model_named("mipick-tcp"). Links
 * nothing of any other protocol. */
BP_API const bp_model *bp_model_mipick_tcp(void);

/* The unit for PROFIBUS DP with its master and monitor: bp_model_named("mipick-dp"). The bus's
 * monitor looks its stations up in the registry, so this links every model. */
BP_API const bp_model *bp_model_mipick_dp(void);

/* The unit for Ethernet alone, for firmware. It takes the settings of the full model and sends the
 * same bytes, but has no protocol, channels or workload, and links no monitor or controller. Its
 * state takes 14 KB, most of it a queue for the confirmations of three broadcasts. */
BP_API const bp_model *bp_device_mipick_tcp(void);

/* The unit for PROFIBUS DP alone, in the same way, with the DP slave around it. bp_model_line gives
 * its serial line. Its state takes the same 14 KB, and the slave's buffers. */
BP_API const bp_model *bp_device_mipick_dp(void);

/* The monitor for TCP: bp_protocol_named("mipick"). Links no model. Its state takes 6 KB for each
 * connection. */
BP_API const bp_protocol *bp_protocol_mipick(void);

/* ---- Messages ---- */

/* The bounds of a message (5.2 and 7.1). */
enum {
    BP_MIPICK_ADDRESSES = 128, /* displays have the addresses below this */
    BP_MIPICK_EVERYONE = 0xFF, /* the address of a broadcast, and of the unit itself */
    BP_MIPICK_HEADER = 2,      /* the bytes of address and length */
    BP_MIPICK_MAX_DATA = 20,
    BP_MIPICK_MAX_MESSAGE = BP_MIPICK_HEADER + BP_MIPICK_MAX_DATA,
};

/* The first data byte. A confirmation repeats that of its command (7.2.1). Displays of other models
 * have further codes. */
typedef enum {
    BP_MIPICK_EVENT = 0x00,        /* from a display: a status byte and parameters follow (7.2.2) */
    BP_MIPICK_SHOW_ADDRESS = 0x01, /* 7.3.1 */
    BP_MIPICK_CLEAR = 0x02,        /* 7.3.2 */
    BP_MIPICK_DEVICE_TYPE = 0x03,  /* confirmed with the model's control command (7.3.3) */
    BP_MIPICK_LAMP_TEST = 0x04,    /* 01 follows to start it, 00 to stop it (7.3.4) */
    BP_MIPICK_CONTENT = 0x05,      /* confirmed with ASCII digits or a binary value (7.3.5) */
    BP_MIPICK_VERSION = 0x06,      /* confirmed with twelve characters (7.3.6) */
    BP_MIPICK_R324 = 0x33,         /* two ASCII digits and two more bytes follow (5.2.1) */
    BP_MIPICK_R225 = 0x49,         /* two ASCII digits and three option bytes follow (7.4) */

    /* With BP_MIPICK_EVERYONE, these ask the unit which addresses have a display (7.2.3). It
     * replies with LOW or HIGH and eight bytes, in which bit n of byte k stands for address 8k+n,
     * counted from 0 or from 64. */
    BP_MIPICK_ALL_MEMBERS = 0xC0,
    BP_MIPICK_LOW_MEMBERS = 0xC1,
    BP_MIPICK_HIGH_MEMBERS = 0xC2,
} bp_mipick_code;

/* The bits of an R225's control command (7.4). Those without a name are reserved, and 0. */
enum {
    /* Each digit: data[1] and data[2]. */
    BP_MIPICK_R225_POINT = 0x80,

    /* Options 1: data[3]. */
    BP_MIPICK_R225_LED_OFF = 0x01,
    BP_MIPICK_R225_LED_SLOW = 0x02,
    BP_MIPICK_R225_LED_FAST = 0x04,
    BP_MIPICK_R225_DIGITS_SLOW = 0x10,
    BP_MIPICK_R225_DIGITS_FAST = 0x20,
    BP_MIPICK_R225_BRIGHTNESS_SHIFT = 6, /* of two bits: 0 is bright, 3 is dark */

    /* Options 2: data[4]. ZERO is the button marked with a slashed O. */
    BP_MIPICK_R225_LED_OFF_ON_CONFIRM = 0x01,
    BP_MIPICK_R225_DIGITS_OFF_ON_CONFIRM = 0x02,
    BP_MIPICK_R225_LED_OFF_ON_ZERO = 0x04,
    BP_MIPICK_R225_DIGITS_OFF_ON_ZERO = 0x08,
    BP_MIPICK_R225_LED_OFF_ON_INV = 0x10,
    BP_MIPICK_R225_DIGITS_OFF_ON_INV = 0x20,
    BP_MIPICK_R225_LEADING_ZEROS = 0x40,

    /* Options 3: data[5]. */
    BP_MIPICK_R225_KEYS_LOCKED = 0x01,  /* + and - do nothing */
    BP_MIPICK_R225_COUNTS_TO_99 = 0x02, /* without it, + stops at the digits that were sent */
};

/* The status of an R225's event: data[1] (7.4). With any button, data[2] is the value that it
 * shows, 0 to 99. HELD means for 2 s or more. */
enum {
    BP_MIPICK_R225_CONFIRM_PRESSED = 0x01,
    BP_MIPICK_R225_CONFIRM_HELD = 0x02,
    BP_MIPICK_R225_ZERO_PRESSED = 0x04,
    BP_MIPICK_R225_ZERO_HELD = 0x08,
    BP_MIPICK_R225_INV_PRESSED = 0x10,
    BP_MIPICK_R225_INV_HELD = 0x20,
    BP_MIPICK_R225_LED_FAULT = 0x40,
    BP_MIPICK_R225_DISPLAY_FAULT = 0x80,
};

/* A command or a status message (5.2). It is the same on TCP and inside PROFIBUS's areas. */
typedef struct {
    uint8_t address;
    uint8_t length;                   /* of the data: 1 to BP_MIPICK_MAX_DATA */
    uint8_t data[BP_MIPICK_MAX_DATA]; /* a bp_mipick_code and its parameters */
} bp_mipick_message;

/* What bp_mipick_decode found. */
typedef enum {
    BP_MIPICK_WHOLE,
    BP_MIPICK_TRUNCATED,  /* call again with more bytes */
    BP_MIPICK_BAD_LENGTH, /* no message starts here, whatever follows */
} bp_mipick_result;

/* Decodes the message at the start of `bytes`, which may be NULL if `size` is 0. A whole one takes
 * BP_MIPICK_HEADER + message->length bytes, and the next follows without a gap. Messages carry no
 * check, so any address and any code is taken. All of `message` is written, with zeros for what is
 * missing and past its length; after BAD_LENGTH that length is 0. Keeps no pointer, and reads at
 * most BP_MIPICK_MAX_MESSAGE bytes. */
BP_API bp_mipick_result bp_mipick_decode(const uint8_t *bytes, size_t size,
                                         bp_mipick_message *message);

/* Encodes `message` into `bytes`, which must not overlap it, and returns their number. Returns 0
 * and writes nothing if its length is not 1 to BP_MIPICK_MAX_DATA, or if it needs more than
 * `capacity`; BP_MIPICK_MAX_MESSAGE is always enough. Keeps no pointer, and costs one copy. */
BP_API size_t bp_mipick_encode(const bp_mipick_message *message, uint8_t *bytes, size_t capacity);

BP_END_DECLS

#endif
