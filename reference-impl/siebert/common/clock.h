/* The SX602's real-time clock, which runs from 2000 to 2099 and then starts over. */
#ifndef BP_SIEBERT_COMMON_CLOCK_H
#define BP_SIEBERT_COMMON_CLOCK_H

#include "siebert/codec/calendar.h"

#include <busproof/text.h>

typedef enum { BP_SX_GERMAN, BP_SX_FRENCH, BP_SX_ENGLISH, BP_SX_UNKNOWN_LANGUAGE } bp_sx_language;

/* Zeroed, it is a clock of which nothing is known. */
typedef struct {
    bp_time at;       /* when it read as follows */
    uint32_t day;     /* since 1 January 2000 */
    uint32_t second;  /* of the day */
    uint32_t weekday; /* 0 is Monday */
    bool knows_time;
    bool knows_date;
    bool knows_weekday;
} bp_sx_clock;

/* The values must be valid. A weekday is 1 for Monday to 7. */
void bp_sx_set_time(bp_sx_clock *clock, bp_time now, bp_sx_pairs time);
void bp_sx_set_date(bp_sx_clock *clock, bp_time now, bp_sx_pairs date, bool with_weekday);
void bp_sx_set_weekday(bp_sx_clock *clock, bp_time now, uint32_t weekday);

enum { BP_SX_UNKNOWN_DIGIT = '?' };

/* Appends `pattern` with two characters for each of h, m, s, D, M, C (century), Y and W. */
void bp_sx_clock_spell(const bp_sx_clock *clock, bp_time now, bp_sx_language language,
                       const char *pattern, bp_text *text);

#endif
