/* Writes compact JSON, and keeps track of its commas, brackets and escapes.
 *
 *     json_writer json = json_start(out);
 *     json_object(&json, NULL);
 *     json_string(&json, "model", name);
 *     json_array(&json, "stations");
 *     json_integer(&json, NULL, 7);
 *     json_end(&json);
 *     json_end(&json);
 *
 * A `key` is our own text and is not escaped. It is NULL in an array, at the top, and after
 * json_foreign_key. */
#ifndef SUPPORT_JSON_H
#define SUPPORT_JSON_H

#include "support/escape.h"
#include "support/numbers.h"

/* `decode` makes dozens of calls for each message, and inlining turns a literal key into a few
 * stores. Left to itself, the compiler does not inline them. */
#define JSON_INLINE static inline __attribute__((always_inline))

typedef struct {
    output *out;
    uint64_t arrays; /* a bit for each open bracket, the innermost lowest: is it an array's? */
    unsigned depth;  /* at most 64 */
    bool needs_comma;
    bool needs_line;
} json_writer;

/* It holds nothing to free. `out` is the caller's to flush. */
JSON_INLINE json_writer json_start(output *out) { return (json_writer){.out = out}; }

/* Puts what comes next, be it a member, an item or a closing bracket, on a new line. */
JSON_INLINE void json_new_line(json_writer *json) { json->needs_line = true; }

/* Writes all that precedes a value. The caller then writes exactly one to the output. */
JSON_INLINE output *json_value(json_writer *json, const char *key) {
    output *out = json->out;
    const size_t key_size = key ? strlen(key) : 0;
    char *at = output_room(out, key_size + sizeof ",\n\"\":");
    if (json->needs_comma)
        *at++ = ',';
    if (json->needs_line)
        *at++ = '\n';
    if (key) {
        *at++ = '"';
        at = mempcpy(at, key, key_size);
        *at++ = '"';
        *at++ = ':';
    }
    output_advance_to(out, at);
    json->needs_comma = true;
    json->needs_line = false;
    return out;
}

JSON_INLINE void json_open(json_writer *json, const char *key, bool is_array) {
    output_char(json_value(json, key), is_array ? '[' : '{');
    json->arrays = json->arrays << 1 | is_array;
    json->depth++;
    json->needs_comma = false;
}

JSON_INLINE void json_object(json_writer *json, const char *key) { json_open(json, key, false); }
JSON_INLINE void json_array(json_writer *json, const char *key) { json_open(json, key, true); }

/* Closes the innermost object or array. The outermost also ends the line, and another document
 * may follow. */
JSON_INLINE void json_end(json_writer *json) {
    if (json->needs_line)
        output_char(json->out, '\n');
    output_char(json->out, json->arrays & 1 ? ']' : '}');
    json->arrays >>= 1;
    json->needs_comma = --json->depth > 0;
    json->needs_line = false;
    if (json->depth == 0)
        output_char(json->out, '\n');
}

JSON_INLINE void json_null(json_writer *json, const char *key) {
    output_text(json_value(json, key), "null");
}

JSON_INLINE void json_boolean(json_writer *json, const char *key, bool value) {
    output *out = json_value(json, key);
    if (value)
        output_text(out, "true");
    else
        output_text(out, "false");
}

JSON_INLINE void json_integer(json_writer *json, const char *key, int64_t value) {
    put_number(json_value(json, key), value, 0);
}

/* Exact, with as many decimals as it needs. */
JSON_INLINE void json_seconds(json_writer *json, const char *key, bp_time time) {
    put_seconds(json_value(json, key), time);
}

/* Any text, escaped; null for NULL. */
JSON_INLINE void json_string(json_writer *json, const char *key, const char *text) {
    if (text)
        output_json_string(json_value(json, key), text);
    else
        json_null(json, key);
}

/* As json_string, for text whose size is known. */
JSON_INLINE void json_text(json_writer *json, const char *key, const char *text, size_t size) {
    output *out = json_value(json, key);
    output_char(out, '"');
    output_escaped_bytes(out, ESCAPE_JSON, text, size);
    output_char(out, '"');
}

/* A string of our own, such as a rule's id. It is not escaped, which is faster. */
JSON_INLINE void json_name(json_writer *json, const char *key, const char *name) {
    output *out = json_value(json, key);
    output_char(out, '"');
    output_text(out, name);
    output_char(out, '"');
}

/* "07160a" */
JSON_INLINE void json_hex(json_writer *json, const char *key, const uint8_t *bytes, size_t size) {
    output *out = json_value(json, key);
    output_char(out, '"');
    put_hex(out, bytes, size);
    output_char(out, '"');
}

void json_unsigned(json_writer *json, const char *key, uint64_t value);

/* With six decimals; null if it is infinite or not a number. */
void json_decimal(json_writer *json, const char *key, double value);

/* A key from a wire, a file or a user, escaped. Its value follows, with a NULL key. */
void json_foreign_key(json_writer *json, const char *key);

#endif
