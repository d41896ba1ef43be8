#include "conformance/reports/report.h"

#include "support/memory.h"

#include <errno.h>
#include <nettle/sha2.h>
#include <stdio.h>

void facts_add(facts *list, const char *label, const char *text) {
    *APPEND(list->items, list->count) = (fact){copy_string(label), copy_string(text)};
}

static void facts_free(facts *list) {
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i].label);
        free(list->items[i].text);
    }
    free(list->items);
}

void report_free(report *r) {
    facts_free(&r->identity);
    facts_free(&r->settings);
    facts_free(&r->conditions);
    for (size_t i = 0; i < r->count; i++)
        result_free(&r->results[i]);
    free(r->results);
}

static void state_pass(const report *r, const totals *t, bp_text *text) {
    bp_text_add(text, "PASSED");
    if (t->agreed > 0)
        bp_text_add(text, " with %zu agreed deviation%s", t->agreed, t->agreed == 1 ? "" : "s");
    if (t->outcomes[SKIPPED] > 0)
        bp_text_add(text, ", but %zu of %zu cases were skipped", t->outcomes[SKIPPED], r->count);
    if (r->not_selected > 0)
        bp_text_add(text, "; %zu other cases were not selected", r->not_selected);
}

totals report_totals(const report *r) {
    totals t = {0};
    size_t blocked = 0;
    for (size_t i = 0; i < r->count; i++) {
        const case_result *result = &r->results[i];
        blocked += result->blocked;
        if (result->verdict == FAILED && result->deviation)
            t.agreed++;
        else
            t.outcomes[result->verdict]++;
    }
    t.passes = t.outcomes[FAILED] == 0 && t.outcomes[PASSED] > 0 && !r->stopped && blocked == 0;
    bp_text text = bp_text_in(t.verdict, sizeof t.verdict);
    if (t.passes)
        state_pass(r, &t, &text);
    else if (t.outcomes[FAILED] > 0)
        bp_text_add(&text, "FAILED%s", r->stopped ? ", and the run ended early" : "");
    else if (r->stopped)
        bp_text_add(&text, "NOT PASSED: the run ended early");
    else if (blocked > 0)
        bp_text_add(&text, "NOT PASSED: the device was not ready for %zu of %zu cases", blocked,
                    r->count);
    else
        bp_text_add(&text, "NOT PASSED: %s",
                    t.outcomes[SKIPPED] == r->count ? "nothing could be tested" : "no case passed");

    text = bp_text_in(t.counts, sizeof t.counts);
    bp_text_add(&text, "%zu passed, %zu failed, %zu skipped", t.outcomes[PASSED],
                t.outcomes[FAILED], t.outcomes[SKIPPED]);
    if (t.outcomes[WARNED] > 0)
        bp_text_add(&text, ", %zu with a warning", t.outcomes[WARNED]);
    if (t.agreed > 0)
        bp_text_add(&text, ", %zu failed as agreed", t.agreed);
    return t;
}

void describe_subject(const report *r, bp_text *text) {
    const char *whose = r->judged == BP_CONTROLLER ? "controller of " : "";
    if (r->link)
        bp_text_add(text, "%s%s on %s", whose, r->model->name, r->link);
    else
        bp_text_add(text, "built-in %s%s", whose, r->model->name);
}

bool file_sha256(const char *path, char hex[65], failure *why) {
    FILE *file = fopen(path, "rbe");
    if (!file)
        return FAIL(why, "%s: %s", path, strerror(errno));
    struct sha256_ctx hash;
    sha256_init(&hash);
    uint8_t block[16384];
    for (size_t size; (size = fread(block, 1, sizeof block, file)) > 0;)
        sha256_update(&hash, size, block);
    const bool read_all = !ferror(file) || FAIL(why, "%s: %s", path, strerror(errno));
    (void)fclose(file);
    sha256_digest(&hash, SHA256_DIGEST_SIZE, block);
    bp_text text = bp_text_in(hex, 2 * SHA256_DIGEST_SIZE + 1);
    for (size_t i = 0; i < SHA256_DIGEST_SIZE; i++)
        bp_text_add(&text, "%02x", block[i]);
    return read_all;
}
