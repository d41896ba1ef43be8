/* Drawing on the terminal behind the console, and leaving it as it was: at the end, and for as
 * long as Ctrl-Z holds the program. */
#ifndef LINK_CONSOLE_TERMINAL_H
#define LINK_CONSOLE_TERMINAL_H

#include <busproof/base.h>

typedef struct {
    size_t rows;
    size_t columns;
    unsigned resumptions; /* counts up when a stopped program goes on, and must draw anew */
} terminal_state;

/* Whether reading or drawing there is our business: the descriptor is no terminal of a shell that
 * runs us in the background. */
bool in_foreground(int descriptor);

/* Whether standard output is a terminal that can move its cursor, and ours to draw on. */
bool terminal_is_ours(void);

terminal_state terminal_look(void);

/* Writes up to `most` lines of a text, each with `ending`, and returns their number. Colours pass,
 * and any other control character is escaped. */
size_t terminal_print(const char *text, const char *ending, size_t most);

/* Names the constant escape sequence that undoes what the caller is about to do to the terminal. */
void terminal_take(const char *undo);

/* From now on keys come one by one and without echo, if stdin is our terminal. */
void terminal_take_keys(void);

/* The next such key, or 0. It never waits. */
char terminal_key(void);

/* Writes that sequence, if there is one, and gives the keys back. */
void terminal_release(void);

#endif
