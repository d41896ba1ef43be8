/* The monitor. monitor.c takes chunks and damage, requests.c and replies.c pair the frames, and
 * stations.h has what follows from a pair. */
#ifndef BP_PROFIBUS_MONITOR_MONITOR_H
#define BP_PROFIBUS_MONITOR_MONITOR_H

#include "profibus/codec/framer.h"
#include "profibus/monitor/stations.h"

/* The last request on the line, if nothing has followed it. */
typedef enum { BP_DP_CLOSED, BP_DP_AWAITS_REPLY, BP_DP_FORBIDS_REPLY } bp_dp_opening;

typedef struct {
    bp_monitor_config config;
    bp_sink *sink;
    bp_side from; /* of the last bytes */
    bp_time last_time;
    bool joining;  /* no frame has come since the capture began or lost bytes */
    bool unsure;   /* a request may have been missed since the last one */
    uint64_t lost; /* bytes of junk and damaged frames so far */
    uint8_t calm;  /* as a station's, for E5, which names none */

    /* Requests that came at one time, as far as the capture can tell, are a burst. Those of them
     * that are unanswered may yet be answered, if their sender did not wait. */
    uint64_t burst;
    size_t open_to_e5; /* of those, the ones that E5 could answer */
    bool burst_is_over;

    bp_dp_opening opening;
    bp_dp_frame request; /* without its data */
    uint32_t topic;
    uint64_t request_frame;
    bp_time request_time;
    bool doubled;
    uint8_t echoes; /* requests in a row that came twice before their answer */
    bp_side last_from;
    size_t last_size;
    uint8_t last_bytes[BP_DP_MAX_FRAME]; /* the last request or token */
    bp_dp_buffer last_control;
    bp_dp_buffer last_broadcast;

    bp_dp_framer framer;
    size_t station_count;
    uint8_t places[BP_DP_BROADCAST]; /* by address: one more than the index, or 0 */
    bp_dp_station stations[BP_DP_BROADCAST];
} bp_dp_monitor;

void bp_dp_monitor_init(void *state, const bp_monitor_config *config);
void bp_dp_monitor_feed(void *state, const bp_chunk *chunk, bp_sink *sink);

/* The station with this address, which is below the broadcast's. `find` gives NULL for one that
 * has not been met; `meet` makes it. */
static inline bp_dp_station *bp_dp_find_station(bp_dp_monitor *bus, uint8_t address) {
    return bus->places[address] > 0 ? &bus->stations[bus->places[address] - 1] : NULL;
}

bp_dp_station *bp_dp_meet_station(bp_dp_monitor *bus, uint8_t address);

/* Each returns the station that the frame concerns, or NULL. */
bp_dp_station *bp_dp_take_request(bp_dp_monitor *bus, bp_message *m, const bp_dp_frame *request);
bp_dp_station *bp_dp_take_reply(bp_dp_monitor *bus, bp_message *m, const bp_dp_frame *reply);

/* A master goes on at `next`, whether or not its request was answered. */
void bp_dp_close_request(bp_dp_monitor *bus, const bp_chunk *next);

uint32_t bp_dp_probe(const bp_sample *sample);

#endif
