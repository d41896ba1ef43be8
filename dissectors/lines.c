#include "dissectors/lines.h"

#include "dissectors/columns.h"
#include "dissectors/tree.h"

/* A monitor of a bus takes megabytes, and a damaged file may name a new line in every packet. */
enum { MAX_LINES = 256 };

static line *lines[MAX_LINES];
static size_t line_count;

static void forget_lines(void) {
    while (line_count > 0)
        named_devices_free(&lines[--line_count]->devices);
}

void lines_register(void) { register_cleanup_routine(forget_lines); }

static uint32_t interface_of(const packet_info *pinfo) {
    const wtap_rec *record = pinfo->rec;
    const bool has_one =
        record->rec_type == REC_TYPE_PACKET && (record->presence_flags & WTAP_HAS_INTERFACE_ID);
    return has_one ? record->rec_header.packet_header.interface_id : 0;
}

line *line_of(const packet_info *pinfo, const bp_protocol *protocol, uint32_t number) {
    const line wanted = {.protocol = protocol, .interface = interface_of(pinfo), .number = number};
    for (size_t i = 0; i < line_count; i++)
        if (lines[i]->protocol == protocol && lines[i]->interface == wanted.interface &&
            lines[i]->number == number)
            return lines[i];
    if (line_count == MAX_LINES)
        return NULL;
    lines[line_count] = wmem_memdup(wmem_file_scope(), &wanted, sizeof wanted);
    return lines[line_count++];
}

void line_show(const packet_result *result, tvbuff_t *payload, packet_info *pinfo,
               proto_tree *tree) {
    columns_tell(result, pinfo);
    columns_name_stations(result, pinfo);
    tree_show(result, payload, pinfo, tree);
}
