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
    AUTOBAUD_LISTENING,
    AUTOBAUD_RETUNE,  /* set the port to autobaud_line, and go on */
    AUTOBAUD_FOUND,   /* the present line carries a known protocol without errors */
    AUTOBAUD_GUESSED, /* none does; set the port to autobaud_line, which did best */
} autobaud_step;

typedef struct autobaud autobaud;

/* The port is to be set to autobaud_line from the start. */
autobaud *autobaud_start(line_clues clues, bp_time now);
void autobaud_free(autobaud *self);

size_t autobaud_count(const autobaud *self);
bp_line autobaud_line(const autobaud *self);

/* Takes what was heard; an empty chunk tells the time, several times a second. Nothing more may
 * be fed after AUTOBAUD_FOUND or AUTOBAUD_GUESSED. While the bus is silent the search goes on. */
autobaud_step autobaud_hear(autobaud *self, const bp_chunk *chunk);

/* The port cannot be set to the present line, so the search moves on. False if none is left. */
bool autobaud_refuse(autobaud *self, bp_time now);

/* All that was heard at the present line's last trial, and the bytes heard at any other. */
bp_sample autobaud_sample(const autobaud *self);
uint64_t autobaud_discarded(const autobaud *self);

#endif
