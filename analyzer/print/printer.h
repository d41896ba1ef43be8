/* Messages as text, JSON lines or CSV. Each call appends whole lines to the output. */
#ifndef ANALYZER_PRINT_PRINTER_H
#define ANALYZER_PRINT_PRINTER_H

#include "analyzer/print/formats.h"

typedef struct printer printer;

/* `out` must outlive the printer, and is the caller's to flush. */
printer *printer_start(output *out, print_style style);

/* The BP_WANT_* that it needs. */
uint32_t printer_wants(print_style style);

void printer_take(printer *self, const decoded *seen);

/* Prints the count of the messages folded so far. A live run calls it every few seconds. */
void printer_unfold(printer *self);

/* Unfolds and frees. NULL is fine. */
void printer_finish(printer *self);

#endif
