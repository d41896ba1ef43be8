/* What the monitors said, kept for as long as the file is open. Monitors run only when Wireshark
 * first reads a frame; every showing, that one included, is made from here, so all agree. */
#ifndef DISSECTORS_OUTPUT_RESULTS_H
#define DISSECTORS_OUTPUT_RESULTS_H

#include "dissectors/output/tables.h"

typedef struct {
    const bp_rule *rule;
    const char *text; /* printable */
    bp_severity severity;
    bp_side blames;
} kept_finding;

typedef struct kept_reply {
    struct kept_reply *next;
    uint32_t frame;
} kept_reply;

enum { ELSEWHERE = -1 };

typedef struct kept_message {
    struct kept_message *next;        /* in the packet that shows it */
    struct kept_message *same_number; /* an earlier one that has the same `frame` */
    const layer_entry *layer;
    const char *protocol, *model, *state;
    const char *summary, *shows; /* printable; `shows` may be NULL */
    const uint8_t *bytes;        /* only if `offset` is ELSEWHERE */
    const kept_finding *findings;
    kept_reply *replies; /* the latest first */
    uint32_t frame;      /* its number; it is shown later if detection had to wait */
    uint32_t size;
    int32_t offset; /* in the packet's payload */
    int32_t station, source, destination;
    uint32_t values_size;
    uint8_t finding_count, flags, from;
    uint8_t values[]; /* as values.h packs them */
} kept_message;

/* The messages that one packet's payload brought out. */
typedef struct {
    kept_message *first, *last;
    const bp_protocol *held_by; /* whose monitor took bytes, or NULL if there were no new ones */
    const char *problem;        /* with a record of ours, or NULL; printable */
} packet_result;

void results_register(void);

/* `place` tells apart several payloads in one frame. NULL if none was stored there. */
packet_result *result_of(packet_info *pinfo, int place);
packet_result *result_store(packet_info *pinfo, int place, packet_result result);

/* Whether this is the first look at the place while the frame is being dissected. */
bool is_first_look(packet_info *pinfo, int place);

/* Appends a copy of the message, and links its request to it. */
void result_keep(packet_result *result, const bp_message *message, int32_t offset, uint32_t frame);

#endif
