/* The monitor that watches a test's traffic, one for each port, and the capture of it. */
#ifndef CONFORMANCE_TESTBED_LINE_MONITOR_H
#define CONFORMANCE_TESTBED_LINE_MONITOR_H

#include "support/config/model_setup.h"
#include "support/traffic/capture_writer.h"

typedef struct line_monitor line_monitor;

typedef struct {
    bp_time tolerance;
    capture_writer *capture; /* or NULL */
    uint32_t wants;
    bp_receiver *receive;
    void *context;
} line_monitor_settings;

/* `setup` must outlive it. In the capture, each port is the stream of its number. */
line_monitor *line_monitor_start(const model_setup *setup, const line_monitor_settings *settings);
void line_monitor_feed(line_monitor *self, const bp_chunk *chunk);

/* When it wants to be told of a silence, with line_monitor_tick. */
bp_time line_monitor_deadline(const line_monitor *self);
void line_monitor_tick(line_monitor *self, bp_time now);

/* Ends the traffic, so that all held bytes come out, and frees it. NULL is fine. */
void line_monitor_end(line_monitor *self, bp_time now);

#endif
