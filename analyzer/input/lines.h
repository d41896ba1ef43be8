/* The serial lines and CAN buses of one capture. */
#ifndef ANALYZER_INPUT_LINES_H
#define ANALYZER_INPUT_LINES_H

#include "pipeline/carriers/stored_line.h"

enum { MAX_LINES = 64 };

/* How its source calls a line: by a name, or by a record's protocol and stream number. */
typedef struct {
    bp_medium medium;
    char name[sizeof(stream_info){0}.name];
    char protocol[sizeof(bp_record){0}.protocol];
    uint32_t number;
    stored_line line;
} line_entry;

/* Zero it, and set the members up to `chosen`. */
typedef struct {
    stream_plan plan;           /* for each line, without medium, name and hints */
    const bp_protocol **chosen; /* by the user; it is dropped if it does not suit a line */

    bool has_other_medium; /* that has happened */
    line_entry entries[MAX_LINES];
    size_t count;
} line_table;

/* These open the line if need be, and give NULL past MAX_LINES. */
stream *lines_named(line_table *self, bp_medium medium, const char *name, bool is_numbered);
const stored_line *lines_of_record(line_table *self, const bp_record *record);

void lines_close(line_table *self);

#endif
