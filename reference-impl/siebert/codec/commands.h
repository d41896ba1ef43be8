/* The three command tables as one. */
#ifndef BP_SIEBERT_CODEC_COMMANDS_H
#define BP_SIEBERT_CODEC_COMMANDS_H

#include "siebert/codec/dialect.h"

/* Where a command may stand. */
enum { BP_SX_INSIDE = 0x01, BP_SX_ALONE = 0x02, BP_SX_LEADS = 0x04 };

typedef struct {
    const char *code; /* after the dollar sign */
    const char *meaning;
    bp_sx_operation operation;
    uint8_t places;
    uint8_t dialects; /* bit n: bp_sx_dialect_id n has it */
    uint8_t least_digits;
    uint8_t most_digits;
    uint32_t value;      /* a font, a colour and so on, for a command without digits */
    const char *pattern; /* BP_SX_CLOCK_FIELD: for bp_sx_clock_spell */
} bp_sx_command;

/* Ends with a NULL code. */
extern const bp_sx_command bp_sx_commands[];

static inline bool bp_sx_speaks(const bp_sx_dialect *dialect, const bp_sx_command *command) {
    return (command->dialects >> dialect->id) & 1;
}

#endif
