#include "dissectors/output/tree.h"

#include "dissectors/output/values.h"

#include <string.h>

enum { MAX_DEPTH = 8 };

/* A message, and where its bytes lie. */
typedef struct {
    const kept_message *message;
    tvbuff_t *tvb;
    int start;
    uint32_t flags; /* those to show */
} placed;

static proto_item *generated(proto_item *item) {
    proto_item_set_generated(item);
    return item;
}

static void note_string(proto_tree *tree, int id, const placed *at, const char *string) {
    if (string)
        generated(proto_tree_add_string(tree, id, at->tvb, at->start, 0, string));
}

/* The field itself is decimal, so that tshark prints the number that our JSON has. */
static proto_item *add_hexadecimal(proto_tree *tree, int id, tvbuff_t *tvb, int start,
                                   const bp_value *value) {
    const uint32_t number = (uint32_t)value->number;
    const int digits = number > UINT16_MAX ? 8 : number > UINT8_MAX ? 4 : 2;
    const char *name = bp_name_of(value->field->names, number);
    return proto_tree_add_uint_format_value(tree, id, tvb, start, value->length, number,
                                            "%s%s0x%0*x%s", name ? name : "", name ? " (" : "",
                                            digits, number, name ? ")" : "");
}

static proto_item *add_value(proto_tree *tree, int id, const placed *at, const bp_value *value) {
    tvbuff_t *tvb = at->tvb;
    const int start = at->start + value->offset, length = value->length;
    switch (value->field->type) {
    case BP_SIGNED:
        return proto_tree_add_int(tree, id, tvb, start, length, (int32_t)value->number);
    case BP_BOOLEAN:
        return proto_tree_add_boolean(tree, id, tvb, start, length, value->number != 0);
    case BP_BYTES:
        return proto_tree_add_bytes_with_length(tree, id, tvb, start, length, value->bytes,
                                                value->size);
    case BP_STRING:
        return proto_tree_add_string(tree, id, tvb, start, length, value->string);
    case BP_DURATION: {
        const nstime_t time = {value->number / BP_SECOND, (int)(value->number % BP_SECOND)};
        return proto_tree_add_time(tree, id, tvb, start, length, &time);
    }
    case BP_UNSIGNED:
    case BP_FRAME:
        break;
    }
    if (value->field->flags & BP_FIELD_HEX)
        return add_hexadecimal(tree, id, tvb, start, value);
    return proto_tree_add_uint(tree, id, tvb, start, length, (uint32_t)value->number);
}

static void add_values(proto_tree *top, const placed *at) {
    struct {
        proto_tree *tree;
        int depth;
    } open[MAX_DEPTH] = {{top, -1}};
    size_t level = 0;
    bp_reader packed = bp_reader_of(at->message->values, at->message->values_size);
    bp_value next;
    for (const field_entry *coming = values_next(&packed, &next); coming;) {
        const field_entry *entry = coming;
        const bp_value value = next;
        coming = values_next(&packed, &next);
        while (open[level].depth >= value.depth)
            level--;
        proto_item *item = add_value(open[level].tree, entry->id, at, &value);
        if (value.length == 0)
            generated(item);
        if (coming && next.depth > value.depth && level + 1 < MAX_DEPTH) {
            open[++level].tree = proto_item_add_subtree(item, entry->subtree);
            open[level].depth = value.depth;
        }
    }
}

static void add_replies(proto_tree *tree, packet_info *pinfo, const placed *at) {
    size_t count = 0;
    for (const kept_reply *reply = at->message->replies; reply; reply = reply->next)
        count++;
    uint32_t *frames = count > 0 ? wmem_alloc(pinfo->pool, count * sizeof *frames) : NULL;
    size_t place = count;
    for (const kept_reply *reply = at->message->replies; place > 0; reply = reply->next)
        frames[--place] = reply->frame;
    for (; place < count; place++)
        generated(proto_tree_add_uint(tree, at->message->layer->reply_in, at->tvb, at->start, 0,
                                      frames[place]));
}

static void add_flags(proto_tree *tree, const placed *at) {
    const struct {
        uint32_t flag;
        int id;
    } flags[] = {{BP_MESSAGE_REQUEST, common.request},
                 {BP_MESSAGE_RETRY, common.retry},
                 {BP_MESSAGE_ECHO, common.echo},
                 {BP_MESSAGE_ROUTINE, common.routine},
                 {BP_MESSAGE_DAMAGED, common.damaged}};
    for (size_t i = 0; i < BP_COUNT(flags); i++)
        if (at->flags & flags[i].flag)
            generated(proto_tree_add_item(tree, flags[i].id, at->tvb, at->start, 0, ENC_NA));
}

static void add_context(proto_tree *parent, packet_info *pinfo, const placed *at) {
    const kept_message *message = at->message;
    proto_item *item;
    proto_tree *tree = proto_tree_add_subtree(parent, at->tvb, at->start, 0, common.context_subtree,
                                              &item, "Context");
    generated(item);
    note_string(tree, message->layer->summary, at, message->summary);
    if (message->frame != pinfo->num)
        generated(proto_tree_add_uint(tree, common.sent_in, at->tvb, at->start, 0, message->frame));
    if (message->from != BP_UNKNOWN_SIDE)
        note_string(tree, common.sender, at, bp_side_name(message->from));
    if (message->station != BP_NO_STATION)
        generated(
            proto_tree_add_int(tree, common.station, at->tvb, at->start, 0, message->station));
    note_string(tree, common.model, at, message->model);
    note_string(tree, common.state, at, message->state);
    note_string(tree, common.shows, at, message->shows);
    add_flags(tree, at);
}

/* Wireshark gives a rule one severity, but a monitor may lower it for a single finding. */
static void add_expert_info(packet_info *pinfo, proto_item *item, const kept_finding *finding) {
    rule_entry *entry = entry_of_rule(finding->rule);
    DISSECTOR_ASSERT_HINT(entry, finding->rule->id);
    char buffer[ITEM_LABEL_LENGTH];
    bp_text text = bp_text_in(buffer, sizeof buffer);
    bp_text_append(&text, finding->text, strlen(finding->text));

    int *severity = &entry->registration.eiinfo.severity;
    const int usual = *severity;
    if (finding->severity != bp_rule_severity(finding->rule))
        *severity = expert_severity(finding->severity);
    expert_add_info_format(pinfo, item, &entry->id, "%s", text.data);
    *severity = usual;
}

static void add_finding(proto_tree *parent, packet_info *pinfo, const placed *at,
                        const kept_finding *finding) {
    const bp_rule *rule = finding->rule;
    proto_item *item = proto_tree_add_string_format_value(
        parent, at->message->layer->finding, at->tvb, at->start, (int)at->message->size, rule->id,
        "%s: %s", rule->id, finding->text);
    proto_tree *tree = proto_item_add_subtree(item, common.finding_subtree);
    note_string(tree, common.severity, at, bp_severity_name(finding->severity));
    if (finding->blames != BP_UNKNOWN_SIDE && rule->basis != BP_REMARK)
        note_string(tree, common.blames, at, bp_side_name(finding->blames));
    note_string(tree, common.basis, at, bp_basis_name(rule->basis));
    note_string(tree, common.source, at, rule->source);
    add_expert_info(pinfo, item, finding);
}

int tree_dissect_message(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data) {
    (void)tvb;
    const placed *at = data;
    const kept_message *message = at->message;
    proto_tree *details = NULL;
    if (tree) {
        proto_item *item = proto_tree_add_protocol_format(
            tree, message->layer->protocol, at->tvb, at->start, (int)message->size, "%s: %s",
            message->layer->layer->title, message->summary);
        details = proto_item_add_subtree(item, message->layer->subtree);
        add_values(details, at);
        add_replies(details, pinfo, at);
        add_context(details, pinfo, at);
    }
    for (size_t i = 0; i < message->finding_count; i++)
        add_finding(details, pinfo, at, &message->findings[i]);
    return 1;
}

/* Going through the handle enters the layer in frame.protocols, where once is enough. */
static void show_message(placed *at, packet_info *pinfo, proto_tree *tree) {
    const layer_entry *layer = at->message->layer;
    DISSECTOR_ASSERT_HINT(layer, at->message->protocol);
    wmem_list_frame_t *latest = wmem_list_tail(pinfo->layers);
    if (latest && GPOINTER_TO_INT(wmem_list_frame_data(latest)) == layer->protocol)
        tree_dissect_message(at->tvb, pinfo, tree, at);
    else
        call_dissector_only(layer->handle, at->tvb, pinfo, tree, at);
}

/* One more tab of bytes, for all messages that do not lie in the payload as they are. */
static tvbuff_t *assemble(const packet_result *result, tvbuff_t *payload, packet_info *pinfo) {
    guint size = 0;
    for (const kept_message *each = result->first; each; each = each->next)
        size += each->offset == ELSEWHERE ? each->size : 0;
    if (size == 0)
        return payload;
    uint8_t *bytes = wmem_alloc(pinfo->pool, size), *end = bytes;
    for (const kept_message *each = result->first; each; each = each->next) {
        if (each->offset == ELSEWHERE) {
            memcpy(end, each->bytes, each->size);
            end += each->size;
        }
    }
    tvbuff_t *tvb = tvb_new_child_real_data(payload, bytes, size, (gint)size);
    add_new_data_source(pinfo, tvb, "Assembled messages");
    return tvb;
}

/* A filter sees whole frames, and one that hides routine must not hide what an unchanged cycle
 * has carried. */
static uint32_t flags_to_show(const packet_result *result) {
    for (const kept_message *each = result->first; each; each = each->next)
        if (!(each->flags & BP_MESSAGE_ROUTINE) || each->finding_count > 0)
            return ~(uint32_t)BP_MESSAGE_ROUTINE;
    return UINT32_MAX;
}

void tree_mark(proto_tree *tree, tvbuff_t *payload) {
    proto_item_set_hidden(proto_tree_add_item(tree, common.protocol, payload, 0, 0, ENC_NA));
}

void tree_show(const packet_result *result, tvbuff_t *payload, packet_info *pinfo,
               proto_tree *tree) {
    tvbuff_t *assembled = assemble(result, payload, pinfo);
    int assembled_size = 0;
    const uint32_t flags = flags_to_show(result);
    for (const kept_message *each = result->first; each; each = each->next) {
        placed at = {each, payload, each->offset, each->flags & flags};
        if (each->offset == ELSEWHERE) {
            at.tvb = assembled;
            at.start = assembled_size;
            assembled_size += (int)each->size;
        }
        show_message(&at, pinfo, tree);
    }
}
