/* Cuts a telegram into commands and runs of text. */
#ifndef BP_SIEBERT_CODEC_LEXER_H
#define BP_SIEBERT_CODEC_LEXER_H

#include "core/reader.h"
#include "siebert/codec/commands.h"

typedef struct {
    const sx_command *command; /* NULL for a run of text, and for a faulty command */
    bool faulty;
    size_t offset;
    size_t length;
    size_t digits;
    uint32_t value; /* of its digits, or the command's own */
} sx_token;

static inline bool bp_sx_is_digit(uint8_t code) { return code >= '0' && code <= '9'; }

/* False at the end. A faulty command spans its dollar sign and as much as could be read. */
bool bp_sx_next_token(const sx_dialect *dialect, bp_reader *telegram, sx_token *token);

/* Says what is wrong with a faulty token, and what to send instead. Returns false if only our
 * own reading of the manuals objects to it. */
bool bp_sx_explain(const sx_dialect *dialect, const bp_reader *telegram, const sx_token *token,
                   bp_text *why);

#endif
