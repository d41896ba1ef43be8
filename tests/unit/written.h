/* An output that keeps what is written to it, for assertions. */
#ifndef TESTS_UNIT_WRITTEN_H
#define TESTS_UNIT_WRITTEN_H

#include "support/output.h"

/* The one such output, emptied. */
output *fresh_output(void);

/* All that it has been given since, flushed or not. Valid until it is used again. */
const char *written_text(void);

#endif
