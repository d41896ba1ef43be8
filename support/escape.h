/* Writing foreign text so that it stays text: no control character, direction override or
 * broken UTF-8 gets through, and nothing is read as markup. */
#ifndef SUPPORT_ESCAPE_H
#define SUPPORT_ESCAPE_H

#include "support/output.h"

typedef enum {
    ESCAPE_TERMINAL, /* one line; controls as \x1B */
    ESCAPE_JSON,     /* the inside of a JSON or double-quoted YAML string */
    ESCAPE_XML,      /* content or an attribute, also in HTML; line feeds stay */
    ESCAPE_TAP,      /* a description or directive: as for a terminal, and # is escaped */
    ESCAPE_CSV,      /* the inside of a quoted cell: as for a terminal, and quotes are doubled */
} escape_style;

void output_escaped_bytes(output *out, escape_style style, const char *text, size_t size);

static inline void output_escaped(output *out, escape_style style, const char *text) {
    output_escaped_bytes(out, style, text, strlen(text));
}

/* One line of cells between tabs, each escaped as for a terminal. */
void output_row(output *out, const char *const *cells, size_t count);

/* A JSON string with its quotes. */
void output_json_string(output *out, const char *text);

#endif
