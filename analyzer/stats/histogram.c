#include "analyzer/stats/histogram.h"

#include "support/memory.h"

enum { BIN_BITS = 5, BINS = 1 << BIN_BITS, GRAIN_BITS = 7 };

struct histogram_bin {
    uint64_t count;
    double mean;
};

static struct histogram_bin *bin_of(histogram *self, bp_time duration) {
    uint64_t grains = (uint64_t)duration >> GRAIN_BITS;
    size_t octave = grains >= BINS;
    for (; grains >= 2 * BINS && octave < HISTOGRAM_OCTAVES - 1; octave++)
        grains >>= 1;
    if (!self->octaves[octave])
        self->octaves[octave] = allocate(BINS * sizeof(struct histogram_bin));
    return &self->octaves[octave][grains >= 2 * BINS ? BINS - 1 : grains % BINS];
}

void histogram_add(histogram *self, bp_time duration) {
    if (self->count == 0 || duration < self->least)
        self->least = duration;
    if (duration > self->most)
        self->most = duration;
    self->count++;
    struct histogram_bin *bin = bin_of(self, duration);
    bin->count++;
    bin->mean += ((double)duration - bin->mean) / (double)bin->count;
}

bp_time histogram_percentile(const histogram *self, unsigned percent) {
    const uint64_t rank = (self->count * percent + 99) / 100;
    uint64_t below = 0;
    for (size_t octave = 0; octave < HISTOGRAM_OCTAVES && rank < self->count; octave++) {
        for (size_t i = 0; self->octaves[octave] && i < BINS; i++) {
            below += self->octaves[octave][i].count;
            if (below >= rank)
                return rank <= 1 ? self->least : (bp_time)self->octaves[octave][i].mean;
        }
    }
    return self->most;
}

void histogram_free(histogram *self) {
    for (size_t i = 0; i < HISTOGRAM_OCTAVES; i++)
        free(self->octaves[i]);
}
