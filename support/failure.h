/* Why something outside the library failed, in words for the user. */
#ifndef SUPPORT_FAILURE_H
#define SUPPORT_FAILURE_H

#include <busproof/base.h>

typedef enum { EXIT_FINE, EXIT_VERDICT, EXIT_USAGE, EXIT_UNREADABLE } exit_status;

typedef struct {
    char text[1024];
} failure;

void failure_set(failure *why, const char *format, ...) BP_PRINTF(2, 3);

/* Puts "PLACE: " before the reason. */
void failure_place(failure *why, const char *format, ...) BP_PRINTF(2, 3);

static inline bool failed(void) { return false; }

/* Sets the reason and yields false, for `return FAIL(why, ...)`. */
#define FAIL(why, ...) (failure_set(why, __VA_ARGS__), failed())

/* Writes "busproof: ..." as one line on stderr, with control characters escaped. */
void log_message(const char *format, ...) BP_PRINTF(1, 2);

/* Hands the lines of `log_message` to `divert` in place of stderr, until it is called with NULL. */
void divert_log(void (*divert)(void *context, const char *bytes, size_t size), void *context);

/* Tells the reason and returns `status`. */
exit_status give_up(exit_status status, const failure *why);

#endif
