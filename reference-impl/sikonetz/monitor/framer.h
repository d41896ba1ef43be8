/* Finding telegrams in a stream of bytes by structure, check and what is expected next. Pauses
 * and ninth bits only break ties: adapters blur both. */
#ifndef BP_SIKONETZ_MONITOR_FRAMER_H
#define BP_SIKONETZ_MONITOR_FRAMER_H

#include "core/window.h"
#include "sikonetz/codec/commands.h"

typedef enum {
    SIKO_INTACT,
    SIKO_SWAPPED_CRC,
    SIKO_OTHER_CHECK, /* intact in the other host protocol */
    SIKO_WRONG_CHECK,
    SIKO_JUNK,
} bp_siko_condition;

/* What these bytes are, if they are taken as one telegram. */
bp_siko_condition bp_siko_condition_of(bp_sikonetz_framing framing, const uint8_t *bytes,
                                       size_t size);

static inline bp_sikonetz_framing bp_siko_other_framing(bp_sikonetz_framing framing) {
    return framing == BP_SIKONETZ_CRC   ? BP_SIKONETZ_XOR
           : framing == BP_SIKONETZ_XOR ? BP_SIKONETZ_CRC
                                        : framing;
}

/* What the transactions so far make likely. */
typedef struct {
    bp_sikonetz_framing framing;
    bp_siko_definitions definitions;
    const bp_sikonetz_telegram *request; /* the one that awaits its answer, or NULL */
    const bool *present;                 /* for each address: it has answered before */
} bp_siko_expectation;

typedef struct {
    size_t junk;  /* bytes at the window's start that are known to begin no telegram */
    bool in_step; /* a telegram, a silence or a change of sender came just before */
    bp_window window;
} bp_siko_framer;

void bp_siko_framer_init(bp_siko_framer *framer);

/* Takes the next telegram or run of junk off the window. False if that takes more bytes;
 * `closed` says that none will come. The result does not depend on how the bytes were cut. */
bool bp_siko_next_frame(bp_siko_framer *framer, const bp_siko_expectation *expectation, bool closed,
                        bp_chunk *frame, bp_siko_condition *condition);

#endif
