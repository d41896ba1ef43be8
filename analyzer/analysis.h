/* The pipeline behind decode, check, stats and sniff. Chunks or packets go in; it reassembles TCP,
 * detects the protocol of each line or connection and runs its monitor; messages come out, and
 * so do the packets of a capture that decodes to the same messages. */
#ifndef ANALYZER_ANALYSIS_H
#define ANALYZER_ANALYSIS_H

#include "support/traffic/capture_writer.h"

/* One line, CAN bus or TCP connection. */
typedef struct {
    uint32_t number; /* from 0, in order of appearance */
    char name[56];   /* the device's "192.168.0.5:10001", or "can1"; empty for an only line */
    uint64_t place;  /* the same for streams of the same name */
    bp_medium medium;
    bp_line line;
    const bp_protocol *protocol; /* NULL while none fits */
} stream_info;

/* A message and where it was seen. Both are valid only during the call. */
typedef struct {
    const bp_message *message;
    const stream_info *stream;
    bp_time origin; /* the time of the first chunk or packet */
} decoded;

typedef void decoded_receiver(void *context, const decoded *seen);

enum { MAX_PORTS = 16, TOLERANCE_UNSET = -1 };

/* What it points to must outlive the analysis. */
typedef struct {
    const bp_protocol *protocol; /* NULL: detect it */
    /* With TOLERANCE_UNSET, a stored capture's own tolerance or a safe one for the medium. */
    bp_monitor_config monitor;
    uint16_t ports[MAX_PORTS]; /* TCP ports of devices, besides the protocols' own */
    size_t port_count;

    uint32_t wants; /* BP_WANT_* */
    decoded_receiver *receive;
    void *context;

    /* May be NULL. Gets network packets as captured, and all else as BP_RECORD_LINK_TYPE, a
     * message's packet before the message itself. */
    packet_receiver *store;
    void *store_context;

    /* One line about the run, such as two protocols that fit. NULL: log_message() it. */
    void (*notice)(void *context, const char *text);
} analysis_settings;

typedef struct analysis analysis;

analysis *analysis_start(const analysis_settings *settings);

/* Bytes of a serial line or of one connection, or a CAN frame. `name` tells several lines apart,
 * and is "" for an only one. Messages are numbered as they are stored. An empty chunk says that
 * the line was silent until its time. While detection waits for more, chunks are held, but
 * once empty chunks come, for no longer than three seconds, or 0.7 s if they are to be stored. */
void analysis_chunk(analysis *self, bp_medium medium, const char *name, const bp_chunk *chunk);

/* The link type under which packets of this one are stored. False, with the reason, if they
 * cannot be decoded. */
bool analysis_link_type(int link_type, int *stored_as, failure *why);

/* The next packet; its messages carry its number. False, with the reason, if it is a record that
 * cannot be read; the analysis may go on. */
bool analysis_packet(analysis *self, const captured_packet *packet, failure *why);

/* For live packets: none has come until `now`, so detection should not keep messages waiting. */
void analysis_idle(analysis *self, bp_time now);

/* For a file that comes slowly: detection should settle for what it is sure of. */
void analysis_hurry(analysis *self);

/* What went in but never came out as messages. */
typedef struct {
    uint64_t packets;
    uint64_t foreign_packets;       /* not TCP, or of a connection in none of our protocols */
    uint64_t foreign_connections;   /* of those, the ones on one of our ports that carried data */
    uint64_t chunks_over_the_limit; /* of more lines than can be followed */
    bool has_other_medium;          /* than the protocol that was named can travel on */
} analysis_totals;

/* Gives up all held bytes as messages, names what was left out, and frees the analysis. */
analysis_totals analysis_finish(analysis *self);

#endif
