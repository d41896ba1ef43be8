/* Each TCP segment is read once and shown once, however often Wireshark offers it, if at all. */
#include "dissectors/columns.h"
#include "dissectors/connections.h"
#include "dissectors/entries.h"
#include "dissectors/segment.h"
#include "dissectors/tree.h"

static int place_of(const packet_info *pinfo) {
    return (int)((pinfo->srcport << 16 | pinfo->destport) & INT32_MAX);
}

/* Whether this is the first look at the segment while the frame is being dissected. */
static bool is_first_look(packet_info *pinfo) {
    const uint32_t key = (uint32_t)place_of(pinfo);
    if (p_get_proto_data(pinfo->pool, pinfo, common.protocol, key))
        return false;
    p_add_proto_data(pinfo->pool, pinfo, common.protocol, key, pinfo);
    return true;
}

/* Spares the later segments all other heuristics. */
static void take_conversation(packet_info *pinfo, const bp_protocol *protocol) {
    conversation_t *conversation = find_conversation_pinfo(pinfo, 0);
    if (conversation && !conversation_get_dissector(conversation, pinfo->num + 1))
        conversation_set_dissector_from_frame_number(conversation, pinfo->num + 1,
                                                     entry_for(protocol));
}

static packet_result *read_segment(found_segment *found, claim how, packet_info *pinfo) {
    packet_result result = {0};
    reading packet = reading_of(found->payload, pinfo);
    packet.result = &result;
    const tcp_segment segment = {.flags = found->flags,
                                 .sequence = found->sequence,
                                 .acknowledged = found->acknowledged,
                                 .bytes = packet.payload,
                                 .size = packet.size,
                                 .snapped = tvb_reported_length(found->payload) - packet.size,
                                 .time = time_of(pinfo),
                                 .frame = pinfo->num};
    const bp_protocol *protocol = connections_follow(segment, how, &packet);
    if (!protocol || (!how.offered && !result.first && !result.held_by))
        return NULL;
    if (!how.chosen)
        take_conversation(pinfo, protocol);
    packet_result *kept = result_begin(pinfo, place_of(pinfo));
    *kept = result;
    return kept;
}

static bool look_at_segment(claim how, packet_info *pinfo, proto_tree *tree) {
    const packet_result *result = result_of(pinfo, place_of(pinfo));
    found_segment found;
    if ((!result && PINFO_FD_VISITED(pinfo)) || pinfo->flags.in_error_pkt ||
        !is_first_look(pinfo) || !find_segment(pinfo, &found))
        return result != NULL;
    if (!result)
        result = read_segment(&found, how, pinfo);
    if (!result)
        return false;
    col_set_writable(pinfo->cinfo, -1, true);
    columns_tell(result, pinfo);
    tree_mark(tree, found.payload);
    tree_show(result, found.payload, pinfo, tree);
    return true;
}

bool connection_dissect(const bp_protocol *protocol, packet_info *pinfo, proto_tree *tree) {
    return look_at_segment((claim){.offered = true, .chosen = protocol}, pinfo, tree);
}

void connection_catch_up(packet_info *pinfo, proto_tree *tree) {
    (void)look_at_segment((claim){0}, pinfo, tree);
}
