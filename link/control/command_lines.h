/* Cuts a stream of control commands into lines. */
#ifndef LINK_CONTROL_COMMAND_LINES_H
#define LINK_CONTROL_COMMAND_LINES_H

#include "link/control/control.h"

/* Zeroed, it is at the start of a line. */
typedef struct {
    char line[CONTROL_COMMAND_BYTES];
    size_t size;
    const char *flaw; /* why the line is no command, or NULL */
    bool complete;
} command_lines;

/* True if the byte completes a line. Until the next call `line` then holds it without CR LF and
 * outer blanks, as valid UTF-8, unless there is a `flaw`. */
bool command_lines_take(command_lines *lines, char byte);

/* Whether a line has begun, which the end of the stream should complete. */
static inline bool command_lines_open(const command_lines *lines) {
    return !lines->complete && (lines->size > 0 || lines->flaw);
}

#endif
