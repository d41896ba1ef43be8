#include "support/tap.h"

#include "support/escape.h"
#include "support/memory.h"
#include "support/numbers.h"

#include <stdio.h>

enum { BLOCK_INDENT = 2, LIST_INDENT = 4, DASH_WIDTH = 2 };

static void write_escaped(output *out, escape_style style, const char *format, va_list arguments)
    BP_PRINTF(3, 0);

static void write_escaped(output *out, escape_style style, const char *format, va_list arguments) {
    va_list measured;
    va_copy(measured, arguments);
    const int size = vsnprintf(NULL, 0, format, measured);
    va_end(measured);
    if (size <= 0)
        return;
    char *text = allocate((size_t)size + 1);
    (void)vsnprintf(text, (size_t)size + 1, format, arguments);
    output_escaped_bytes(out, style, text, (size_t)size);
    free(text);
}

tap_writer tap_start(output *out) {
    output_text(out, "TAP version 13\n");
    return (tap_writer){.out = out, .needs_plan = true};
}

void tap_plan(tap_writer *tap, size_t count) {
    output_format(tap->out, "1..%zu\n", count);
    tap->needs_plan = false;
}

void tap_finish(tap_writer *tap) {
    if (tap->needs_plan)
        tap_plan(tap, tap->tests);
}

void tap_bail_out(tap_writer *tap, const char *reason) {
    output_text(tap->out, "Bail out! ");
    output_escaped(tap->out, ESCAPE_TERMINAL, reason);
    output_char(tap->out, '\n');
    tap->needs_plan = false;
}

void tap_test(tap_writer *tap, tap_outcome result, const char *format, ...) {
    output_format(tap->out, "%sok %zu - ", result.ok ? "" : "not ", ++tap->tests);
    va_list arguments;
    va_start(arguments, format);
    write_escaped(tap->out, ESCAPE_TAP, format, arguments);
    va_end(arguments);
    if (result.directive) {
        output_format(tap->out, " # %s ", result.directive);
        output_escaped(tap->out, ESCAPE_TAP, result.reason);
    }
    output_char(tap->out, '\n');
}

void tap_comment(tap_writer *tap, const char *format, ...) {
    output_text(tap->out, "# ");
    va_list arguments;
    va_start(arguments, format);
    write_escaped(tap->out, ESCAPE_TERMINAL, format, arguments);
    va_end(arguments);
    output_char(tap->out, '\n');
}

/* Up to the column of the keys that are inside so many lists. */
static void indent(tap_writer *tap, int lists) {
    output_format(tap->out, "%*s%s", BLOCK_INDENT + lists * LIST_INDENT - DASH_WIDTH, "",
                  tap->needs_dash ? "- " : "  ");
    tap->needs_dash = false;
}

void tap_yaml_begin(tap_writer *tap) { output_text(tap->out, "  ---\n"); }

void tap_yaml_list(tap_writer *tap, const char *key) {
    tap->empty_list = key;
    tap->open_lists++;
}

void tap_yaml_item(tap_writer *tap) {
    if (tap->empty_list) {
        indent(tap, tap->open_lists - 1);
        output_format(tap->out, "%s:\n", tap->empty_list);
        tap->empty_list = NULL;
    }
    tap->needs_dash = true;
}

void tap_yaml_end(tap_writer *tap) {
    if (tap->open_lists == 0) {
        output_text(tap->out, "  ...\n");
        return;
    }
    /* A list that was left out has not used the dash of the item that it is in. */
    tap->needs_dash = tap->needs_dash && tap->empty_list;
    tap->empty_list = NULL;
    tap->open_lists--;
}

static output *start_value(tap_writer *tap, const char *key) {
    if (!key)
        tap_yaml_item(tap);
    indent(tap, tap->open_lists);
    if (key)
        output_format(tap->out, "%s: ", key);
    return tap->out;
}

void tap_yaml_string(tap_writer *tap, const char *key, const char *text) {
    output_json_string(start_value(tap, key), text);
    output_char(tap->out, '\n');
}

void tap_yaml_word(tap_writer *tap, const char *key, const char *word) {
    output_format(start_value(tap, key), "%s\n", word);
}

void tap_yaml_integer(tap_writer *tap, const char *key, int64_t value) {
    put_number(start_value(tap, key), value, 0);
    output_char(tap->out, '\n');
}

void tap_yaml_seconds(tap_writer *tap, const char *key, bp_time time) {
    put_seconds(start_value(tap, key), time);
    output_char(tap->out, '\n');
}
