#include "dissectors/output/columns.h"

#include "pipeline/sides.h"

#include <string.h>

static void append_findings(column_info *columns, const kept_message *message) {
    for (size_t i = 0; i < message->finding_count; i++) {
        col_append_str(columns, COL_INFO, " [");
        col_append_str(columns, COL_INFO, message->findings[i].rule->id);
        col_append_str(columns, COL_INFO, "]");
    }
}

static bool is_wire(const kept_message *message) { return message->flags & BP_MESSAGE_WIRE; }

static int height(const kept_message *message) {
    return message->layer->layer == &bp_unframed_layer ? 0 : is_wire(message) ? 1 : 2;
}

/* A lower layer's message comes before those that it carried. */
static const kept_message *highest(const packet_result *result) {
    const kept_message *top = result->first;
    for (const kept_message *each = result->first; each; each = each->next)
        top = height(each) >= height(top) ? each : top;
    return top;
}

typedef enum { TOP_LAYER, CARRIER, WIRE } tier;

static tier tier_of(const kept_message *message, const kept_message *top) {
    return is_wire(message) ? WIRE : message->layer == top->layer ? TOP_LAYER : CARRIER;
}

/* What a bus carried is the news, so it comes before what carried it. */
static void append_summaries(column_info *columns, const packet_result *result,
                             const kept_message *top) {
    const char *separator = "";
    for (tier turn = TOP_LAYER; turn <= WIRE; turn++) {
        for (const kept_message *each = result->first; each; each = each->next) {
            if (tier_of(each, top) != turn)
                continue;
            col_append_str(columns, COL_INFO, separator);
            col_append_str(columns, COL_INFO, each->summary);
            append_findings(columns, each);
            separator = " | ";
        }
    }
}

void columns_tell(const packet_result *result, packet_info *pinfo) {
    column_info *columns = pinfo->cinfo;
    if (columns && result->first) {
        const kept_message *top = highest(result);
        col_set_str(columns, COL_PROTOCOL, top->protocol);
        col_clear(columns, COL_INFO);
        append_summaries(columns, result, top);
    } else if (columns && result->held_by) {
        col_set_str(columns, COL_PROTOCOL, result->held_by->name);
        col_set_str(columns, COL_INFO, "[part of a message that a later frame shows]");
    }
}

static void set_station(address *place, packet_info *pinfo, int32_t station, bp_side side) {
    if (station == BP_NO_STATION && side == BP_UNKNOWN_SIDE)
        return;
    const char *name = bp_side_name(side);
    if (station != BP_NO_STATION) {
        enum { DIGITS = 12 };
        bp_text text = bp_text_in(wmem_alloc(pinfo->pool, DIGITS), DIGITS);
        bp_text_add(&text, "%d", (int)station);
        name = text.data;
    }
    set_address(place, AT_STRINGZ, (int)strlen(name) + 1, name);
}

void columns_name_stations(const packet_result *result, packet_info *pinfo) {
    const kept_message *last = NULL;
    for (const kept_message *each = result->first; each; each = each->next)
        last = is_wire(each) ? each : last;
    if (!last)
        return;
    set_station(&pinfo->src, pinfo, last->source, last->from);
    set_station(&pinfo->dst, pinfo, last->destination, other_side(last->from));
    copy_address_shallow(&pinfo->dl_src, &pinfo->src);
    copy_address_shallow(&pinfo->dl_dst, &pinfo->dst);
}
