/* What DeviceNet's numbers are called. */
#ifndef BP_DEVICENET_CODEC_NAMES_H
#define BP_DEVICENET_CODEC_NAMES_H

#include "devicenet/codec/frame.h"

extern const bp_name bp_dnet_services[], bp_dnet_classes[], bp_dnet_errors[], bp_dnet_formats[],
    bp_dnet_states[], bp_dnet_fragment_types[], bp_dnet_connections[];

/* "state conflict (0Ch), owned by another master". `service` is the request's. */
void bp_dnet_name_error(bp_text *text, uint8_t service, uint8_t general, uint8_t additional);

/* "explicit + poll" */
void bp_dnet_name_choice(bp_text *text, uint8_t choice);

/* The attribute's name, or NULL. */
const char *bp_dnet_attribute_name(uint16_t class_id, uint16_t instance, uint8_t attribute);

#endif
