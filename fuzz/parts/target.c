#include "fuzz/parts/target.h"

#include "core/utf8.h"
#include "support/memory.h"

#include <jansson.h>
#include <stdio.h>

void property_broken(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)fputs("property broken: ", stderr);
    (void)vfprintf(stderr, format, arguments);
    (void)fputs("\n", stderr);
    va_end(arguments);
    abort();
}

bool is_tracing(void) {
    static int traces = -1;
    if (traces < 0)
        traces = getenv("FUZZ_TRACE") != NULL;
    return traces;
}

uint8_t *tight_copy(const uint8_t *bytes, size_t size) {
    return size > 0 ? memcpy(reallocate(NULL, size, 1), bytes, size) : NULL;
}

/* The checks' own loops would only cost time and distract the engine. */
#if defined(__clang__)
#define UNGUIDED __attribute__((no_sanitize("coverage")))
#else
#define UNGUIDED
#endif

UNGUIDED uint64_t digest_bytes(uint64_t digest, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++)
        digest = (digest ^ ((const uint8_t *)bytes)[i]) * UINT64_C(0x100000001B3) + 1;
    return digest;
}

uint64_t digest_number(uint64_t digest, int64_t number) {
    return digest_bytes(digest, &number, sizeof number);
}

UNGUIDED static size_t printable_run(const char *text, size_t size) {
    size_t run = 0;
    while (run < size && text[run] >= ' ' && text[run] <= '~')
        run++;
    return run;
}

static void demand_characters(const char *text, size_t size, bool is_shown, const char *what) {
    for (size_t at = 0; (at += printable_run(text + at, size - at)) < size;) {
        uint32_t code = 0;
        const size_t length = bp_utf8_decode(text + at, size - at, &code);
        DEMAND(length > 0 && code != 0, "%s is no UTF-8 text at byte %zu", what, at);
        DEMAND(!is_shown || code == '\n' || code == '\t' || code >= 0xA0,
               "%s holds the control character %02X", what, code);
        at += length;
    }
}

void demand_text(const char *text, size_t size, const char *what) {
    demand_characters(text, size, false, what);
}

static struct {
    char *text;
    size_t size;
    size_t capacity;
} written;

static void collect(void *context, const char *bytes, size_t size) {
    (void)context;
    if (written.size + size >= written.capacity) {
        written.capacity = 2 * (written.size + size) + 1;
        written.text = reallocate(written.text, written.capacity, 1);
    }
    memcpy(written.text + written.size, bytes, size);
    written.size += size;
}

output *test_output(void) {
    static output out = {.descriptor = -1, .divert = collect};
    return &out;
}

static size_t take_written(void) {
    (void)output_flush(test_output());
    const size_t size = written.size;
    written.size = 0;
    if (is_tracing())
        (void)fwrite(written.text, 1, size, stderr);
    demand_characters(written.text, size, true, "the output");
    return size;
}

void demand_harmless_output(void) { (void)take_written(); }

static json_t *read_written_json(void) {
    const size_t size = take_written();
    json_error_t error;
    json_t *value = json_loadb(written.text, size, JSON_REJECT_DUPLICATES | JSON_ALLOW_NUL, &error);
    DEMAND(value, "invalid JSON: %s in %.*s", error.text, (int)size, written.text);
    return value;
}

void demand_json_output(void) { json_decref(read_written_json()); }

void demand_json_string(const char *text) {
    json_t *array = read_written_json();
    const char *read = json_string_value(json_array_get(array, 0));
    DEMAND(read && strcmp(read, text) == 0, "JSON does not give back %s", text);
    json_decref(array);
}
