/* What the measured programs share. Each plays a script from stdin and logs the results on stdout;
 * script.py writes the one and reads the other. They build for a Cortex-M0 and for the host. */
#ifndef TESTS_FIRMWARE_SCRIPT_H
#define TESTS_FIRMWARE_SCRIPT_H

#include <busproof/protocol.h>

typedef enum {
    STEP_BEGIN,   /* start afresh; the bytes are settings, as "KEY\0VALUE\0..." */
    STEP_CHUNK,   /* traffic */
    STEP_COMMAND, /* a string: a control command, or a telegram to render */
} step_kind;

typedef enum { LOG_FRAME, LOG_TEXT, LOG_VALUE } log_kind;

/* Its bytes last as long as the program. */
typedef struct {
    step_kind kind;
    bp_line line;
    bp_chunk chunk;
} step;

/* Each program defines this, and main() calls it for each step. */
void play(const step *next);

/* Returns the one block of state, which is not zeroed. Its size is reported on descriptor
 * 2, as 32 bits. The program fails if anything writes just beyond it. */
void *claim_state(size_t size);

/* Reports the size of what else the caller has to provide, likewise. */
void note_buffers(size_t size);

/* A value also stands for the content of the file that it may name. */
void put_settings(const step *begin, bp_settings *settings);
void log_bytes(log_kind kind, const void *bytes, size_t size);

#endif
