/* A capture in one file, or in a series that is cut by size or time. A series is named as
 * Wireshark's file sets are: night.pcap gives night_00001_20260131220000.pcap and so on. */
#ifndef ANALYZER_RECORDING_ROTATION_H
#define ANALYZER_RECORDING_ROTATION_H

#include "support/traffic/capture_writer.h"

/* A limit of 0 is none; without `size` and `span` there is one file, named `path`. */
typedef struct {
    const char *path;
    bool overwrite;
    uint64_t size; /* no file grows beyond it, unless one packet does */
    bp_time span;
    size_t keep; /* the oldest file of this series goes when there would be more */
} rotation_plan;

typedef struct rotation rotation;

/* Creates the first file. NULL, with the reason. */
rotation *rotation_open(const rotation_plan *plan, int link_type, bp_time now, failure *why);

/* A packet_receiver whose context is a rotation. The first failure sticks. */
void rotation_packet(void *context, const captured_packet *packet);

/* These are false, with the reason, after any failure so far. NULL may be closed. */
bool rotation_flush(rotation *self, failure *why);
bool rotation_close(rotation *self, failure *why);

/* The present file, or NULL after a failure to make one. */
const capture_writer *rotation_writer(const rotation *self);

#endif
