/* The fields and rules of DeviceNet's messages. */
#ifndef BP_DEVICENET_MONITOR_LAYER_H
#define BP_DEVICENET_MONITOR_LAYER_H

#include "core/report.h"

typedef enum {
    F_KIND,
    F_IDENTIFIER,
    F_GROUP,
    F_MESSAGE_ID,
    F_MAC,
    F_PEER,
    F_TRANSACTION,
    F_FRAGMENT,
    F_FRAGMENT_COUNT,
    F_ACK_STATUS,
    F_PART,
    F_FIRST_FRAGMENT,
    F_RESPONSE,
    F_SERVICE,
    F_CLASS,
    F_INSTANCE,
    F_ATTRIBUTE,
    F_DATA,
    F_VALUE,
    F_CHOICE,
    F_MASTER,
    F_BODY_FORMAT,
    F_ERROR,
    F_ADDITIONAL_ERROR,
    F_PORT,
    F_VENDOR,
    F_SERIAL,
    F_PRODUCT_NAME,
    F_STATE,
    F_IDLE,
    F_REQUEST,
    F_REPLY_TIME,
} bp_dnet_field;

typedef enum {
    R_IDENTIFIER,
    R_CHECK_FORMAT,
    R_CHECK_TWICE,
    R_CHECK_TIMING,
    R_EXPLICIT_FORMAT,
    R_FRAGMENT_SEQUENCE,
    R_FRAGMENT_WAIT,
    R_FRAGMENT_ACK,
    R_IO_SIZE,
    R_NOT_ESTABLISHED,
    R_ALLOCATION_CHOICE,
    R_UNCONNECTED_SERVICE,
    R_PACKET_RATE,
    R_PRODUCTION_ACK,
    R_EXPLICIT_ANSWER,
    R_RESPONSE_HEADER,
    R_RESPONSE_SERVICE,
    R_UNSOLICITED,
    R_ALLOCATION_RESPONSE,
    R_CHOICE_REFUSAL,
    R_RATE_RESPONSE,
    R_POLL_ANSWER,
    R_WATCHDOG,
    R_FOREIGN_FRAME,
    R_DUPLICATE_MAC,
    R_ABSENT,
    R_OWNED,
    R_TIME_OUT,
} bp_dnet_rule;

extern const bp_layer bp_dnet_layer;
extern const bp_field bp_dnet_fields[];
extern const bp_rule bp_dnet_rules[];

#define FIELD(name) (&bp_dnet_fields[F_##name])
#define RULE(name) (&bp_dnet_rules[R_##name])

#endif
