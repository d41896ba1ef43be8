#ifndef SUPPORT_DURATION_H
#define SUPPORT_DURATION_H

#include "core/words.h"

/* Reads "2.5" or "2,5" as seconds, or a number with us, ms, s, min or h; up to a year. */
bool parse_duration(bp_word word, bp_time *duration);

#endif
