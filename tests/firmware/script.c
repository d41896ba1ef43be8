#include "tests/firmware/script.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { SCRIPT_BYTES = 1 << 25, STATE_BYTES = 1 << 22, LOG_BYTES = 1 << 17 };
enum { GUARD_BYTES = 64, RUBBISH = 0xA5 };

/* As script.py packs it. The bytes follow, and then as many marks if it has any. */
typedef struct {
    int64_t time;
    uint32_t baud;
    uint16_t size;
    uint8_t kind, parity, from, flags, port, has_marks, unused[4];
} step_header;

static _Alignas(max_align_t) uint8_t state[STATE_BYTES + GUARD_BYTES];
static uint32_t state_size, buffers_size;
static uint8_t logged[LOG_BYTES];
static size_t logged_size;

static void write_all(int descriptor, const void *bytes, size_t size) {
    if (write(descriptor, bytes, size) != (ssize_t)size)
        exit(EXIT_FAILURE);
}

void log_bytes(log_kind kind, const void *bytes, size_t size) {
    const uint8_t header[] = {(uint8_t)kind, (uint8_t)size, (uint8_t)(size >> 8)};
    if (logged_size + sizeof header + size > sizeof logged) {
        write_all(STDOUT_FILENO, logged, logged_size);
        logged_size = 0;
    }
    memcpy(logged + logged_size, header, sizeof header);
    memcpy(logged + logged_size + sizeof header, bytes, size);
    logged_size += sizeof header + size;
}

static void check_guard(void) {
    for (size_t i = 0; state_size > 0 && i < GUARD_BYTES; i++)
        if (state[state_size + i] != RUBBISH)
            exit(EXIT_FAILURE);
}

void *claim_state(size_t size) {
    check_guard();
    if (size > STATE_BYTES)
        exit(EXIT_FAILURE);
    if (size != state_size)
        memset(state, RUBBISH, size + GUARD_BYTES);
    state_size = (uint32_t)size;
    return state;
}

void note_buffers(size_t size) { buffers_size = (uint32_t)size; }

void put_settings(const step *begin, bp_settings *settings) {
    const char *key = (const char *)begin->chunk.bytes;
    for (const char *end = key + begin->chunk.size; key < end;) {
        const char *value = key + strlen(key) + 1;
        if (bp_settings_put(settings, key, value))
            settings->items[settings->count - 1].content = value;
        key = value + strlen(value) + 1;
    }
}

static __attribute__((noinline)) const uint8_t *read_step(const uint8_t *at, step *next) {
    step_header header;
    memcpy(&header, at, sizeof header);
    at += sizeof header;
    *next = (step){.kind = (step_kind)header.kind,
                   .line = {.baud = header.baud, .parity = (bp_parity)header.parity},
                   .chunk = {.time = header.time,
                             .bytes = at,
                             .marks = header.has_marks ? at + header.size : NULL,
                             .size = header.size,
                             .from = (bp_side)header.from,
                             .flags = header.flags,
                             .port = header.port}};
    return at + (header.has_marks ? 2 : 1) * header.size;
}

int main(void) {
    static uint8_t script[SCRIPT_BYTES];
    static step next;
    uint8_t *end = script;
    for (ssize_t size; (size = read(STDIN_FILENO, end, (size_t)(script + SCRIPT_BYTES - end))) > 0;)
        end += size;
    for (const uint8_t *at = script; at < end;) {
        at = read_step(at, &next);
        play(&next);
    }
    check_guard();
    write_all(STDOUT_FILENO, logged, logged_size);
    write_all(STDERR_FILENO, &state_size, sizeof state_size);
    write_all(STDERR_FILENO, &buffers_size, sizeof buffers_size);
    return EXIT_SUCCESS;
}
