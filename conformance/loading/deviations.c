#include "conformance/loading/deviations.h"

#include "support/memory.h"
#include "support/text_file.h"

#include <busproof/registry.h>

static bool names_something(const char *subject, const suite_set *suites) {
    for (size_t i = 0; i < suites->count; i++)
        if (matches_any(bp_word_of(subject), suites->cases[i].id))
            return true;
    return bp_rule_named(subject) != NULL;
}

static bool take_line(deviations *agreed, const source_line *line, const suite_set *suites,
                      failure *why) {
    bp_word name = line->keyword;
    name.size -= name.start[name.size - 1] == ':';
    const char *subject = arena_keep_word(&agreed->memory, name);
    if (name.size == 0 || !names_something(subject, suites))
        return FAIL_AT(line, why, "'%s' is neither a rule nor a case of %s", subject,
                       suites->model->name);
    if (line->rest.size == 0)
        return FAIL_AT(line, why, "give the reason after '%s'", subject);
    /* The reason is free text, so a # in it starts no comment. */
    const bp_word reason = trimmed((bp_word){line->rest.start, strcspn(line->rest.start, "\n")});
    *APPEND(agreed->items, agreed->count) =
        (deviation){bp_word_of(subject), arena_keep_word(&agreed->memory, reason)};
    return true;
}

bool deviations_parse(deviations *agreed, const char *name, const char *text,
                      const suite_set *suites, failure *why) {
    size_t count;
    char *copy = copy_string(text);
    source_line *lines = read_lines(name, with_plain_blanks(copy), &count);
    size_t taken = 0;
    while (taken < count && take_line(agreed, &lines[taken], suites, why))
        taken++;
    free(lines);
    free(copy);
    return taken == count;
}

bool deviations_load(deviations *agreed, const char *path, const suite_set *suites, failure *why) {
    char *text = text_file_read(path, why);
    const bool loaded = text && deviations_parse(agreed, path, text, suites, why);
    free(text);
    return loaded;
}

void deviations_free(deviations *agreed) {
    free(agreed->items);
    arena_free(&agreed->memory);
}

static const char *reason_for(const deviations *agreed, const char *id, bool as_glob) {
    for (size_t i = 0; i < agreed->count; i++)
        if (as_glob ? matches_any(agreed->items[i].subject, id)
                    : bp_word_is(agreed->items[i].subject, id))
            return agreed->items[i].reason;
    return NULL;
}

const char *deviation_for(const deviations *agreed, const case_result *result, bool strict) {
    const char *reason =
        result->verdict != SKIPPED ? reason_for(agreed, result->tested->id, true) : NULL;
    if (reason || result->verdict != FAILED)
        return reason;
    for (size_t i = 0; i < result->observation_count; i++) {
        const observation *seen = &result->observations[i];
        if (seen->held || (!strict && seen->severity != BP_ERROR))
            continue;
        reason = reason_for(agreed, seen->rule->id, false);
        if (!reason)
            return NULL;
    }
    return reason;
}
