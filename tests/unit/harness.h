/* Drives a monitor or a machine from a test and keeps what comes out. */
#ifndef TESTS_UNIT_HARNESS_H
#define TESTS_UNIT_HARNESS_H

#include "support/config/model_setup.h"
#include "tests/unit/test.h"

/* Bytes written as "04 01 33". */
typedef struct {
    uint8_t bytes[BP_MAX_FRAME];
    size_t size;
} hex_bytes;

hex_bytes from_hex(const char *hex);

/* A seeded generator, so that a property test always sees the same cases. */
uint32_t random_below(uint64_t *seed, uint32_t bound);

/* A message as text, for assertions. */
typedef struct {
    const char *protocol;
    uint32_t flags;
    bp_side from;
    size_t size;
    char *bytes; /* "04 01 33" */
    char *summary;
    char *values;   /* " mipick.address=4 mipick.kind=event " */
    char *findings; /* "mipick.length:error", separated by blanks; "" for none */
} seen_message;

typedef struct {
    const bp_protocol *protocol;
    void *monitor;
    bp_sink sink;
    seen_message *messages;
    size_t count;
} watch;

/* `config` may be NULL. Every message's spans are checked on the way. */
watch *watch_start(const char *protocol, const bp_monitor_config *config);
void watch_free(watch *w);
void watch_chunk(watch *w, const bp_chunk *chunk);

/* Feeds bytes at a time in milliseconds, and returns the last message so far, or NULL. */
const seen_message *watch_hex(watch *w, bp_time milliseconds, bp_side from, const char *hex);

/* Feeds an empty chunk with these BP_CHUNK_* flags. */
const seen_message *watch_flags(watch *w, bp_time milliseconds, uint32_t flags);

/* Asserts that the message has "mipick.address=4". */
#define assert_value(message, value) assert_contains((message)->values, " " value " ")
#define assert_contains(text, part) assert_contains_at(text, part, __FILE__, __LINE__)
void assert_contains_at(const char *text, const char *part, const char *file, int line);

/* A device model, or the controller of one of its channels, on a virtual clock. */
typedef struct {
    model_setup setup;
    const bp_machine *machine;
    void *state;
    bp_outlet outlet;
    bp_time now;
    bp_text sent;      /* frames in hexadecimal, separated by " | " */
    bp_text delivered; /* likewise */
    char sent_buffer[8192];
    char delivered_buffer[8192];
    char answer[8192];
} rig;

/* `channel` is NULL for the device; `options` is "KEY=VALUE ..." or "". */
rig *rig_start(const char *model, const char *channel, const char *options);
rig *rig_start_model(const bp_model *model, const char *channel, const char *options);
void rig_free(rig *r);

/* Each returns what the machine sent during the call. */
const char *rig_feed(rig *r, const char *hex);
const char *rig_wait(rig *r, bp_time milliseconds);
const char *rig_submit(rig *r, const char *hex);

/* Asserts that the command is taken and returns its answer; what was sent is in `sent`. */
const char *rig_control(rig *r, const char *command);

#endif
