#include "analyzer/recording/autobaud.h"

#include "support/memory.h"

#include <busproof/registry.h>

/* A trial ends after a silence, or a while after its first byte: later if it sounds right. */
#define SILENT_TRIAL BP_SECOND
#define SHORT_TRIAL (300 * BP_MILLISECOND)
#define PROMISING_TRIAL (3 * BP_SECOND)

enum {
    ENOUGH_BYTES = 2048,
    LEAST_SURE_BYTES = 24, /* fewer could all have the right parity by chance */
    LEAST_DISTINCT = 5,    /* a cycle heard at too low a rate is a few bytes that keep repeating */
    CLEAN_PERCENT = 3,
    MOST_NINTH_PERCENT = 35, /* one address in a frame of four bytes or more */
    SILENT_TRIALS = 2,
};

typedef struct {
    bp_line line;
    bool refused;
    size_t silences;
    bool missed; /* it heard nothing, although the bus had spoken before */
    bp_chunk *chunks;
    size_t chunk_count;
    size_t bytes;
    size_t errors;
    size_t ninths;
    bool reports_ninths;
    uint32_t score;
    bool seen[UINT8_MAX + 1];
    size_t distinct;
} trial;

struct autobaud {
    line_clues clues;
    trial *trials;
    size_t count;
    size_t present;
    bp_time started;
    uint64_t heard;
};

static void offer(autobaud *self, bp_line line) {
    const bp_line known = self->clues.line;
    line.baud = known.baud != 0 ? known.baud : line.baud;
    line.parity = known.parity != BP_PARITY_UNKNOWN ? known.parity : line.parity;
    line.rts_cts = false;
    for (size_t i = 0; i < self->count; i++)
        if (self->trials[i].line.baud == line.baud && self->trials[i].line.parity == line.parity)
            return;
    APPEND(self->trials, self->count)->line = line;
}

static const bp_line *nth_line(const bp_protocol *protocol, size_t rank) {
    for (size_t i = 0; protocol->lines && protocol->lines[i].baud != 0; i++)
        if (i == rank)
            return &protocol->lines[i];
    return NULL;
}

/* Offers each protocol's line of this rank, and says whether any had one. */
static bool offer_rank(autobaud *self, size_t rank) {
    bool any = false;
    const bp_protocol *protocol;
    for (size_t i = 0; (protocol = bp_protocol_at(i)) != NULL; i++) {
        const bp_line *line = nth_line(protocol, rank);
        if (line && protocol->medium == self->clues.medium &&
            (!self->clues.protocol || self->clues.protocol == protocol)) {
            offer(self, *line);
            any = true;
        }
    }
    return any;
}

autobaud *autobaud_start(line_clues clues, bp_time now) {
    autobaud *self = allocate(sizeof *self);
    self->clues = clues;
    self->started = now;
    for (size_t rank = 0; offer_rank(self, rank); rank++)
        continue;
    if (self->count == 0)
        offer(self, (bp_line){.baud = 9600, .parity = BP_PARITY_NONE});
    return self;
}

static void forget(trial *each) {
    for (size_t i = 0; i < each->chunk_count; i++) {
        free((void *)each->chunks[i].bytes);
        free((void *)each->chunks[i].marks);
    }
    free(each->chunks);
    *each = (trial){.line = each->line, .refused = each->refused};
}

void autobaud_free(autobaud *self) {
    if (!self)
        return;
    for (size_t i = 0; i < self->count; i++)
        forget(&self->trials[i]);
    free(self->trials);
    free(self);
}

size_t autobaud_count(const autobaud *self) { return self->count; }

bp_line autobaud_line(const autobaud *self) { return self->trials[self->present].line; }

bp_sample autobaud_sample(const autobaud *self) {
    const trial *present = &self->trials[self->present];
    return (bp_sample){present->chunks, present->chunk_count, present->line};
}

uint64_t autobaud_discarded(const autobaud *self) {
    return self->heard - self->trials[self->present].bytes;
}

static void keep(trial *present, const bp_chunk *chunk) {
    bp_chunk *copy = APPEND(present->chunks, present->chunk_count);
    *copy = *chunk;
    copy->bytes = copy_bytes(chunk->bytes, chunk->size);
    copy->marks = chunk->marks ? copy_bytes(chunk->marks, chunk->size) : NULL;
    present->bytes += chunk->size;
    present->reports_ninths = (chunk->flags & BP_CHUNK_NINTH) != 0;
    for (size_t i = 0; i < chunk->size; i++) {
        present->distinct += !present->seen[chunk->bytes[i]];
        present->seen[chunk->bytes[i]] = true;
    }
    for (size_t i = 0; chunk->marks && i < chunk->size; i++) {
        present->errors += (chunk->marks[i] & (BP_MARK_PARITY | BP_MARK_BREAK)) != 0;
        present->ninths += (chunk->marks[i] & BP_MARK_NINTH) != 0;
    }
}

static bool uses_parity(const bp_protocol *protocol, bp_parity parity) {
    for (size_t i = 0; nth_line(protocol, i); i++)
        if (nth_line(protocol, i)->parity == parity)
            return true;
    return !protocol->lines;
}

static void score(const autobaud *self, trial *present) {
    const bp_sample sample = autobaud_sample(self);
    bp_detection found = {.best = self->clues.protocol};
    if (found.best)
        found.score = found.best->recognise(&sample);
    else
        found = bp_detect(&sample, self->clues.medium);
    const bool may_be = self->clues.line.parity != BP_PARITY_UNKNOWN ||
                        (found.best && uses_parity(found.best, present->line.parity));
    present->score = may_be ? found.score : 0;
}

/* With nine bits a wrong parity shows as no error, but as ninth bits that make no sense. */
static size_t error_percent(const trial *each) {
    const size_t ninth_percent = 100 * each->ninths / each->bytes;
    if (each->reports_ninths && (each->ninths == 0 || ninth_percent > MOST_NINTH_PERCENT))
        return 50;
    return 100 * each->errors / each->bytes;
}

static bool is_clean(const trial *each) { return error_percent(each) <= CLEAN_PERCENT; }

static bool is_over(const autobaud *self, const trial *present, bp_time now) {
    if (present->bytes == 0)
        return now - self->started >= SILENT_TRIAL;
    const bool promising =
        is_clean(present) && (present->score > 0 || present->bytes < LEAST_SURE_BYTES);
    return present->bytes >= ENOUGH_BYTES ||
           now - present->chunks[0].time >= (promising ? PROMISING_TRIAL : SHORT_TRIAL);
}

/* A sure protocol counts most, then few errors, then the rate: too high a one always gives
 * errors, but at too low a one a whole frame may pass for one good byte. */
static uint64_t merit(const trial *each) {
    if (each->bytes == 0 || each->refused)
        return 0;
    const uint64_t cleanness = is_clean(each) ? 101 : 101 - error_percent(each);
    return (each->score >= BP_SURE ? UINT64_C(1) << 48 : 0) | cleanness << 32 | each->line.baud;
}

static bool is_untried(const trial *each) {
    return !each->refused && each->bytes == 0 && each->silences < SILENT_TRIALS;
}

static bool find_untried(autobaud *self) {
    for (size_t step = 1; step <= self->count; step++) {
        const size_t index = (self->present + step) % self->count;
        if (is_untried(&self->trials[index])) {
            self->present = index;
            return true;
        }
    }
    return false;
}

static size_t best_trial(const autobaud *self) {
    size_t best = 0;
    for (size_t i = 1; i < self->count; i++)
        best = merit(&self->trials[i]) > merit(&self->trials[best]) ? i : best;
    return best;
}

static void forget_silences(autobaud *self) {
    for (size_t i = 0; i < self->count; i++)
        self->trials[i].silences = 0;
}

static bool try_the_silent_again(autobaud *self) {
    forget_silences(self);
    return find_untried(self);
}

/* On a busy bus a setting that hears nothing is wrong. On a quiet one it may be unlucky. */
static bool is_busy(const autobaud *self) {
    size_t heard_at_once = 0;
    size_t possible = 0;
    for (size_t i = 0; i < self->count; i++) {
        heard_at_once += self->trials[i].bytes > 0 && !self->trials[i].missed;
        possible += !self->trials[i].refused;
    }
    return 2 * heard_at_once > possible;
}

static autobaud_step move_on(autobaud *self, bp_time now) {
    self->started = now;
    if (find_untried(self))
        return AUTOBAUD_RETUNE;
    if (!is_busy(self) && try_the_silent_again(self))
        return AUTOBAUD_RETUNE;
    self->present = best_trial(self);
    return AUTOBAUD_GUESSED;
}

autobaud_step autobaud_hear(autobaud *self, const bp_chunk *chunk) {
    trial *present = &self->trials[self->present];
    if (chunk->size > 0) {
        if (self->heard == 0)
            forget_silences(self);
        self->heard += chunk->size;
        keep(present, chunk);
        score(self, present);
    }
    const bool over = is_over(self, present, chunk->time);
    if (present->score >= BP_SURE && is_clean(present) && present->distinct >= LEAST_DISTINCT &&
        (over || present->bytes >= LEAST_SURE_BYTES))
        return AUTOBAUD_FOUND;
    if (!over)
        return AUTOBAUD_LISTENING;
    present->silences += present->bytes == 0;
    present->missed = present->missed || (present->bytes == 0 && self->heard > 0);
    return move_on(self, chunk->time);
}

bool autobaud_refuse(autobaud *self, bp_time now) {
    self->trials[self->present].refused = true;
    self->started = now;
    if (find_untried(self))
        return true;
    /* Only lines that were heard are left: the best gets another trial, which ends the round. */
    const size_t best = best_trial(self);
    if (merit(&self->trials[best]) == 0)
        return try_the_silent_again(self);
    self->present = best;
    forget(&self->trials[best]);
    return true;
}
