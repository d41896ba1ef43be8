/* Showing kept messages in the packet's details, and their findings as expert info. */
#ifndef DISSECTORS_OUTPUT_TREE_H
#define DISSECTORS_OUTPUT_TREE_H

#include "dissectors/output/results.h"

void tree_show(const packet_result *result, tvbuff_t *payload, packet_info *pinfo,
               proto_tree *tree);

/* Makes the filter `busproof` match a packet that has no record header. */
void tree_mark(proto_tree *tree, tvbuff_t *payload);

/* The dissector behind each layer's handle; only tree_show calls it. */
int tree_dissect_message(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data);

#endif
