#include "analyzer/print/formats.h"
#include "support/escape.h"
#include "support/numbers.h"

#include <string.h>

static void print_value(output *out, const bp_value *value) {
    switch (value->field->type) {
    case BP_BOOLEAN:
        output_text(out, value->number ? "true" : "false");
        break;
    case BP_BYTES:
        output_char(out, '"');
        put_hex(out, value->bytes, value->size);
        output_char(out, '"');
        break;
    case BP_STRING:
        output_json_string(out, value->string);
        break;
    case BP_DURATION:
        put_seconds(out, value->number);
        break;
    default:
        put_number(out, value->number, 0);
    }
}

/* Gathers the field's values from `first` on, and marks them as printed. */
static void print_array(output *out, const bp_message *m, size_t first, bool *printed) {
    bool has_items = false;
    output_char(out, '[');
    for (size_t i = first; i < m->value_count; i++) {
        if (m->values[i].field != m->values[first].field)
            continue;
        printed[i] = true;
        if (m->values[i].empty)
            continue;
        output_bytes(out, ",", has_items);
        print_value(out, &m->values[i]);
        has_items = true;
    }
    output_char(out, ']');
}

static void print_values(output *out, const bp_message *m) {
    bool printed[BP_MAX_VALUES];
    memset(printed, 0, m->value_count);
    for (size_t i = 0; i < m->value_count; i++) {
        const bp_value *value = &m->values[i];
        if (printed[i])
            continue;
        output_text(out, ",\"");
        output_text(out, value->field->name);
        output_text(out, "\":");
        if ((value->field->flags & BP_FIELD_REPEATED) || value->empty)
            print_array(out, m, i, printed);
        else
            print_value(out, value);
    }
}

static void print_finding(output *out, const bp_finding *finding) {
    output_text(out, "{\"rule\":\"");
    output_text(out, finding->rule->id);
    output_text(out, "\",\"severity\":\"");
    output_text(out, bp_severity_name(finding->severity));
    output_text(out, "\",\"text\":");
    output_json_string(out, finding->text);
    output_char(out, '}');
}

static void print_origin(output *out, const decoded *seen) {
    const bp_message *m = seen->message;
    if (m->wire.from != BP_UNKNOWN_SIDE)
        output_text(out, m->wire.from == BP_DEVICE ? ",\"from\":\"device\""
                                                   : ",\"from\":\"controller\"");
    if (seen->stream->name[0] != '\0') {
        output_text(out, ",\"link\":");
        output_json_string(out, seen->stream->name);
    }
}

void print_json(output *out, print_style style, const decoded *seen) {
    const bp_message *m = seen->message;
    output_text(out, "{\"frame\":");
    put_number(out, (int64_t)m->frame, 0);
    output_text(out, ",\"time\":");
    if (is_timed(m))
        put_seconds(out, shown_time(style, seen));
    else
        output_text(out, "null");
    output_text(out, ",\"protocol\":\"");
    output_text(out, m->layer->name);
    if (m->protocol != m->layer->name && strcmp(m->protocol, m->layer->name) != 0) {
        output_text(out, "\",\"variant\":\"");
        output_text(out, m->protocol);
    }
    output_text(out, "\",\"bytes\":\"");
    put_hex(out, m->wire.bytes, m->wire.size);
    output_text(out, "\",\"summary\":\"");
    output_escaped_bytes(out, ESCAPE_JSON, m->summary.data, m->summary.size);
    output_char(out, '"');
    print_origin(out, seen);
    print_values(out, m);
    output_text(out, ",\"findings\":[");
    for (size_t i = 0; i < m->finding_count; i++) {
        output_bytes(out, ",", i > 0);
        print_finding(out, &m->findings[i]);
    }
    output_text(out, "]}\n");
}
