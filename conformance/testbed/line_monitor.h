/* The monitor that watches a test's traffic, one for each port, and the capture of it. */
#ifndef CONFORMANCE_TESTBED_LINE_MONITOR_H
#define CONFORMANCE_TESTBED_LINE_MONITOR_H

#include "support/config/model_setup.h"
#include "support/traffic/capture_writer.h"

typedef struct witness witness;

typedef struct {
    bp_time tolerance;
    capture_writer *capture; /* or NULL */
    uint32_t wants;
    bp_receiver *receive;
    void *context;
} witness_settings;

/* `setup` must outlive it. In the capture, each port is the stream of its number. */
witness *witness_start(const model_setup *setup, const witness_settings *settings);
void witness_feed(witness *w, const bp_chunk *chunk);

/* When it wants to be told of a silence, with witness_tick. */
bp_time witness_deadline(const witness *w);
void witness_tick(witness *w, bp_time now);

/* Ends the traffic, so that all held bytes come out, and frees it. NULL is fine. */
void witness_end(witness *w, bp_time now);

#endif
