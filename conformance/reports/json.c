#include "conformance/reports/report.h"

/* `lead` is what precedes the name: a brace or a comma. */
static void write_member(output *out, char lead, const char *name, const char *text) {
    output_char(out, lead);
    output_json_string(out, name);
    output_char(out, ':');
    if (text)
        output_json_string(out, text);
    else
        output_text(out, "null");
}

static double seconds(bp_time time) { return (double)time / (double)BP_SECOND; }

static void write_facts(output *out, const char *name, const facts *list) {
    output_format(out, ",\n\"%s\":%s", name, list->count == 0 ? "{" : "");
    for (size_t i = 0; i < list->count; i++)
        write_member(out, i == 0 ? '{' : ',', list->items[i].label, list->items[i].text);
    output_char(out, '}');
}

static void write_checks(output *out, const case_result *result) {
    output_text(out, ",\"checks\":[");
    for (size_t i = 0; i < result->observation_count; i++) {
        const observation *seen = &result->observations[i];
        output_text(out, i > 0 ? "," : "");
        write_member(out, '{', "rule", seen->rule->id);
        output_format(out, ",\"held\":%s", seen->held ? "true" : "false");
        write_member(out, ',', "severity", seen->held ? NULL : bp_severity_name(seen->severity));
        write_member(out, ',', "expected", seen->expected);
        write_member(out, ',', "actual", seen->actual);
        output_char(out, '}');
    }
    output_char(out, ']');
}

static void write_wire(output *out, const case_result *result) {
    output_text(out, ",\"wire\":[");
    for (size_t i = 0; i < result->wire_count; i++) {
        const wire_entry *entry = &result->wire[i];
        output_format(out, "%s{\"time\":%.6f", i > 0 ? "," : "", seconds(entry->time));
        write_member(out, ',', "from",
                     entry->from != BP_UNKNOWN_SIDE ? bp_side_name(entry->from) : NULL);
        write_member(out, ',', "bytes", entry->bytes);
        write_member(out, ',', "summary", entry->summary);
        output_format(out, ",\"left_out_before\":%zu}", entry->left_out);
    }
    output_char(out, ']');
}

static void write_case(output *out, const case_result *result) {
    const observation *problem = result_problem(result);
    const bp_rule *rule = problem ? problem->rule : result->tested->rule;
    write_member(out, '{', "id", result->tested->id);
    write_member(out, ',', "title", result->tested->title);
    write_member(out, ',', "suite", result->tested->suite);
    write_member(out, ',', "outcome", outcome_name(result->verdict));
    write_member(out, ',', "reason", result->verdict == SKIPPED ? result->reason : NULL);
    write_member(out, ',', "deviation", result->deviation);
    write_member(out, ',', "rule", rule ? rule->id : NULL);
    write_member(out, ',', "basis", rule ? bp_basis_name(rule->basis) : NULL);
    write_member(out, ',', "source", result_source(result, rule));
    write_member(out, ',', "picture", result->picture);
    output_format(out, ",\"round\":%zu,\"seconds\":%.6f", result->round, seconds(result->duration));
    write_checks(out, result);
    write_wire(out, result);
    output_char(out, '}');
}

void write_json(output *out, const report *r) {
    const totals t = report_totals(r);
    write_member(out, '{', "busproof", PACKAGE_VERSION);
    write_member(out, ',', "date", r->date);
    write_member(out, ',', "model", r->model->name);
    write_member(out, ',', "link", r->link);
    write_member(out, ',', "role", bp_side_name(r->judged));
    write_member(out, ',', "verdict", t.verdict);
    write_member(out, ',', "stopped", r->stopped);
    write_member(out, ',', "capture", r->capture_path);
    write_member(out, ',', "capture_sha256",
                 r->capture_sha256[0] != '\0' ? r->capture_sha256 : NULL);
    output_format(out, ",\"passes\":%s,\"strict\":%s,\n\"counts\":{", t.passes ? "true" : "false",
                  r->strict ? "true" : "false");
    for (outcome each = PASSED; each < OUTCOMES; each++)
        output_format(out, "\"%s\":%zu,", outcome_name(each), t.outcomes[each]);
    output_format(out, "\"agreed\":%zu,\"not_selected\":%zu}", t.agreed, r->not_selected);
    write_facts(out, "identity", &r->identity);
    write_facts(out, "settings", &r->settings);
    write_facts(out, "conditions", &r->conditions);
    output_text(out, ",\n\"cases\":[");
    for (size_t i = 0; i < r->count; i++) {
        output_text(out, i > 0 ? ",\n" : "\n");
        write_case(out, &r->results[i]);
    }
    output_text(out, "\n]}\n");
}
