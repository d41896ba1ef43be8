/* For libFuzzer: mutations that keep an input's structure. A piece is one move, or one line of an
 * input without moves. Checks are repaired by the targets, so that AFL++ gets past them too. */
#include "fuzz/parts/moves.h"

#include <ctype.h>

/* AFL++ never calls the mutator, and has no such function. */
size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t capacity) __attribute__((weak));
BP_API size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t capacity, unsigned seed);

enum { ROOM = 512, TWEAKS_AT = MARK_BYTES + 2, COUNTING_PLACE_AT = MOVE_HEADER - 1 };

typedef struct {
    uint8_t *bytes;
    size_t size;
    size_t capacity;
    bool has_moves;
    uint64_t seed;
} specimen;

typedef struct {
    size_t start;
    size_t size;
} piece;

static size_t random_below(specimen *self, size_t bound) {
    self->seed = self->seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (size_t)(self->seed >> 33) % bound;
}

static bool starts_piece(const specimen *self, size_t at) {
    if (!self->has_moves)
        return self->bytes[at - 1] == '\n';
    return at + MARK_BYTES <= self->size && memcmp(self->bytes + at, MOVE_MARK, MARK_BYTES) == 0;
}

static piece random_piece(specimen *self) {
    size_t start = random_below(self, self->size), end = start + 1;
    while (start > 0 && !starts_piece(self, start))
        start--;
    while (end < self->size && !starts_piece(self, end))
        end++;
    return (piece){start, end - start};
}

static void replace(specimen *self, piece old, const uint8_t *bytes, size_t size) {
    if (self->size - old.size + size > self->capacity)
        return;
    uint8_t *place = self->bytes + old.start;
    memmove(place + size, place + old.size, self->size - old.start - old.size);
    memcpy(place, bytes, size);
    self->size += size - old.size;
}

static void change_piece(specimen *self, piece chosen) {
    uint8_t copy[2 * ROOM];
    size_t size = chosen.size;
    memcpy(copy, self->bytes + chosen.start, size);
    const bool is_move = self->has_moves && chosen.start > 0 && size >= MOVE_HEADER;
    const size_t kept = is_move && size > MOVE_HEADER ? MOVE_HEADER : 0;
    const size_t choice = random_below(self, 9);
    if (choice == 0) {
        size = 0;
    } else if (choice == 8 && is_move) {
        /* Codes, lengths and counters stand near the start. */
        copy[TWEAKS_AT] |= TWEAK_COUNT | TWEAK_SEAL;
        copy[COUNTING_PLACE_AT] = (uint8_t)random_below(self, 8);
    } else if (choice == 1 && is_move) {
        copy[MARK_BYTES + random_below(self, MOVE_HEADER - MARK_BYTES)] ^=
            (uint8_t)(1U << random_below(self, 8));
    } else if (choice != 2) {
        const size_t growth = choice < 6 ? 0 : 32;
        size = kept + LLVMFuzzerMutate(copy + kept, size - kept, size - kept + growth);
        if (kept > 0 && choice != 3)
            copy[TWEAKS_AT] |= TWEAK_SEAL;
    }
    if (choice == 2 || choice == 4) {
        const piece before = random_piece(self);
        chosen = (piece){before.start + before.size, 0};
    }
    replace(self, chosen, copy, size);
}

/* A word that outgrows its buffer, or a number just past a limit: neither comes by small steps. */
static void overstep(specimen *self) {
    static const char *const limits[] = {"0",   "8",   "9",   "32",   "64",    "100",
                                         "128", "256", "999", "9999", "65536", "2147483648"};
    piece run = {random_below(self, self->size), 0};
    while (run.start + run.size < self->size && isdigit(self->bytes[run.start + run.size]))
        run.size++;
    if (run.size > 0 && random_below(self, 4) > 0) {
        const char *limit = limits[random_below(self, BP_COUNT(limits))];
        replace(self, run, (const uint8_t *)limit, strlen(limit));
        return;
    }
    uint8_t swollen[ROOM];
    memset(swollen, self->bytes[run.start], sizeof swollen);
    replace(self, run, swollen, (size_t)ROOM >> random_below(self, 7));
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t capacity, unsigned seed) {
    if (size == 0 || seed % 4 == 0)
        return LLVMFuzzerMutate(bytes, size, capacity);
    specimen self = {bytes, size, capacity, memmem(bytes, size, MOVE_MARK, MARK_BYTES) != NULL,
                     seed};
    if (seed % 8 == 1) {
        overstep(&self);
        return self.size;
    }
    const piece chosen = random_piece(&self);
    if (chosen.size > ROOM || chosen.size == size)
        return LLVMFuzzerMutate(bytes, size, capacity);
    change_piece(&self, chosen);
    return self.size;
}
