#include "analyzer/verdict/evidence.h"
#include "support/escape.h"

#include <busproof/registry.h>

typedef struct {
    output *out;
    bool strict;
    size_t tests;
    size_t held;
    size_t warned;
    size_t broken;
    size_t unexercised;
} report;

static bool is_exercised(const layer_evidence *evidence, size_t index) {
    return evidence->exercised[index / 64] >> (index % 64) & 1;
}

static bp_severity worst_of(const rule_evidence *broken) {
    return broken ? broken->examples[0].finding.severity : BP_NOTE;
}

static uint64_t total_of(const rule_evidence *broken) {
    return broken->counts[BP_NOTE] + broken->counts[BP_WARNING] + broken->counts[BP_ERROR];
}

static void write_diagnostic(output *out, const bp_rule *rule, const rule_evidence *broken) {
    output_format(out, "  ---\n  severity: %s\n  findings: %llu\n  basis: %s\n  source: ",
                  bp_severity_name(worst_of(broken)), (unsigned long long)total_of(broken),
                  bp_basis_name(rule->basis));
    output_json_string(out, rule->source);
    output_text(out, "\n  examples:\n");
    for (size_t i = 0; i < broken->example_count; i++) {
        const example_finding *example = &broken->examples[i];
        write_location(out, &example->where);
        if (example->finding.blames != BP_UNKNOWN_SIDE)
            output_format(out, "      blames: %s\n", bp_side_name(example->finding.blames));
        write_location_text(out, "text", example->finding.text);
        write_location_bytes(out, "bytes", &example->where);
    }
    output_text(out, "  ...\n");
}

static void write_test_line(report *so_far, bool passes, const char *id, const char *sentence) {
    output_format(so_far->out, "%sok %zu - %s: ", passes ? "" : "not ", ++so_far->tests, id);
    output_escaped(so_far->out, ESCAPE_TAP, sentence);
}

static bool count_outcome(report *so_far, bp_severity worst) {
    const bool fails = worst == BP_ERROR || (worst == BP_WARNING && so_far->strict);
    *(fails ? &so_far->broken : worst == BP_WARNING ? &so_far->warned : &so_far->held) += 1;
    return !fails;
}

static void write_rule(report *so_far, const layer_evidence *evidence, size_t index) {
    const bp_rule *rule = &evidence->layer->rules[index];
    const rule_evidence *broken = evidence->broken[index];
    if (!is_exercised(evidence, index)) {
        so_far->unexercised++;
        write_test_line(so_far, true, rule->id, rule->sentence);
        output_format(so_far->out, " # SKIP not exercised%s\n",
                      rule->suite_only ? "; only 'busproof conform' can test it" : "");
        return;
    }
    write_test_line(so_far, count_outcome(so_far, worst_of(broken)), rule->id, rule->sentence);
    output_char(so_far->out, '\n');
    if (broken)
        write_diagnostic(so_far->out, rule, broken);
}

static void write_remark(output *out, const rule_evidence *noted) {
    const example_finding *first = &noted->examples[0];
    output_format(out, "# note %s (%llu, the first in frame %llu): ", first->finding.rule->id,
                  (unsigned long long)total_of(noted), (unsigned long long)first->where.frame);
    output_escaped(out, ESCAPE_TERMINAL, first->finding.text);
    output_char(out, '\n');
}

/* A remark is no test, unless a monitor has made more than a note of it. */
static void write_layer(report *so_far, const layer_evidence *evidence) {
    const bp_layer *layer = evidence->layer;
    for (size_t i = 0; i < layer->rule_count; i++)
        if (layer->rules[i].basis != BP_REMARK || worst_of(evidence->broken[i]) > BP_NOTE)
            write_rule(so_far, evidence, i);
    for (size_t i = 0; i < layer->rule_count; i++)
        if (layer->rules[i].basis == BP_REMARK && evidence->broken[i] &&
            worst_of(evidence->broken[i]) == BP_NOTE)
            write_remark(so_far->out, evidence->broken[i]);
}

static void write_layers(report *so_far, const verdict *self) {
    const bp_layer *layer;
    for (size_t i = 0; (layer = bp_layer_at(i)) != NULL; i++)
        for (size_t l = 0; l < self->layer_count; l++)
            if (self->layers[l].layer == layer)
                write_layer(so_far, &self->layers[l]);
}

static void write_comparison(report *so_far, const comparison *against) {
    static const char *const ids[] = {"reference.answers", "reference.state"};
    static const char *const sentences[] = {
        "The device answers as the reference does, where the capture shows what that must be.",
        "The device also answers so where the time before the capture, or the plant, may matter."};
    for (difference_kind kind = CERTAIN_DIFFERENCE; kind <= DOUBTFUL_DIFFERENCE; kind++) {
        const bool differs = comparison_differences(against, kind) > 0;
        const bp_severity severity = kind == CERTAIN_DIFFERENCE ? BP_ERROR : BP_WARNING;
        const bool is_moot = comparison_compared(against) == 0 && !differs;
        so_far->unexercised += is_moot;
        write_test_line(so_far, is_moot || count_outcome(so_far, differs ? severity : BP_NOTE),
                        ids[kind], sentences[kind]);
        output_text(so_far->out, is_moot ? " # SKIP not exercised\n" : "\n");
        if (differs)
            comparison_write_differences(against, kind, so_far->out);
    }
    comparison_write_summary(against, so_far->out);
}

/* Why the traffic, though it may break no rule, is no ground for a pass; or NULL. */
static const char *lack_of_ground(const report *so_far, const verdict *self,
                                  const verdict_terms *terms) {
    if (so_far->held + so_far->warned + so_far->broken == 0)
        return "nothing in the capture could be tested";
    if (terms->totals.has_other_medium)
        return "the protocol that -p names does not travel on this kind of bus";
    if (self->unframed_bytes > self->bytes / 2)
        return "most of the bytes could not be decoded";
    if (terms->against && comparison_compared(terms->against) == 0)
        return comparison_obstacle(terms->against);
    if (so_far->held + so_far->broken == 0)
        return "not one rule was kept; is this the right protocol?";
    return NULL;
}

static void write_summary(const report *so_far, const verdict *self, const verdict_terms *terms,
                          bool passes) {
    output *out = so_far->out;
    output_format(out,
                  "# %s: %zu held, %zu broken, %zu with warnings, %zu not exercised; %llu frames",
                  passes ? "PASS" : "FAIL", so_far->held, so_far->broken, so_far->warned,
                  so_far->unexercised, (unsigned long long)self->frames);
    if (self->unframed_bytes > 0)
        output_format(out, "; %llu of %llu bytes could not be decoded and were not judged",
                      (unsigned long long)self->unframed_bytes, (unsigned long long)self->bytes);
    if (terms->totals.foreign_packets > 0)
        output_format(out, "; %llu of %llu packets were left out as other traffic",
                      (unsigned long long)terms->totals.foreign_packets,
                      (unsigned long long)terms->totals.packets);
    output_char(out, '\n');
}

bool verdict_write(const verdict *self, const verdict_terms *terms, output *out) {
    report so_far = {.out = out, .strict = terms->strict};
    output_text(out, "TAP version 13\n");
    write_layers(&so_far, self);
    if (terms->against)
        write_comparison(&so_far, terms->against);
    const char *lack =
        terms->cut_short ? terms->cut_short->text : lack_of_ground(&so_far, self, terms);
    if (lack) {
        write_test_line(&so_far, false, "capture", lack);
        output_char(out, '\n');
    }
    output_format(out, "1..%zu\n", so_far.tests);
    const bool passes = so_far.broken == 0 && !lack;
    write_summary(&so_far, self, terms, passes);
    return passes;
}
