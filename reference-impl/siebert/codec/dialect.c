#include "siebert/codec/dialect.h"

const bp_sx_dialect bp_sx_dialects[BP_SX_DIALECTS] = {
    [BP_SX402] = {.id = BP_SX402,
                  .name = "SX402",
                  .series = "SX402",
                  .longest = 200,
                  .pitch = 5,
                  .separate_cells = true,
                  .syntax_message = "SYNTAX_ERROR",
                  .overflow_message = "OVER_FLOW",
                  .bus_messages = {[BP_BUS_OFFLINE] = "OFFLINE",
                                   [BP_BUS_BAD_PARAMETERS] = "BAD_PARAM",
                                   [BP_BUS_BAD_CONFIGURATION] = "BAD_CONFIG"}},
    [BP_SX602_DP] = {.id = BP_SX602_DP,
                     .name = "SX602 DP",
                     .series = "SX602",
                     .longest = BP_SX_LONGEST,
                     .pitch = 6,
                     .has_symbols = true,
                     .idles_with_dot = true,
                     .syntax_message = "Syntax Error",
                     .has_quick_call = true},
    [BP_SX602_DN] = {.id = BP_SX602_DN,
                     .name = "SX602 DN",
                     .series = "SX602",
                     .longest = BP_SX_LONGEST,
                     .pitch = 6,
                     .has_symbols = true,
                     .idles_with_dot = true,
                     .dot_flashes = true,
                     .weekday_follows_date = true,
                     .states_marquee_limit = true,
                     .syntax_message = "Syntax Error",
                     .master_copies_handshake = true},
};

const bp_sx_dialect *bp_sx_dialect_sx402(void) { return &bp_sx_dialects[BP_SX402]; }

const bp_sx_dialect *bp_sx_dialect_sx602_dp(void) { return &bp_sx_dialects[BP_SX602_DP]; }

const bp_sx_dialect *bp_sx_dialect_sx602_dn(void) { return &bp_sx_dialects[BP_SX602_DN]; }
