#include "tests/unit/written.h"

static output out;
static char buffer[3 * OUTPUT_BYTES];
static bp_text kept;

static void keep(void *context, const char *bytes, size_t size) {
    bp_text_append(context, bytes, size);
}

output *fresh_output(void) {
    kept = bp_text_in(buffer, sizeof buffer);
    output_init(&out, -1);
    out.divert = keep;
    out.context = &kept;
    return &out;
}

const char *written_text(void) {
    (void)output_flush(&out);
    return buffer;
}
