/* Standard output and error for a program that must keep up with a bus: neither ever makes it
 * wait. While the console is open, `log_message` goes through it too. */
#ifndef LINK_CONSOLE_CONSOLE_H
#define LINK_CONSOLE_CONSOLE_H

#include "support/output.h"

#include <poll.h>

enum { CONSOLE_WATCHES = 2 };

/* Call it before opening anything else: it fills closed standard descriptors. */
void console_open(void);

/* Gives a slow reader a last while. Returns the number of lines that it never took. */
size_t console_finish_output(void);

/* The same for both streams. It also happens at exit(). */
void console_close(void);

/* Standard output. Write to it only while it has room, which a file always has. */
output *console_output(void);
bool console_has_room(void);

/* Whether all that was written to standard output has left. */
bool console_is_idle(void);

/* errno of the write that ended standard output, or 0. */
int console_error(void);

/* What `log_message` is diverted to; `context` is unused. */
void console_log(void *context, const char *bytes, size_t size);

/* Writes "ready: WHAT" to stderr. */
void console_ready(const char *what);

/* Writes what the readers take now, and says what to wait for before the next push. */
void console_push(struct pollfd watches[CONSOLE_WATCHES]);

#endif
