/* The serial lines and CAN buses of the open file. */
#ifndef DISSECTORS_LINES_H
#define DISSECTORS_LINES_H

#include "dissectors/decoder.h"

/* The decoder of a line on the packet's interface, zeroed at first. `protocol` is NULL where it
 * is to be detected. NULL if the file has too many lines already. */
decoder *line_decoder(const packet_info *pinfo, const bp_protocol *protocol, uint32_t number);

/* Shows what a packet brought out, in the columns and the details. */
void line_show(const packet_result *result, tvbuff_t *payload, packet_info *pinfo,
               proto_tree *tree);

void lines_register(void);

#endif
