#include "fuzz/parts/messages.h"

#include "fuzz/parts/target.h"

#include <stdio.h>

static void demand_sound_value(const bp_message *m, const bp_value *value) {
    const bp_field *field = value->field;
    DEMAND((size_t)value->offset + value->length <= m->wire.size,
           "%s spans %u+%u of a message of %zu bytes", field->name, value->offset, value->length,
           m->wire.size);
    if (value->empty)
        return;
    if (field->type == BP_STRING) {
        DEMAND(value->string[value->size] == '\0', "%s is not terminated", field->name);
        demand_text(value->string, value->size, field->name);
    } else if (field->type == BP_BYTES) {
        (void)digest_bytes(0, value->bytes, value->size); /* for ASan to see them */
    } else if (field->type == BP_SIGNED) {
        DEMAND(value->number == (int32_t)value->number, "%s is too wide", field->name);
    } else if (field->type == BP_UNSIGNED) {
        DEMAND(value->number == (uint32_t)value->number, "%s is too wide", field->name);
    }
}

void demand_sound_message(const bp_message *m) {
    DEMAND(m->layer && m->protocol, "a message has no layer");
    DEMAND(m->value_count <= BP_MAX_VALUES && m->finding_count <= BP_MAX_FINDINGS,
           "a message holds too much");
    DEMAND(m->wire.size > 0 || m->finding_count > 0 || !(m->flags & BP_MESSAGE_WIRE),
           "a message of %s has neither bytes nor findings", m->protocol);
    demand_text(m->summary.data, m->summary.size, "a summary");
    demand_text(m->shows.data, m->shows.size, "what a station shows");
    for (size_t i = 0; i < m->value_count; i++)
        demand_sound_value(m, &m->values[i]);
    for (const bp_finding *each = m->findings; each < m->findings + m->finding_count; each++) {
        DEMAND(!each->rule->suite_only, "a monitor judges %s", each->rule->id);
        DEMAND(each->severity <= bp_rule_severity(each->rule), "%s is too severe", each->rule->id);
        DEMAND(each->text[0] != '\0', "%s has no text", each->rule->id);
        demand_text(each->text, strlen(each->text), each->rule->id);
    }
}

uint64_t digest_message(uint64_t digest, const bp_message *m) {
    digest = digest_bytes(digest, m->protocol, strlen(m->protocol));
    digest = digest_bytes(digest, m->wire.bytes, m->wire.size);
    digest = digest_number(digest, m->flags << 8 | m->wire.from);
    digest = digest_number(digest, m->station);
    for (const bp_finding *each = m->findings; each < m->findings + m->finding_count; each++) {
        digest = digest_bytes(digest, each->rule->id, strlen(each->rule->id));
        digest = digest_number(digest, each->severity << 8 | each->blames);
    }
    return digest;
}

void trace_message(const char *run, const bp_message *m) {
    if (!is_tracing())
        return;
    char buffer[200];
    bp_text hex = bp_text_in(buffer, sizeof buffer);
    bp_text_hex(&hex, m->wire.bytes, m->wire.size);
    (void)fprintf(stderr, "%s %.4f %s %c %02X [%s] %s\n", run,
                  (double)(m->wire.time % (1000 * BP_SECOND)) / (double)BP_SECOND, m->protocol,
                  "?><"[m->wire.from], m -> flags, hex.data, m->summary.data);
    for (const bp_finding *each = m->findings; each < m->findings + m->finding_count; each++)
        (void)fprintf(stderr, "%s     %s %s: %s\n", run, bp_severity_name(each->severity),
                      each->rule->id, each->text);
}
