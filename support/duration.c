#include "support/duration.h"

#include <ctype.h>

static const struct {
    const char *name;
    bp_time size;
} units[] = {{"", BP_SECOND},  {"us", BP_MICROSECOND},  {"ms", BP_MILLISECOND},
             {"s", BP_SECOND}, {"min", 60 * BP_SECOND}, {"h", 3600 * BP_SECOND}};

static const bp_time YEAR = BP_SECOND * 3600 * 24 * 366;

static bp_time unit_named(bp_word name) {
    for (size_t i = 0; i < BP_COUNT(units); i++)
        if (bp_word_is(name, units[i].name))
            return units[i].size;
    return 0;
}

bool parse_duration(bp_word word, bp_time *duration) {
    size_t digits = word.size;
    while (digits > 0 && isalpha((uint8_t)word.start[digits - 1]))
        digits--;
    bp_time weight = unit_named((bp_word){word.start + digits, word.size - digits});
    if (weight == 0 || digits == 0 || !isdigit((uint8_t)word.start[digits - 1]))
        return false;
    bp_time total = 0;
    bool in_fraction = false;
    for (size_t i = 0; i < digits; i++) {
        const char character = word.start[i];
        if (!in_fraction && (character == '.' || character == ',')) {
            in_fraction = true;
            continue;
        }
        weight /= in_fraction ? 10 : 1;
        total = (in_fraction ? total : total * 10) + (character - '0') * weight;
        if (!isdigit((uint8_t)character) || total > YEAR)
            return false;
    }
    *duration = total;
    return true;
}
