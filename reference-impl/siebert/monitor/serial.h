/* The monitor of an SX602's RS232 port. */
#ifndef BP_SIEBERT_MONITOR_SERIAL_H
#define BP_SIEBERT_MONITOR_SERIAL_H

#include "siebert/monitor/monitor.h"

/* The bytes of one direction that are not yet in a message. */
typedef struct {
    bp_chunk wire; /* its pointers are set when it is given out */
    uint8_t bytes[BP_MAX_FRAME];
    uint8_t marks[BP_MAX_FRAME];
} sx_piece;

typedef struct {
    bool open;
    uint64_t frame;
    bp_time time;
} sx_question;

typedef struct {
    bp_time tolerance;
    sx_question time_asked;
    sx_question date_asked;
    bool reply_incomplete;
    sx_watch watch;
    sx_piece pieces[2]; /* the controller's or an unknown side's, and the device's */
} sx_serial_monitor;

void bp_sx_monitor_init(void *state, const bp_monitor_config *config);
void bp_sx_monitor_feed(void *state, const bp_chunk *chunk, bp_sink *sink);

/* Makes one message of a piece. */
void bp_sx_decode_piece(sx_serial_monitor *monitor, const bp_chunk *wire, bp_sink *sink);

#endif
