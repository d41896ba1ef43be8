/* Writes TAP 13: numbered tests, their YAML blocks, comments and the plan. All text but a YAML
 * key or word may be foreign, and is escaped so that it stays on its line.
 *
 *     tap_writer tap = tap_start(out);
 *     tap_test(&tap, tap_ok(false), "station %d replies", 7);
 *     tap_yaml_begin(&tap);
 *     tap_yaml_string(&tap, "actual", text);
 *     tap_yaml_end(&tap);
 *     tap_finish(&tap);
 */
#ifndef SUPPORT_TAP_H
#define SUPPORT_TAP_H

#include "support/output.h"

typedef struct {
    output *out;
    size_t tests;
    bool needs_plan;
    int open_lists;         /* in the YAML block */
    const char *empty_list; /* the key of the innermost, until it gets an item */
    bool needs_dash;        /* the next key is the first of an item */
} tap_writer;

/* Writes the version line. It holds nothing to free. `out` is the caller's to flush. */
tap_writer tap_start(output *out);

/* Announces the number of tests, before the first. Optional. */
void tap_plan(tap_writer *tap, size_t count);

/* After the last test: writes the plan, unless it was announced or the run has bailed out. Only
 * comments may follow. */
void tap_finish(tap_writer *tap);

/* Says that the run ends early. Only comments may follow. */
void tap_bail_out(tap_writer *tap, const char *reason);

typedef struct {
    bool ok;
    const char *directive; /* or NULL */
    const char *reason;
} tap_outcome;

static inline tap_outcome tap_ok(bool ok) { return (tap_outcome){.ok = ok}; }
static inline tap_outcome tap_skip(const char *reason) {
    return (tap_outcome){true, "SKIP", reason};
}

/* A harness does not count it as a failure, whatever `ok` is. */
static inline tap_outcome tap_todo(bool ok, const char *reason) {
    return (tap_outcome){ok, "TODO", reason};
}

/* Writes the next test's line, with this description. */
void tap_test(tap_writer *tap, tap_outcome result, const char *format, ...) BP_PRINTF(3, 4);

void tap_comment(tap_writer *tap, const char *format, ...) BP_PRINTF(2, 3);

/* Opens the YAML block of the test just written. */
void tap_yaml_begin(tap_writer *tap);

/* Opens a list, which is left out if it gets no item; `key` must last until then. An item is a
 * value with a NULL key, or tap_yaml_item followed by values with keys. */
void tap_yaml_list(tap_writer *tap, const char *key);
void tap_yaml_item(tap_writer *tap);

/* Closes the innermost list, or else the block. */
void tap_yaml_end(tap_writer *tap);

/* Any text, quoted. */
void tap_yaml_string(tap_writer *tap, const char *key, const char *text);

/* A name of our own, such as a rule's id, without quotes. */
void tap_yaml_word(tap_writer *tap, const char *key, const char *word);
void tap_yaml_integer(tap_writer *tap, const char *key, int64_t value);
void tap_yaml_seconds(tap_writer *tap, const char *key, bp_time time);

#endif
