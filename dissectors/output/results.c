#include "dissectors/output/results.h"

#include "dissectors/output/values.h"

#include <string.h>

/* A request is looked for among this many of its frame's messages, so that time stays linear. */
enum { SEARCH_LIMIT = 512 };

/* By frame number: the last message that has it. */
static GPtrArray *numbered;

static GByteArray *packed_values;

static void open_file(void) {
    numbered = g_ptr_array_new();
    packed_values = g_byte_array_sized_new(BP_MAX_FRAME);
}

static void close_file(void) {
    if (!numbered)
        return;
    g_ptr_array_free(numbered, TRUE);
    g_byte_array_free(packed_values, TRUE);
    numbered = NULL;
}

void results_register(void) {
    register_init_routine(open_file);
    register_cleanup_routine(close_file);
}

packet_result *result_of(packet_info *pinfo, int place) {
    return p_get_proto_data(wmem_file_scope(), pinfo, common.protocol, (uint32_t)place);
}

packet_result *result_store(packet_info *pinfo, int place, packet_result result) {
    packet_result *kept = wmem_memdup(wmem_file_scope(), &result, sizeof result);
    p_add_proto_data(wmem_file_scope(), pinfo, common.protocol, (uint32_t)place, kept);
    return kept;
}

bool is_first_look(packet_info *pinfo, int place) {
    if (p_get_proto_data(pinfo->pool, pinfo, common.protocol, (uint32_t)place))
        return false;
    p_add_proto_data(pinfo->pool, pinfo, common.protocol, (uint32_t)place, pinfo);
    return true;
}

static const char *keep_printable(const char *text, size_t size) {
    for (size_t i = 0; i < size; i++)
        if (!g_ascii_isprint(text[i]))
            return printable(wmem_file_scope(), text, size);
    return wmem_memdup(wmem_file_scope(), text, size + 1);
}

static const void *keep_bytes(const void *bytes, size_t size) {
    return size > 0 ? wmem_memdup(wmem_file_scope(), bytes, size) : "";
}

static const kept_finding *keep_findings(const bp_message *message) {
    if (message->finding_count == 0)
        return NULL;
    kept_finding *kept = wmem_alloc(wmem_file_scope(), message->finding_count * sizeof *kept);
    for (size_t i = 0; i < message->finding_count; i++) {
        const bp_finding *found = &message->findings[i];
        kept[i] = (kept_finding){found->rule, keep_printable(found->text, strlen(found->text)),
                                 found->severity, found->blames};
    }
    return kept;
}

/* A reply names only its request's frame, and a TCP segment may hold many requests. */
static int fitness(const kept_message *request, const kept_message *reply) {
    if (request->layer != reply->layer)
        return 0;
    const bool asks = request->flags & BP_MESSAGE_REQUEST;
    const bool same_station = request->station == reply->station;
    return 1 + 8 * asks + 4 * same_station + 2 * (request->station == BP_NO_STATION) +
           (same_station && !request->replies);
}

static kept_message *request_in(int64_t frame, const kept_message *reply) {
    if (frame < 0 || frame >= numbered->len)
        return NULL;
    kept_message *best = NULL, *each = g_ptr_array_index(numbered, frame);
    int best_fitness = 1;
    for (size_t i = 0; each && i < SEARCH_LIMIT; i++, each = each->same_number) {
        if (fitness(each, reply) >= best_fitness) {
            best = each;
            best_fitness = fitness(each, reply);
        }
    }
    return best;
}

static void link_request(const bp_message *message, const kept_message *reply, uint32_t shown_in) {
    for (size_t i = 0; i < message->value_count; i++) {
        const bp_value *value = &message->values[i];
        if (value->empty || value->field != message->layer->request_field)
            continue;
        kept_message *request = request_in(value->number, reply);
        if (!request || (request->replies && request->replies->frame == shown_in))
            continue;
        const kept_reply link = {request->replies, shown_in};
        request->replies = wmem_memdup(wmem_file_scope(), &link, sizeof link);
    }
}

static void enter_number(kept_message *kept) {
    if (kept->frame >= numbered->len)
        g_ptr_array_set_size(numbered, (int)kept->frame + 1);
    kept->same_number = g_ptr_array_index(numbered, kept->frame);
    g_ptr_array_index(numbered, kept->frame) = kept;
}

static kept_message outline(const bp_message *message, int32_t offset) {
    const bp_text *shows = &message->shows;
    return (kept_message){
        .layer = entry_of_layer(message->layer),
        .protocol = message->protocol,
        .model = message->model,
        .state = message->state,
        .summary = keep_printable(message->summary.data, message->summary.size),
        .shows = shows->size > 0 ? keep_printable(shows->data, shows->size) : NULL,
        .bytes = offset == ELSEWHERE ? keep_bytes(message->wire.bytes, message->wire.size) : NULL,
        .findings = keep_findings(message),
        .frame = (uint32_t)message->frame,
        .size = (uint32_t)message->wire.size,
        .offset = offset,
        .station = message->station,
        .source = message->source,
        .destination = message->destination,
        .finding_count = (uint8_t)message->finding_count,
        .flags = (uint8_t)message->flags,
        .from = (uint8_t)message->wire.from,
    };
}

void result_keep(packet_result *result, const bp_message *message, int32_t offset, uint32_t frame) {
    values_pack(packed_values, message);
    kept_message *kept = wmem_alloc(wmem_file_scope(), sizeof *kept + packed_values->len);
    *kept = outline(message, offset);
    kept->values_size = packed_values->len;
    memcpy(kept->values, packed_values->data, packed_values->len);
    link_request(message, kept, frame);
    enter_number(kept);
    *(result->last ? &result->last->next : &result->first) = kept;
    result->last = kept;
}
