#include "conformance/reports/report.h"

enum { TEXT_BYTES = 4096 };

static void write_comment(output *out, const char *label, const char *text) {
    output_text(out, "# ");
    output_escaped(out, ESCAPE_TERMINAL, label);
    output_text(out, ": ");
    output_escaped(out, ESCAPE_TERMINAL, text);
    output_char(out, '\n');
}

void write_tap_start(output *out, const report *r) {
    char buffer[TEXT_BYTES];
    bp_text subject = bp_text_in(buffer, sizeof buffer);
    describe_subject(r, &subject);
    output_text(out, "TAP version 13\n");
    write_comment(out, "Testing", buffer);
    for (size_t i = 0; i < r->identity.count; i++)
        write_comment(out, r->identity.items[i].label, r->identity.items[i].text);
}

static void write_entry(output *out, const char *lead, const char *text) {
    output_format(out, "  %s ", lead);
    output_json_string(out, text);
    output_char(out, '\n');
}

static void write_other_problems(output *out, const case_result *result,
                                 const observation *gravest) {
    const char *heading = "  also:\n";
    for (size_t i = 0; i < result->observation_count; i++) {
        const observation *seen = &result->observations[i];
        if (seen->held || seen == gravest)
            continue;
        char buffer[TEXT_BYTES];
        bp_text text = bp_text_in(buffer, sizeof buffer);
        bp_text_add(&text, "%s (%s) ", seen->rule->id, bp_severity_name(seen->severity));
        if (seen->place)
            bp_text_add(&text, "expected %s, got ", seen->expected);
        bp_text_add(&text, "%s", seen->actual);
        output_text(out, heading);
        heading = "";
        write_entry(out, "  -", buffer);
    }
}

static void write_diagnostics(output *out, const case_result *result, const observation *problem) {
    char buffer[TEXT_BYTES];
    output_format(out, "  ---\n  rule: %s\n  severity: %s\n  basis: %s\n", problem->rule->id,
                  bp_severity_name(problem->severity), bp_basis_name(problem->rule->basis));
    write_entry(out, "source:", result_source(result, problem->rule));
    if (problem->place)
        write_entry(out, "says:", problem->rule->sentence);
    write_entry(out, "expected:", problem->expected);
    write_entry(out, "actual:", problem->actual);
    if (problem->place) {
        bp_text place = bp_text_in(buffer, sizeof buffer);
        bp_text_add(&place, "%s:%zu", problem->place->file, problem->place->number);
        write_entry(out, "at:", buffer);
    }
    write_other_problems(out, result, problem);
    output_text(out, result->wire_count > 0 ? "  wire:\n" : "");
    for (size_t i = 0; i < result->wire_count; i++) {
        bp_text text = bp_text_in(buffer, sizeof buffer);
        describe_wire_entry(&result->wire[i], &text);
        write_entry(out, "  -", buffer);
    }
    output_text(out, "  ...\n");
}

void write_tap_result(output *out, const case_result *result, size_t number) {
    output_format(out, "%sok %zu - ", result->verdict == FAILED ? "not " : "", number);
    output_escaped(out, ESCAPE_TAP, result->tested->id);
    output_char(out, ' ');
    output_escaped(out, ESCAPE_TAP, result->tested->title);
    if (result->round > 1)
        output_format(out, " (round %zu)", result->round);
    output_text(out, result->verdict == WARNED ? " (warning)" : "");
    if (result->verdict == SKIPPED || result->deviation) {
        output_text(out, result->deviation ? " # TODO " : " # SKIP ");
        output_escaped(out, ESCAPE_TAP, result->deviation ? result->deviation : result->reason);
    }
    output_char(out, '\n');
    if (result_problem(result))
        write_diagnostics(out, result, result_problem(result));
}

void write_tap_end(output *out, const report *r) {
    const totals t = report_totals(r);
    /* A harness reads "1..0" and a page of skips as a pass. */
    const bool needs_failure = !t.passes && t.outcomes[FAILED] == 0 && !r->stopped;
    if (needs_failure)
        output_format(out, "not ok %zu - %s\n", r->count + 1, t.verdict);
    if (r->stopped) {
        output_text(out, "Bail out! ");
        output_escaped(out, ESCAPE_TERMINAL, r->stopped);
        output_char(out, '\n');
    } else {
        output_format(out, "1..%zu\n", r->count + needs_failure);
    }
    if (r->capture_sha256[0] != '\0')
        write_comment(out, "SHA-256 of the capture", r->capture_sha256);
    write_comment(out, "Cases", t.counts);
    write_comment(out, "Verdict", t.verdict);
}
