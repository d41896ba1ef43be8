#include "support/suggest.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_NAME = 80 };

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

/* Levenshtein's distance, ignoring case. */
static size_t edit_distance(const char *a, const char *b, size_t b_size) {
    size_t row[LONGEST_NAME + 1];
    for (size_t j = 0; j <= b_size; j++)
        row[j] = j;
    for (size_t i = 0; a[i] != '\0'; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= b_size; j++) {
            const size_t changed =
                diagonal + (tolower((uint8_t)a[i]) != tolower((uint8_t)b[j - 1]));
            diagonal = row[j];
            row[j] = least(changed, least(row[j], row[j - 1]) + 1);
        }
    }
    return row[b_size];
}

void suggestion_offer(suggestion *s, const char *candidate) {
    const size_t typed_size = strlen(s->typed);
    const size_t size = strlen(candidate);
    if (typed_size > LONGEST_NAME || size > LONGEST_NAME)
        return;
    size_t distance = edit_distance(s->typed, candidate, size);
    if (typed_size >= 3 && strncmp(s->typed, candidate, typed_size) == 0)
        distance = least(distance, 2);
    if (distance <= 1 + (typed_size + 1) / 5 && (!s->nearest || distance < s->distance)) {
        s->nearest = candidate;
        s->distance = distance;
    }
}

bool fail_unknown(failure *why, const char *kind, const suggestion *s, const char *advice) {
    if (s->nearest)
        return FAIL(why, "unknown %s '%s'; did you mean '%s'?", kind, s->typed, s->nearest);
    return FAIL(why, "unknown %s '%s'; %s", kind, s->typed, advice);
}
