/* Reading a small text file as people really save it. */
#ifndef SUPPORT_TEXT_FILE_H
#define SUPPORT_TEXT_FILE_H

#include "support/failure.h"

enum { TEXT_FILE_LIMIT = 1 << 20 };

/* The whole file ("-" is stdin) as NUL-terminated UTF-8 with LF endings, for free(). Byte-order
 * marks go; UTF-16 and UTF-32, CRLF and CR are converted. NULL, with path, line and cause, if it
 * is unreadable, over TEXT_FILE_LIMIT, holds NUL or is in a code page that we would have to
 * guess. */
char *text_file_read(const char *path, failure *why);

/* The same for bytes in memory; `name` is for messages. */
char *text_file_decode(const char *name, const uint8_t *bytes, size_t size, failure *why);

#endif
