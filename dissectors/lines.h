/* The serial lines and CAN buses of the open file. */
#ifndef DISSECTORS_LINES_H
#define DISSECTORS_LINES_H

#include "dissectors/feeding.h"
#include "support/config/named_devices.h"

typedef struct {
    const bp_protocol *protocol;
    uint32_t interface, number;
    decoder decoder;
    named_devices devices; /* for the monitor; freed with the file */
} line;

/* A line on the packet's interface, zeroed at first. `protocol` is NULL where it
 * is to be detected. NULL if the file has too many lines already. */
line *line_of(const packet_info *pinfo, const bp_protocol *protocol, uint32_t number);

/* Shows what a packet brought out, in the columns and the details. */
void line_show(const packet_result *result, tvbuff_t *payload, packet_info *pinfo,
               proto_tree *tree);

void lines_register(void);

#endif
