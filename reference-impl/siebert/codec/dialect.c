#include "siebert/codec/dialect.h"

const bp_sx_dialect bp_sx_dialects[BP_SX_DIALECTS] = {
    /* Siebert, SX402 Profibus-DP Bedienungsanleitung, 8 "Textlänge": 200 characters, commands
     * included. SX402, 6: the five messages.
     * Assumed (rule siebert.bar-edge): a character takes 5 columns.
     * Assumed: each has a matrix of its own. */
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
    /* Siebert, SX602 Profibus operating instructions 3.0, 6 "Initial text": a steady dot when idle.
     * SX602 Profibus, 8: the message. SX602 Profibus, 5: quick call.
     * Assumed (rule siebert.long-text): a telegram may be as long as a stored text (SX602
     * Profibus, 10).
     * Assumed (rule siebert.bar-edge): a character takes 6 columns. */
    [BP_SX602_DP] = {.id = BP_SX602_DP,
                     .name = "SX602 DP",
                     .series = "SX602",
                     .longest = BP_SX_LONGEST,
                     .pitch = 6,
                     .has_symbols = true,
                     .idles_with_dot = true,
                     .syntax_message = "Syntax Error",
                     .has_quick_call = true},
    /* Siebert, SX602 DeviceNet Bedienungsanleitung, 4 "Starttext": the dot flashes. SX602
     * DeviceNet, 4 "Flussdiagramm": the master starts by copying RxHS. SX602 DeviceNet, 6: the
     * message. SX602 DeviceNet, 8 "Laufschrift": at most 4000 columns.
     * Assumed (rule siebert.weekday-names): with neither a command nor a menu item for the weekday,
     * it follows the date.
     * Assumed: the length, the columns and the symbols are those of the unit for PROFIBUS. */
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
