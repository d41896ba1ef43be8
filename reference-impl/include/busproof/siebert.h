/* Siebert SX402 and SX602 text displays by name: their models, the protocol of the RS232 port, and
 * the codec of the `$` language and of its handshake. render.h draws what they show.
 *
 * No pointer may be NULL, except to a buffer of size 0. No call keeps a pointer. */
#ifndef BUSPROOF_SIEBERT_H
#define BUSPROOF_SIEBERT_H

#include <busproof/model.h>
#include <busproof/render.h>

BP_BEGIN_DECLS

/* Whole models, with controller and monitor: the pointers that bp_model_named gives. Each is
 * constant, lasts for ever, is never NULL and is found in constant time. */

/* `sx402-220`: the SX402 with 2 x 20 characters on PROFIBUS DP. */
BP_API const bp_model *bp_model_sx402_220(void);

/* `sx402-420`: the SX402 with 4 x 20 characters on PROFIBUS DP. */
BP_API const bp_model *bp_model_sx402_420(void);

/* `sx402-240`: the SX402 with 2 x 40 characters on PROFIBUS DP. */
BP_API const bp_model *bp_model_sx402_240(void);

/* `sx602-dp`: the SX602 on PROFIBUS DP, with its RS232 port as BP_SECOND_PORT. */
BP_API const bp_model *bp_model_sx602_dp(void);

/* `sx602-dn`: the SX602 on DeviceNet, with its RS232 port as BP_SECOND_PORT. */
BP_API const bp_model *bp_model_sx602_dn(void);

/* `sx602-rs232`: the SX602 on its RS232 port alone. */
BP_API const bp_model *bp_model_sx602_rs232(void);

/* Devices alone, for firmware. Each has the name, options and behaviour of its whole model, but
 * `protocol`, `second_port`, `channels`, `parse`, `workload` and `screen` are NULL, so that a
 * linker with --gc-sections leaves out every monitor, controller and rule. `device->size` is the
 * exact size of the state. Lifetime and cost are as above. */

/* The device of `sx402-220` alone. Its state takes 6 KB, and the DP slave's. */
BP_API const bp_model *bp_device_sx402_220(void);

/* The device of `sx402-420` alone. Its state takes 6 KB, and the DP slave's. */
BP_API const bp_model *bp_device_sx402_420(void);

/* The device of `sx402-240` alone. Its state takes 6 KB, and the DP slave's. */
BP_API const bp_model *bp_device_sx402_240(void);

/* The device of `sx602-dp` alone. Its state takes 20 KB, and the DP slave's. */
BP_API const bp_model *bp_device_sx602_dp(void);

/* The device of `sx602-dn` alone. Its state takes 20 KB, and the DeviceNet slave's. */
BP_API const bp_model *bp_device_sx602_dn(void);

/* The device of `sx602-rs232` alone. Its state takes 18 KB, of which 12 hold the texts of the
 * control command `store`. */
BP_API const bp_model *bp_device_sx602_rs232(void);

/* The protocol `siebert`, telegrams on the RS232 port: the pointer that bp_protocol_named gives. It
 * links no device or controller. Constant, lasts for ever, never NULL; constant time. */
BP_API const bp_protocol *bp_protocol_siebert(void);

/* The commands and characters of one manual. It is constant and lasts for ever. */
typedef struct bp_sx_dialect bp_sx_dialect;

/* The dialect of the SX402. Never NULL; constant time. */
BP_API const bp_sx_dialect *bp_sx_dialect_sx402(void);

/* The dialect of the SX602 for PROFIBUS DP. Never NULL; constant time. */
BP_API const bp_sx_dialect *bp_sx_dialect_sx602_dp(void);

/* The dialect of the SX602 for DeviceNet. Never NULL; constant time. */
BP_API const bp_sx_dialect *bp_sx_dialect_sx602_dn(void);

/* What a part of a telegram does, and what its value is. Where none is named, it is 0. */
typedef enum {
    BP_SX_TEXT,           /* a run of characters */
    BP_SX_FAULTY,         /* a $ that starts no command of the dialect, or has the wrong digits */
    BP_SX_DOLLAR,         /* $$ */
    BP_SX_FLASH,          /* $F0, $F1: 0 or 1 */
    BP_SX_BREAK,          /* $C */
    BP_SX_BAR,            /* $G: the lit columns */
    BP_SX_MARQUEE,        /* $Y */
    BP_SX_FONT,           /* $M1, $M2, $M5: a bp_sx_font */
    BP_SX_FORBIDDEN_FONT, /* $M3, $M4, $M6: that digit */
    BP_SX_COLOUR,         /* $A0 to $A2: a bp_led */
    BP_SX_PLACEHOLDER,    /* $VS */
    BP_SX_CLOCK_FIELD,    /* $H and $D with a letter: a bp_sx_clock_field */
    BP_SX_CLEAR,          /* $E */
    BP_SX_RESTART,        /* $0 */
    BP_SX_LINE,           /* $L: the line, from 1 */
    BP_SX_STORED_TEXT,    /* $T: the text's number */
    BP_SX_POSITION,       /* $VP: the placeholder, from 0 */
    BP_SX_FILL,           /* $VE; its characters are the parts that follow */
    BP_SX_BRIGHTNESS,     /* $B0 to $B2: a bp_sx_brightness */
    BP_SX_SET_TIME,       /* $SH: hhmmss as a decimal number */
    BP_SX_SET_DATE,       /* $SD: ddmmyy as a decimal number */
    BP_SX_SET_WEEKDAY,    /* $SW: 1 for Monday to 7 */
    BP_SX_READ_TIME,      /* $RH */
    BP_SX_READ_DATE,      /* $RD */
} bp_sx_operation;

/* The fonts of $M1, $M2 and $M5. */
typedef enum { BP_SX_NORMAL_FONT, BP_SX_EXTENDED_FONT, BP_SX_USER_FONT } bp_sx_font;

/* The levels of $B0, $B1 and $B2. */
typedef enum { BP_SX_BRIGHT, BP_SX_DIMMED, BP_SX_BLANKED } bp_sx_brightness;

/* The parts of the clock that a text can show. */
typedef enum {
    BP_SX_CLOCK_TIME,       /* $HA */
    BP_SX_CLOCK_HOUR,       /* $HH */
    BP_SX_CLOCK_MINUTE,     /* $HM */
    BP_SX_CLOCK_SECOND,     /* $HS */
    BP_SX_CLOCK_DATE,       /* $DA */
    BP_SX_CLOCK_SHORT_DATE, /* $DB */
    BP_SX_CLOCK_DAY,        /* $DD */
    BP_SX_CLOCK_MONTH,      /* $DM */
    BP_SX_CLOCK_YEAR,       /* $DY */
    BP_SX_CLOCK_SHORT_YEAR, /* $DZ */
    BP_SX_CLOCK_WEEKDAY,    /* $DW */
} bp_sx_clock_field;

/* A command or a run of text, and its place in the telegram. */
typedef struct {
    bp_sx_operation operation;
    uint32_t value;
    size_t offset;
    size_t length; /* at least 1 */
} bp_sx_token;

/* Reads the token that starts at `offset` of a telegram of `size` codes; the next one starts where
 * it ends. Leave the ending and any bytes 00 out of the telegram, or they count as text. Any bytes
 * are safe. False, with `token` untouched, if `offset` is at or past the end. Ranges and a
 * command's place are not checked here. Linear in the token's length. */
BP_API bool bp_sx_decode_token(const bp_sx_dialect *dialect, const uint8_t *telegram, size_t size,
                               size_t offset, bp_sx_token *token);

/* Writes a command with its dollar sign and digits, at most 9 bytes, and returns their number. It
 * writes nothing and returns 0 if they exceed `capacity`, the dialect has no such command, the
 * manual forbids it, or `value` has too many digits. Ranges are not checked here. Constant time. */
BP_API size_t bp_sx_encode_command(const bp_sx_dialect *dialect, bp_sx_operation operation,
                                   uint32_t value, uint8_t *bytes, size_t capacity);

/* Whether a display with this many lines takes a whole telegram, given as to bp_sx_decode_token:
 * its length, and each command's digits, range and place. If not, `*offset` is where the first
 * fault starts, and the reason and remedy are added to `why`. What depends on the display's state,
 * such as a stored text, is not checked. Any bytes are safe. Linear in `size`. */
BP_API bool bp_sx_check_telegram(const bp_sx_dialect *dialect, uint32_t lines,
                                 const uint8_t *telegram, size_t size, size_t *offset,
                                 bp_text *why);

/* Appends `size` character codes to `text` as UTF-8, at most 3 bytes each; a code without a known
 * shape becomes U+25A1, a box. Commands are not interpreted. It fails only by cutting `text`.
 * Linear in `size`. */
BP_API void bp_sx_decode_text(const bp_sx_dialect *dialect, const uint8_t *codes, size_t size,
                              bp_text *text);

/* Turns NUL-terminated UTF-8 into character codes, at most one for each byte, and sets `*size` to
 * the number written. CR, LF and $ pass as they are, so the text may be a whole telegram. False
 * with the reason in `why` if it is not UTF-8, the display lacks a character, or the codes exceed
 * `capacity`. Linear in the text; a character beyond ASCII is sought among 256. */
BP_API bool bp_sx_encode_text(const bp_sx_dialect *dialect, const char *text, uint8_t *codes,
                              size_t capacity, size_t *size, bp_text *why);

/* The toggle bits on PROFIBUS DP and DeviceNet: TxHS in the first output byte, and RxHS in the one
 * input byte. The master may send a segment while they are equal. All other bits are 0. */
enum { BP_SX_TX_BIT = 0x01, BP_SX_RX_BIT = 0x80 };

/* One output area: a piece of the stream of telegrams, which is new when `tx` has changed. */
typedef struct {
    bool tx;
    const uint8_t *data;
    size_t size; /* without the padding */
} bp_sx_segment;

/* Reads an output area of `size` bytes; `data` then points into it. The first byte's other bits are
 * ignored. False, with an empty segment, if `size` is 0. Linear in the padding. */
BP_API bool bp_sx_decode_segment(const uint8_t *outputs, size_t size, bp_sx_segment *segment);

/* Fills an output area of `size` bytes with TxHS, as much of the data as fits, and padding. Returns
 * how many bytes of data it took; the rest belongs in the next segment. `data` must not overlap the
 * area. An area of 0 bytes is left alone. Linear in `size`. */
BP_API size_t bp_sx_encode_segment(const bp_sx_segment *segment, uint8_t *outputs, size_t size);

/* The SX602 DP's quick call has no handshake. Its two output bytes, high byte first, are these. */
enum {
    BP_SX_QUICK_TEST = 0x8000,
    BP_SX_QUICK_BLANK = 0x4000,
    BP_SX_QUICK_FLASH = 0x2000,
    BP_SX_QUICK_DIM = 0x1000,
    BP_SX_QUICK_NUMBER = 0x0FFF, /* of the stored text */
};

BP_END_DECLS

#endif
