/* The few colours of our text output. */
#ifndef ANALYZER_PRINT_COLOURS_H
#define ANALYZER_PRINT_COLOURS_H

#include "support/output.h"

#include <busproof/layer.h>

#define PLAIN "\033[0m"
#define BOLD "\033[1m"
#define FAINT "\033[2m"

static inline const char *colour_of(bp_severity severity) {
    return severity == BP_ERROR ? "\033[1;31m" : severity == BP_WARNING ? "\033[33m" : "\033[36m";
}

static inline void paint(output *out, bool wanted, const char *colour) {
    if (wanted)
        output_text(out, colour);
}

#endif
