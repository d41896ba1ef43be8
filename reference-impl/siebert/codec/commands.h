/* The three command tables as one. */
#ifndef BP_SIEBERT_CODEC_COMMANDS_H
#define BP_SIEBERT_CODEC_COMMANDS_H

#include "siebert/codec/dialect.h"

typedef enum {
    SX_TEXT,
    SX_DOLLAR,
    SX_FLASH,
    SX_BREAK,
    SX_BAR,
    SX_MARQUEE,
    SX_FONT,
    SX_FORBIDDEN_FONT,
    SX_COLOUR,
    SX_PLACEHOLDER,
    SX_CLOCK_FIELD,
    SX_CLEAR,
    SX_RESTART,
    SX_LINE,
    SX_STORED_TEXT,
    SX_POSITION,
    SX_FILL,
    SX_BRIGHTNESS,
    SX_SET_TIME,
    SX_SET_DATE,
    SX_SET_WEEKDAY,
    SX_READ_TIME,
    SX_READ_DATE,
} sx_operation;

typedef enum { SX_NORMAL_FONT, SX_EXTENDED_FONT, SX_USER_FONT } sx_font;
typedef enum { SX_BRIGHT, SX_DIMMED, SX_BLANKED } sx_brightness;

/* Where a command may stand. */
enum { SX_INSIDE = 0x01, SX_ALONE = 0x02, SX_LEADS = 0x04 };

typedef struct {
    const char *code; /* after the dollar sign */
    const char *meaning;
    sx_operation operation;
    uint8_t places;
    uint8_t dialects; /* bit n: sx_dialect_id n has it */
    uint8_t least_digits;
    uint8_t most_digits;
    uint32_t value;      /* a font, a colour and so on, for a command without digits */
    const char *pattern; /* SX_CLOCK_FIELD: for bp_sx_clock_spell */
} sx_command;

/* Ends with a NULL code. */
extern const sx_command bp_sx_commands[];

static inline bool bp_sx_speaks(const sx_dialect *dialect, const sx_command *command) {
    return (command->dialects >> dialect->id) & 1;
}

#endif
