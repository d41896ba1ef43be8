/* `sniff --top`: the statistics as a live screen, and once more in full at the end. */
#ifndef CLI_COMMANDS_SNIFF_TOP_H
#define CLI_COMMANDS_SNIFF_TOP_H

#include "analyzer/print/printer.h"

typedef struct top top;

top *top_start(print_style style);
void top_take(top *self, const decoded *seen);

/* Draws if it is time, and the terminal keeps up. False once the user has pressed q. */
bool top_refresh(top *self, const char *title, const char *status, bp_time now);

void top_finish(top *self);

#endif
