#include "sikonetz/common/display.h"

void bp_siko_write_position(bp_text *text, int32_t position, uint32_t decimals) {
    unsigned long scale = 1;
    for (uint32_t i = 0; i < decimals; i++)
        scale *= 10;
    const unsigned long size = (unsigned long)(position < 0 ? -(int64_t)position : position);
    bp_text_add(text, "%s%lu", position < 0 ? "-" : "", size / scale);
    if (decimals > 0)
        bp_text_add(text, ".%0*lu", (int)decimals, size % scale);
}
