/* What every fuzz target has: its entry point, and a way to say that a property does not hold. */
#ifndef FUZZ_PARTS_TARGET_H
#define FUZZ_PARTS_TARGET_H

#include "core/reader.h"
#include "support/output.h"

BP_API int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* Says what is wrong and aborts, which every engine takes for a finding. */
_Noreturn void property_broken(const char *format, ...) BP_PRINTF(1, 2);

#define DEMAND(holds, ...) ((holds) ? (void)0 : property_broken(__VA_ARGS__))

/* Whether FUZZ_TRACE is set: the target then tells on stderr what an input does. */
bool is_tracing(void);

/* A copy without a byte to spare, so that ASan sees a read past its end. NULL if it is empty. */
uint8_t *tight_copy(const uint8_t *bytes, size_t size);

/* Folds bytes or a number into a running FNV-1a hash. */
uint64_t digest_bytes(uint64_t digest, const void *bytes, size_t size);
uint64_t digest_number(uint64_t digest, int64_t number);

/* Demands valid UTF-8 without NUL. */
void demand_text(const char *text, size_t size, const char *what);

/* The one output of a target. Each check empties it. */
output *test_output(void);

/* Demands of all that was written to it: one JSON value without duplicate keys; or text that
 * cannot steer a terminal. */
void demand_json_output(void);
void demand_harmless_output(void);

/* The same for a JSON array, whose first element must read as `text`. */
void demand_json_string(const char *text);

#endif
