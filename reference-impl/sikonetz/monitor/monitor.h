/* The monitor of all four protocols: framer, transactions and stations, joined. */
#ifndef BP_SIKONETZ_MONITOR_MONITOR_H
#define BP_SIKONETZ_MONITOR_MONITOR_H

#include "sikonetz/monitor/framer.h"
#include "sikonetz/monitor/stations.h"

/* What the state of the line has been lately. */
typedef struct {
    bool joining;                          /* the capture may have begun inside a telegram */
    size_t bad_run;                        /* bytes since the last intact telegram */
    uint32_t exact_ninths, blurred_ninths; /* telegrams with the right ninth bits, and others */
} bp_siko_line_state;

typedef struct {
    const char *protocol;
    bp_siko_definitions definitions;
    bp_time last_byte;
    bp_siko_line_state line;
    bp_siko_transactions transactions;
    bp_siko_stations stations;
    bp_siko_framer framer;
} bp_siko_monitor;

void bp_siko_monitor_init(bp_siko_monitor *monitor, const char *protocol,
                          bp_sikonetz_framing framing, const bp_monitor_config *config);
void bp_siko_monitor_feed(void *state, const bp_chunk *chunk, bp_sink *sink);

/* The findings on a telegram's check and marks, and on a run of junk. */
void bp_siko_check_frame(bp_siko_line_state *line, bp_sikonetz_framing framing,
                         bp_siko_condition condition, bp_message *m);
void bp_siko_check_junk(bp_siko_line_state *line, bp_sikonetz_framing framing, bp_message *m);

#endif
