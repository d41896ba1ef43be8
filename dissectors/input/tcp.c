/* Each TCP segment is read once and shown once, however often Wireshark offers it, if at all. */
#include "dissectors/input/connections.h"
#include "dissectors/input/entries.h"
#include "dissectors/input/segment.h"
#include "dissectors/output/columns.h"
#include "dissectors/output/tree.h"

static int place_of(const packet_info *pinfo) {
    return (int)((pinfo->srcport << 16 | pinfo->destport) & INT32_MAX);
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
    const bp_protocol *protocol = connections_follow(found, how, pinfo, &result);
    if (!protocol || (!how.offered && !result.first && !result.held_by))
        return NULL;
    if (!how.chosen)
        take_conversation(pinfo, protocol);
    return result_store(pinfo, place_of(pinfo), result);
}

static bool look_at_segment(claim how, packet_info *pinfo, proto_tree *tree) {
    const packet_result *result = result_of(pinfo, place_of(pinfo));
    found_segment found;
    if ((!result && PINFO_FD_VISITED(pinfo)) || pinfo->flags.in_error_pkt ||
        !is_first_look(pinfo, place_of(pinfo)) || !find_segment(pinfo, &found))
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
