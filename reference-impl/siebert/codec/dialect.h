/* How the three manuals differ, apart from their command tables. */
#ifndef BP_SIEBERT_CODEC_DIALECT_H
#define BP_SIEBERT_CODEC_DIALECT_H

#include "core/profile.h"

#include <busproof/siebert.h>

typedef enum { BP_SX402, BP_SX602_DP, BP_SX602_DN, BP_SX_DIALECTS } bp_sx_dialect_id;

enum {
    BP_SX_LONGEST = 2048, /* characters of a text in any dialect */
    BP_SX_MOST_LINES = 4,
    BP_SX_MOST_CHARACTERS = 40,
    BP_SX_PLACEHOLDERS = 256,
    BP_SX_MARQUEE_COLUMNS = 4000,
};

struct bp_sx_dialect {
    bp_sx_dialect_id id;
    const char *name;
    const char *series;
    size_t longest;
    uint8_t pitch; /* LED columns of a character in the normal font */
    bool separate_cells;
    bool has_symbols; /* among the codes 01..1F; otherwise those are blanks */
    bool idles_with_dot;
    bool dot_flashes;
    bool weekday_follows_date;
    bool states_marquee_limit;

    const char *syntax_message;
    const char *overflow_message; /* NULL if the manual has none */
    const char *bus_messages[BP_BUS_EXCHANGING + 1];

    bool master_copies_handshake; /* at start-up; otherwise both bits start at 0 */
    bool has_quick_call;
};

extern const bp_sx_dialect bp_sx_dialects[BP_SX_DIALECTS];

#endif
