/* The times and dates of $SH and $SD. A year has two digits, and counts from 2000. */
#ifndef BP_SIEBERT_CODEC_CALENDAR_H
#define BP_SIEBERT_CODEC_CALENDAR_H

#include <busproof/base.h>

/* Six digits as hour, minute and second, or as day, month and year. */
typedef struct {
    unsigned first;
    unsigned second;
    unsigned third;
} bp_sx_pairs;

static inline bp_sx_pairs bp_sx_pairs_of(uint32_t digits) {
    return (bp_sx_pairs){digits / 10000, digits / 100 % 100, digits % 100};
}

bool bp_sx_is_time(bp_sx_pairs time);
bool bp_sx_is_date(bp_sx_pairs date);

/* `month` is 1 to 12. */
unsigned bp_sx_days_in_month(unsigned month, unsigned year);

#endif
