/* Small parts of control commands that all the models share. */
#ifndef BP_SIKONETZ_DEVICE_OPERATOR_H
#define BP_SIKONETZ_DEVICE_OPERATOR_H

#include "core/words.h"

/* Gives the reason and yields false. */
#define SIKO_REFUSE(answer, ...) (bp_text_add(answer, __VA_ARGS__), false)

enum { SIKO_MOST_WORDS = 4 };

typedef struct {
    bp_word verb;
    bp_word arguments[SIKO_MOST_WORDS]; /* empty past the last */
    size_t count;
} bp_siko_order;

bp_siko_order bp_siko_order_of(const char *command);

/* Reads a number, or gives the reason. */
bool bp_siko_argument(bp_word word, int64_t minimum, int64_t maximum, int64_t *number,
                      bp_text *answer);

#endif
