/* The time at the start of a log's line. */
#ifndef ANALYZER_INPUT_LOGS_LOG_TIME_H
#define ANALYZER_INPUT_LOGS_LOG_TIME_H

#include <busproof/base.h>

typedef struct {
    bp_time time;
    bool is_time_of_day; /* it starts again at midnight */
    bool is_marked;      /* by a fraction, a date or brackets; otherwise it may well be data */
} log_time;

/* Reads seconds, or a clock time after an optional date, and moves the cursor past it. */
bool read_log_time(const char **cursor, log_time *time);

/* Moves past "2024-01-31" or "31.01.2024"; the result counts from 1970. */
bool read_log_date(const char **cursor, bp_time *midnight);

/* Turns the times of successive lines into one steady scale. Zero it to start. */
typedef struct {
    bp_time now;
    bp_time days; /* midnights passed */
} log_clock;

void log_clock_set(log_clock *clock, const log_time *time);

#endif
