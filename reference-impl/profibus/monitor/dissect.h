/* Fields and summaries. Nothing here remembers or judges. */
#ifndef BP_PROFIBUS_MONITOR_DISSECT_H
#define BP_PROFIBUS_MONITOR_DISSECT_H

#include "core/report.h"
#include "profibus/codec/names.h"
#include "profibus/codec/services.h"
#include "profibus/monitor/layer.h"

/* What a request asks for, which a reply does not always repeat. */
typedef enum {
    BP_DP_TOPIC_UNKNOWN = 0x100, /* besides the SAPs of bp_dp_service */
    BP_DP_TOPIC_STATUS,
    BP_DP_TOPIC_OTHER,
} bp_dp_topic;

uint32_t bp_dp_topic_of(const bp_dp_frame *frame);

void bp_dp_dissect_link(bp_message *m, const bp_dp_frame *frame);
void bp_dp_dissect_request(bp_message *m, const bp_dp_frame *request);

/* `m->source` names the station that answers, if it is known. */
void bp_dp_dissect_reply(bp_message *m, const bp_dp_frame *reply, uint32_t topic);

void bp_dp_dissect_parameters(bp_message *m, const bp_dp_frame *frame);
void bp_dp_dissect_configuration(bp_message *m, const bp_dp_frame *frame);
void bp_dp_dissect_control(bp_message *m, const bp_dp_frame *frame);
void bp_dp_dissect_new_address(bp_message *m, const bp_dp_frame *frame);
void bp_dp_dissect_diagnosis(bp_message *m, const bp_dp_frame *frame);

/* Appends the blocks of an extended diagnosis in words. */
void bp_dp_say_blocks(bp_text *text, const bp_dp_frame *frame);

/* Appends the first of these bytes to the summary. */
void bp_dp_say_bytes(bp_message *m, const uint8_t *bytes, size_t size);

/* A bit of a byte or word of flags. A table of them ends with a mask of 0. */
typedef struct {
    uint32_t mask;
    bp_dp_field field;
    const char *word; /* for the summary, or NULL */
} bp_dp_flag;

/* Adds the flags under the last value, and the words of those that are set, each after ", ". */
void bp_dp_add_flags(bp_message *m, const bp_dp_flag *flags, size_t offset, size_t length,
                     uint32_t value);

#endif
