/* Finds the rate and parity of a line by listening to it with one setting after another. It only
 * decides: the caller sets the port, and tells it what was heard and when. */
#ifndef ANALYZER_RECORDING_AUTOBAUD_H
#define ANALYZER_RECORDING_AUTOBAUD_H

#include <busproof/protocol.h>

/* What is known beforehand: a NULL protocol, a rate of 0 and an unknown parity are searched. */
typedef struct {
    bp_medium medium;
    const bp_protocol *protocol;
    bp_line line;
} line_clues;

typedef enum {
    SEARCH_LISTENING,
    SEARCH_RETUNE,  /* set the port to line_search_line, and go on */
    SEARCH_FOUND,   /* the present line carries a known protocol without errors */
    SEARCH_GUESSED, /* none does; set the port to line_search_line, which did best */
} search_step;

typedef struct line_search line_search;

/* The port is to be set to line_search_line from the start. */
line_search *line_search_start(line_clues clues, bp_time now);
void line_search_free(line_search *self);

size_t line_search_count(const line_search *self);
bp_line line_search_line(const line_search *self);

/* Takes what was heard; an empty chunk tells the time, several times a second. Nothing more may
 * be fed after SEARCH_FOUND or SEARCH_GUESSED. While the bus is silent the search goes on. */
search_step line_search_hear(line_search *self, const bp_chunk *chunk);

/* The port cannot be set to the present line, so the search moves on. False if none is left. */
bool line_search_refuse(line_search *self, bp_time now);

/* All that was heard at the present line's last trial, and the bytes heard at any other. */
bp_sample line_search_sample(const line_search *self);
uint64_t line_search_discarded(const line_search *self);

#endif
