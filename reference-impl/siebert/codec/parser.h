/* What a whole telegram asks for, or what is wrong with it. */
#ifndef BP_SIEBERT_CODEC_PARSER_H
#define BP_SIEBERT_CODEC_PARSER_H

#include "siebert/codec/lexer.h"

typedef enum {
    BP_SX_SOUND,
    BP_SX_BAD_COMMAND, /* not as the command table has it */
    BP_SX_BAD_FORM,    /* lower case or out of place: faulty by our reading */
    BP_SX_BAD_FONT,
    BP_SX_BAD_DATE,
    BP_SX_TOO_LONG,
    BP_SX_TOO_MANY_PLACEHOLDERS,
    BP_SX_LONG_MARQUEE, /* this one and the next are found by the display */
    BP_SX_NO_TEXT,
} bp_sx_flaw;

typedef struct {
    bp_sx_operation operation; /* BP_SX_TEXT, or a command that is alone or leads */
    const char *meaning;
    uint32_t value;
    uint32_t line;          /* from 1, or 0 for the whole display */
    size_t body;            /* where the characters of BP_SX_TEXT and BP_SX_FILL start */
    uint32_t operations;    /* bit n: a command with bp_sx_operation n occurs */
    bool digit_follows_bar; /* exactly one, as if the bar were written for another dialect */

    bp_sx_flaw flaw;
    size_t flaw_offset;
    size_t flaw_length;
    char reason[160]; /* with the remedy */
} bp_sx_request;

/* A telegram has neither its ending nor bytes 00. Of one longer than BP_SX_LONGEST, only the size
 * is looked at. `lines` is how many the display has. */
void bp_sx_parse(const bp_sx_dialect *dialect, uint32_t lines, const uint8_t *telegram, size_t size,
                 bp_sx_request *request);

static inline bool bp_sx_uses(const bp_sx_request *request, bp_sx_operation operation) {
    return (request->operations >> operation) & 1;
}

void bp_sx_set_flaw(bp_sx_request *request, bp_sx_flaw flaw, const bp_sx_lexeme *lexeme,
                    const char *format, ...) BP_PRINTF(4, 5);

#endif
