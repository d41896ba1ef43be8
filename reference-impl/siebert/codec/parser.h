/* What a whole telegram asks for, or what is wrong with it. */
#ifndef BP_SIEBERT_CODEC_PARSER_H
#define BP_SIEBERT_CODEC_PARSER_H

#include "siebert/codec/lexer.h"

typedef enum {
    SX_SOUND,
    SX_BAD_COMMAND, /* not as the command table has it */
    SX_BAD_FORM,    /* lower case or out of place: faulty by our reading */
    SX_BAD_FONT,
    SX_BAD_DATE,
    SX_TOO_LONG,
    SX_TOO_MANY_PLACEHOLDERS,
    SX_LONG_MARQUEE, /* this one and the next are found by the display */
    SX_NO_TEXT,
} sx_flaw;

typedef struct {
    sx_operation operation; /* SX_TEXT, or a command that is alone or leads */
    const char *meaning;
    uint32_t value;
    uint32_t line;          /* from 1, or 0 for the whole display */
    size_t body;            /* where the characters of SX_TEXT and SX_FILL start */
    uint32_t operations;    /* bit n: a command with sx_operation n occurs */
    bool digit_follows_bar; /* exactly one, as if the bar were written for another dialect */

    sx_flaw flaw;
    size_t flaw_offset;
    size_t flaw_length;
    char reason[160]; /* with the remedy */
} sx_request;

/* A telegram has neither its ending nor bytes 00. Of one longer than SX_LONGEST, only the size
 * is looked at. `lines` is how many the display has. */
void bp_sx_parse(const sx_dialect *dialect, uint32_t lines, const uint8_t *telegram, size_t size,
                 sx_request *request);

static inline bool bp_sx_uses(const sx_request *request, sx_operation operation) {
    return (request->operations >> operation) & 1;
}

void bp_sx_object(sx_request *request, sx_flaw flaw, const sx_token *token, const char *format, ...)
    BP_PRINTF(4, 5);

#endif
