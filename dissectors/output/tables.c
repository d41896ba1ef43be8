#include "dissectors/output/tables.h"

#include "dissectors/output/tree.h"

common_entry common;

/* From a layer, field or rule of the library to its entry. */
static wmem_map_t *layers, *fields, *rules;
static wmem_array_t *numbered_fields;

const layer_entry *entry_of_layer(const bp_layer *layer) { return wmem_map_lookup(layers, layer); }
const field_entry *entry_of_field(const bp_field *field) { return wmem_map_lookup(fields, field); }
rule_entry *entry_of_rule(const bp_rule *rule) { return wmem_map_lookup(rules, rule); }

const field_entry *entry_of_field_number(uint32_t number) {
    return *(const field_entry **)wmem_array_index(numbered_fields, number);
}

int expert_severity(bp_severity severity) {
    static const int levels[] = {
        [BP_NOTE] = PI_NOTE, [BP_WARNING] = PI_WARN, [BP_ERROR] = PI_ERROR};
    return levels[severity];
}

hf_register_info field_row(int *id, const char *name, const char *label, enum ftenum type) {
    *id = -1;
    const int display = type == FT_UINT32 || type == FT_INT32 ? BASE_DEC : BASE_NONE;
    return (hf_register_info){id, {label, name, type, display, NULL, 0, NULL, HFILL}};
}

void register_rows(int protocol, const hf_register_info *rows, size_t count) {
    proto_register_field_array(protocol, wmem_memdup(wmem_epan_scope(), rows, count * sizeof *rows),
                               (int)count);
}

static void register_subtree(int *subtree) {
    *subtree = -1;
    proto_register_subtree_array(&subtree, 1);
}

static const value_string *value_strings(const bp_name *names) {
    size_t count = 0;
    while (names[count].name)
        count++;
    value_string *strings = wmem_alloc0(wmem_epan_scope(), (count + 1) * sizeof *strings);
    for (size_t i = 0; i < count; i++)
        strings[i] = (value_string){names[i].value, names[i].name};
    return strings;
}

static void register_field(const layer_entry *owner, const bp_field *field) {
    static const enum ftenum types[] = {
        [BP_UNSIGNED] = FT_UINT32, [BP_SIGNED] = FT_INT32,  [BP_BOOLEAN] = FT_BOOLEAN,
        [BP_BYTES] = FT_BYTES,     [BP_STRING] = FT_STRING, [BP_DURATION] = FT_RELATIVE_TIME,
        [BP_FRAME] = FT_FRAMENUM};
    field_entry *entry = wmem_new(wmem_epan_scope(), field_entry);
    hf_register_info row = field_row(&entry->id, field->name, field->label, types[field->type]);
    if (field->type == BP_UNSIGNED && field->names)
        row.hfinfo.strings = value_strings(field->names);
    if (field == owner->layer->request_field)
        row.hfinfo.strings = FRAMENUM_TYPE(FT_FRAMENUM_REQUEST);
    register_rows(owner->protocol, &row, 1);
    register_subtree(&entry->subtree);
    entry->field = field;
    entry->number = wmem_array_get_count(numbered_fields);
    wmem_array_append(numbered_fields, &entry, 1);
    wmem_map_insert(fields, field, entry);
}

static void register_rule(expert_module_t *module, const bp_rule *rule) {
    rule_entry *entry = wmem_new(wmem_epan_scope(), rule_entry);
    const int group = rule->basis == BP_REMARK ? PI_SEQUENCE : PI_PROTOCOL;
    const int severity = expert_severity(bp_rule_severity(rule));
    *entry =
        (rule_entry){EI_INIT, {&entry->id, {rule->id, group, severity, rule->sentence, EXPFILL}}};
    expert_register_field_array(module, &entry->registration, 1);
    wmem_map_insert(rules, rule, entry);
}

static const char *name_in(const bp_layer *layer, const char *suffix) {
    return wmem_strdup_printf(wmem_epan_scope(), "%s.%s", layer->name, suffix);
}

static void register_added_fields(layer_entry *entry) {
    const bp_layer *layer = entry->layer;
    hf_register_info rows[] = {
        field_row(&entry->reply_in, name_in(layer, "reply_in"), "Reply in frame", FT_FRAMENUM),
        field_row(&entry->summary, name_in(layer, "summary"), "Summary", FT_STRING),
        field_row(&entry->finding, name_in(layer, "finding"), "Finding", FT_STRING),
    };
    rows[0].hfinfo.strings = FRAMENUM_TYPE(FT_FRAMENUM_RESPONSE);
    register_rows(entry->protocol, rows, BP_COUNT(rows));
}

static void register_layer(const bp_layer *layer) {
    layer_entry *entry = wmem_new(wmem_epan_scope(), layer_entry);
    entry->layer = layer;
    entry->protocol = proto_register_protocol(layer->title, layer->name, layer->name);
    entry->handle = create_dissector_handle(tree_dissect_message, entry->protocol);
    register_subtree(&entry->subtree);
    register_added_fields(entry);
    for (size_t i = 0; i < layer->field_count; i++)
        register_field(entry, &layer->fields[i]);
    wmem_map_insert(layers, layer, entry);
}

/* A rule that no monitor judges never occurs here, so it gives way to a field of its name. */
static void register_rules(const bp_layer *layer) {
    expert_module_t *module = expert_register_protocol(entry_of_layer(layer)->protocol);
    for (size_t i = 0; i < layer->rule_count; i++) {
        const bp_rule *rule = &layer->rules[i];
        if (!rule->suite_only || !proto_registrar_get_byname(rule->id))
            register_rule(module, rule);
    }
}

static void register_common(void) {
    common.protocol = proto_register_protocol("busproof", "busproof", "busproof");
    const hf_register_info rows[] = {
        field_row(&common.sender, "busproof.sender", "Sender", FT_STRING),
        field_row(&common.station, "busproof.station", "Station", FT_INT32),
        field_row(&common.model, "busproof.model", "Model", FT_STRING),
        field_row(&common.state, "busproof.state", "State", FT_STRING),
        field_row(&common.shows, "busproof.shows", "Shows", FT_STRING),
        field_row(&common.sent_in, "busproof.sent_in", "Sent in frame", FT_FRAMENUM),
        field_row(&common.request, "busproof.request", "An answer is due", FT_NONE),
        field_row(&common.retry, "busproof.retry", "Retry", FT_NONE),
        field_row(&common.echo, "busproof.echo", "Echo of the sender's adapter", FT_NONE),
        field_row(&common.routine, "busproof.routine", "Routine traffic", FT_NONE),
        field_row(&common.damaged, "busproof.damaged", "Damaged", FT_NONE),
        field_row(&common.severity, "busproof.severity", "Severity", FT_STRING),
        field_row(&common.blames, "busproof.blames", "Against", FT_STRING),
        field_row(&common.basis, "busproof.basis", "Basis of the rule", FT_STRING),
        field_row(&common.source, "busproof.rule_source", "Source of the rule", FT_STRING),
    };
    register_rows(common.protocol, rows, BP_COUNT(rows));
    register_subtree(&common.subtree);
    register_subtree(&common.context_subtree);
    register_subtree(&common.finding_subtree);
}

/* Wireshark aborts when a protocol's name is registered twice. */
static const char *taken_name(void) {
    const bp_layer *layer;
    for (size_t i = 0; (layer = bp_layer_at(i)) != NULL; i++)
        if (proto_get_id_by_filter_name(layer->name) != -1 ||
            proto_get_id_by_short_name(layer->name) != -1 ||
            proto_name_already_registered(layer->title))
            return layer->name;
    return NULL;
}

bool tables_register(void) {
    const char *taken = taken_name();
    if (taken) {
        report_failure("The busproof plugin is off: another dissector is already named '%s'.",
                       taken);
        return false;
    }
    layers = wmem_map_new(wmem_epan_scope(), g_direct_hash, g_direct_equal);
    numbered_fields = wmem_array_new(wmem_epan_scope(), sizeof(field_entry *));
    fields = wmem_map_new(wmem_epan_scope(), g_direct_hash, g_direct_equal);
    rules = wmem_map_new(wmem_epan_scope(), g_direct_hash, g_direct_equal);
    register_common();
    for (size_t i = 0; bp_layer_at(i); i++)
        register_layer(bp_layer_at(i));
    for (size_t i = 0; bp_layer_at(i); i++)
        register_rules(bp_layer_at(i));
    return true;
}
