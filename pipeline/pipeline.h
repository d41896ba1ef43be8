/* The inside of an analysis. A chunk goes from its stream's detector, through the backlog while
 * any stream is undecided, to the stream's monitor. */
#ifndef ANALYZER_PIPELINE_PIPELINE_H
#define ANALYZER_PIPELINE_PIPELINE_H

#include "analyzer/analysis.h"
#include "analyzer/input/network.h"
#include "support/config/named_devices.h"

/* For rare work that would weigh on the path of every packet. */
#define NOT_INLINED __attribute__((noinline))

typedef struct sample sample;
typedef struct flow_table flow_table;
typedef struct backlog_entry backlog_entry;

/* Why a stream might be ours. It decides how much proof detection needs. */
typedef enum {
    ON_A_LINE,    /* a serial line or CAN bus: shown even if no protocol fits */
    ON_OUR_PORT,  /* a connection to a protocol's own port, or to one that the user named */
    ON_ANY_PORT,  /* any other connection */
    NOT_FOLLOWED, /* one of those, found to be foreign */
} stream_standing;

typedef enum { SIDES_AS_GIVEN, SIDES_SWAPPED, SIDES_UNKNOWN } orientation;

typedef struct stream {
    stream_info info;
    analysis *owner;
    stream_standing standing;
    const bp_protocol *expected; /* what a connection's port or an earlier one suggests */
    bool may_swap;               /* which end is the device is only a guess */
    orientation sides;
    bool insisted; /* the user named its protocol, and only the sides are to be found */
    bool fixed;    /* the user or the capture named its protocol */
    bool numbered; /* its chunks bring their frame numbers */
    bool closed;   /* it goes once the backlog holds nothing of it */
    bool ended;    /* the last chunk fed had BP_CHUNK_END */

    sample *sample;  /* its latest chunks, while its protocol is in doubt */
    size_t waiting;  /* chunks in the backlog */
    size_t misses;   /* full samples that fitted nothing */
    size_t junk_run; /* bytes since the last sound frame */
    uint64_t chunks_left_out;
    bool told_no_fit;
    bool told_loss; /* by the monitor, for the present gap */

    const bp_protocol *running; /* whose monitor `monitor` is */
    void *monitor;
    bp_monitor_config config;
    named_devices devices;
    bp_record form;
    uint32_t stored_number;  /* its `stream` in records */
    uint32_t unstored_flags; /* for the next record */
    uint32_t clock_flags;    /* BP_CHUNK_UNTIMED, as last seen */
    bp_time last_time;
    uint64_t last_frame;
} stream;

/* A stream that is not a TCP connection, and how its source calls it. */
typedef struct {
    char protocol[32];
    bool reframes; /* its records were cut for another protocol */
    stream *stream;
} line_entry;

/* All that stands before a record's data, and what it was read as. */
typedef struct {
    const line_entry *line; /* NULL while unused */
    bp_chunk chunk;
    size_t size;
    uint8_t bytes[96];
} known_header;

enum { MAX_LINES = 64, KNOWN_SERVERS = 256, KNOWN_HEADERS = 4 };

struct analysis {
    analysis_settings settings;
    analysis_totals totals;
    bool has_origin;
    bp_time origin;
    uint32_t stream_count;

    line_entry lines[MAX_LINES];
    size_t line_count;
    known_header known_headers[KNOWN_HEADERS];
    size_t headers_learnt;
    flow_table *flows;
    bool stores_packets;                      /* as captured, so no records */
    stream_info known_servers[KNOWN_SERVERS]; /* by place; later connections need no proof */
    char first_foreign[sizeof(stream_info){0}.name];
    uint64_t cut_packets; /* snapped inside their headers */
    size_t notice_count;

    backlog_entry *oldest;
    backlog_entry *newest;
    size_t backlog_bytes;

    stream *current;      /* whose monitor is being fed */
    uint32_t event_flags; /* of the empty chunk being fed */
    bool is_event_stored;
    bp_sink sink;
};

static inline void mark_origin(analysis *self, bp_time time) {
    if (!self->has_origin)
        self->origin = time;
    self->has_origin = true;
}

/* analysis.c */
void notice(analysis *self, const char *format, ...) BP_PRINTF(2, 3);
stream *open_line(analysis *self, bp_medium medium, const char *name, uint32_t stored_number);
stream *line_named(analysis *self, bp_medium medium, const char *name); /* NULL past MAX_LINES */

/* replay.c */
bool replay_record(analysis *self, const captured_packet *packet, failure *why);

/* stream.c: running a stream's monitor, and storing what it reports. */
stream *stream_open(analysis *owner, bp_medium medium, const char *name);
void stream_free(stream *self);
void stream_decode(stream *self, const bp_chunk *chunk, uint64_t frame);
void stream_report_limit(stream *self, const char *text, uint64_t frame);
bp_receiver stream_receive;

/* backlog.c: the way in. It keeps all streams in order while detection looks ahead. */
void stream_feed(stream *self, const bp_chunk *chunk, uint64_t frame);
void stream_note_limit(stream *self, const char *text);
void stream_close(stream *self);
void backlog_expire(analysis *self, bp_time now);
void backlog_empty(analysis *self);

/* detection.c */
typedef enum {
    MORE_MAY_COME,
    WAITED_LONG, /* messages are being kept back, so certainty will do */
    LAST_CHANCE, /* the stream's first bytes are about to go undecoded, so a likelihood will do */
} urgency;

void detection_add(stream *self, const bp_chunk *chunk);
void detection_decide(stream *self, urgency how);
void detection_admit_defeat(const stream *self);
void detection_reconsider(stream *self, const bp_chunk *chunk);

/* orientation.c */
orientation find_orientation(const bp_protocol *protocol, const bp_sample *start);

/* flows.c */
void flows_add(analysis *self, tcp_packet *packet);
void flows_finish(analysis *self);

/* bursts.c: stands in for a protocol where none fits. */
extern const bp_protocol bursts_protocol;

#endif
