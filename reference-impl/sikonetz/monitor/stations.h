/* What a monitor knows about each station, and the rules on what telegrams hold. */
#ifndef BP_SIKONETZ_MONITOR_STATIONS_H
#define BP_SIKONETZ_MONITOR_STATIONS_H

#include "sikonetz/monitor/transactions.h"

/* The values that masters poll. A poll that brings no news is routine. */
typedef enum { SIKO_POLLS_POSITION, SIKO_POLLS_STATUS, SIKO_POLLS_MODE, SIKO_POLLS } bp_siko_poll;

typedef struct {
    const char *model; /* as the user named it, or NULL */
    uint8_t kind;      /* likewise: SIKO_BEND_V1 and so on */
    uint8_t seems;     /* the same, as far as the traffic shows it; only good for names */
    uint8_t decimals;
    bool has_polled[SIKO_POLLS];
    int32_t polled[SIKO_POLLS];
} bp_siko_station;

typedef struct {
    uint32_t outside_programming; /* bit n: station n is known not to be in programming mode */
    bp_siko_station at[UINT8_MAX + 1];
} bp_siko_stations;

void bp_siko_stations_init(bp_siko_stations *stations, bp_sikonetz_framing framing,
                           const bp_monitor_config *config);

/* For an intact telegram: its findings, then what it teaches, then its values and words. */
void bp_siko_check_content(const bp_siko_stations *stations, const bp_siko_message *message,
                           bp_message *m);
void bp_siko_follow(bp_siko_stations *stations, const bp_siko_message *message, bp_message *m);
void bp_siko_dissect(const bp_siko_station *station, const bp_siko_message *message, bp_message *m);

/* The values of the bytes that every telegram has, damaged or not. */
void bp_siko_dissect_head(const bp_siko_message *message, bp_message *m);

/* Whether it is an error in place of a reply. */
bool bp_siko_refuses(const bp_siko_message *message);

#endif
