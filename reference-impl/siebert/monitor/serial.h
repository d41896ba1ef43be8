/* The monitor of an SX602's RS232 port. */
#ifndef BP_SIEBERT_MONITOR_SERIAL_H
#define BP_SIEBERT_MONITOR_SERIAL_H

#include "siebert/monitor/monitor.h"

/* The bytes of one direction that are not yet in a message. */
typedef struct {
    bp_chunk wire; /* its pointers are set when it is given out */
    uint8_t bytes[BP_MAX_FRAME];
    uint8_t marks[BP_MAX_FRAME];
} bp_sx_piece;

typedef struct {
    bool open;
    uint64_t frame;
    bp_time time;
} bp_sx_open_request;

typedef struct {
    bp_time tolerance;
    bp_sx_open_request time_asked;
    bp_sx_open_request date_asked;
    bool reply_incomplete;
    bp_sx_monitor monitor;
    bp_sx_piece pieces[2]; /* the controller's or an unknown side's, and the device's */
} bp_sx_serial_monitor;

void bp_sx_serial_monitor_init(void *state, const bp_monitor_config *config);
void bp_sx_serial_monitor_feed(void *state, const bp_chunk *chunk, bp_sink *sink);

/* Makes one message of a piece. */
void bp_sx_decode_piece(bp_sx_serial_monitor *serial, const bp_chunk *wire, bp_sink *sink);

#endif
