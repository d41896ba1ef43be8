/* Seeded SIKONETZ traffic, built from the manuals with checks of its own. */
#ifndef TESTS_UNIT_SIKONETZ_TRAFFIC_H
#define TESTS_UNIT_SIKONETZ_TRAFFIC_H

#include "tests/unit/harness.h"

enum { TRAFFIC_BYTES = 1 << 18, TRAFFIC_TELEGRAMS = 1 << 15 };

typedef enum { WITH_CRC, WITH_XOR, FIFTH_GENERATION, GENERATIONS } generation;

extern const char *const generation_protocols[GENERATIONS];

/* What befalls the telegrams. */
typedef enum {
    UNHARMED,
    ONE_IN_A_HUNDRED_DAMAGED,
    TELEGRAMS_IN_THE_DATA,
    STRAY_BYTE_AFTER_EACH,
    ZERO_BYTE_AFTER_EACH,
    RUNS_OF_ZEROS,
} mishap;

typedef struct {
    uint8_t bytes[TRAFFIC_BYTES];
    bp_time times[TRAFFIC_BYTES];
    size_t size;
    struct {
        size_t start, size;
        bp_side from;
    } sound[TRAFFIC_TELEGRAMS];
    size_t sound_count;
} traffic;

/* For free(). */
traffic *make_traffic(generation kind, mishap harm, size_t exchanges, uint64_t seed);

/* Appends the check to `size` bytes and returns the new size. */
size_t append_check(generation kind, uint8_t *bytes, size_t size);

/* "87 16" as "87 16 F0 F8". Valid for the next few calls. */
const char *checked(generation kind, const char *hex);

#endif
