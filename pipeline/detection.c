#include "pipeline/pipeline.h"
#include "support/memory.h"

enum {
    CERTAIN = 90,
    LINE_SAMPLE_BYTES = 4096,
    LINE_SAMPLE_CHUNKS = 2048,
    CONNECTION_SAMPLE_BYTES = 512,
    CONNECTION_SAMPLE_CHUNKS = 128,
    TRIES_ON_ANY_PORT = 2,
    DOUBTFUL_RUN = 1024, /* bytes without one sound frame */
};

/* Kept small, since thousands of connections may be undecided. */
typedef struct {
    uint32_t microseconds; /* since the chunk before */
    uint16_t size;
    uint8_t from;
    uint8_t flags;
} sample_part;

/* One allocation: the parts, then the bytes, then the marks of a line. */
struct sample {
    size_t byte_limit;
    size_t part_limit;
    size_t size;
    size_t count;
    size_t scored_size; /* `size` when `score` was made */
    bp_time last_time;
    bp_detection score;
    bool swapped;
    sample_part parts[];
};

static uint8_t *bytes_of(sample *held) { return (uint8_t *)&held->parts[held->part_limit]; }
static uint8_t *marks_of(sample *held) { return bytes_of(held) + held->byte_limit; }

static sample *new_sample(bool on_a_line) {
    const size_t bytes = on_a_line ? LINE_SAMPLE_BYTES : CONNECTION_SAMPLE_BYTES;
    const size_t parts = on_a_line ? LINE_SAMPLE_CHUNKS : CONNECTION_SAMPLE_CHUNKS;
    sample *held = allocate(sizeof *held + parts * sizeof(sample_part) + 2 * bytes);
    held->byte_limit = bytes;
    held->part_limit = parts;
    return held;
}

/* Returns whether the sample is full. */
static bool collect(stream *self, const bp_chunk *chunk) {
    if (!self->sample)
        self->sample = new_sample(self->standing == ON_A_LINE);
    sample *held = self->sample;
    const size_t room = held->byte_limit - held->size;
    const size_t size = chunk->size < room ? chunk->size : room;
    const bp_time pause = chunk->time > held->last_time ? chunk->time - held->last_time : 0;
    held->last_time = chunk->time;
    held->parts[held->count++] =
        (sample_part){(uint32_t)bp_earlier(pause / BP_MICROSECOND, UINT32_MAX), (uint16_t)size,
                      (uint8_t)chunk->from, (uint8_t)chunk->flags};
    if (size > 0)
        memcpy(bytes_of(held) + held->size, chunk->bytes, size);
    memset(marks_of(held) + held->size, 0, size);
    if (chunk->marks)
        memcpy(marks_of(held) + held->size, chunk->marks, size);
    held->size += size;
    /* A CAN frame must not be cut, so the sample is full while one would still fit. */
    return held->count == held->part_limit || held->byte_limit - held->size < 128;
}

static void restart(sample *held) { held->size = held->count = held->scored_size = 0; }

/* Valid until the next call. */
static bp_sample view_of(const stream *self, bool swapped) {
    static bp_chunk chunks[LINE_SAMPLE_CHUNKS];
    static const bp_side opposite[] = {BP_UNKNOWN_SIDE, BP_DEVICE, BP_CONTROLLER};
    sample *held = self->sample;
    bp_time time = 0;
    size_t offset = 0;
    for (size_t i = 0; i < held->count; offset += held->parts[i++].size) {
        const sample_part *part = &held->parts[i];
        time += part->microseconds * BP_MICROSECOND;
        chunks[i] = (bp_chunk){.time = time,
                               .bytes = bytes_of(held) + offset,
                               .marks = marks_of(held) + offset,
                               .size = part->size,
                               .from = swapped ? opposite[part->from] : (bp_side)part->from,
                               .flags = part->flags};
    }
    return (bp_sample){chunks, held->count, self->info.line};
}

static bp_detection score_as(const stream *self, bool swapped) {
    const bp_sample view = view_of(self, swapped);
    const bp_protocol *named = self->owner->settings.protocol;
    return named ? (bp_detection){.best = named, .score = named->recognise(&view)}
                 : bp_detect(&view, self->info.medium);
}

static void score(stream *self) {
    sample *held = self->sample;
    if (held->scored_size == held->size)
        return;
    held->scored_size = held->size;
    held->score = score_as(self, false);
    const bp_detection other = self->may_swap ? score_as(self, true) : (bp_detection){0};
    held->swapped = other.score >= BP_SURE && other.score > held->score.score;
    if (held->swapped)
        held->score = other;
}

static const char *whose(const stream *self) {
    return self->info.name[0] != '\0' ? self->info.name : "the traffic";
}

static void adopt(stream *self) {
    const bp_detection found = self->sample->score;
    if (found.rival)
        notice(self->owner, "%s fits both %s and %s; reading it as %s, -p %s decides otherwise",
               whose(self), found.best->name, found.rival->name, found.best->name,
               found.rival->name);
    else if (found.score < BP_SURE && found.best != self->expected && !self->insisted)
        notice(self->owner, "%s is too little to be sure of; reading it as %s, -p decides",
               whose(self), found.best->name);
    self->info.protocol = found.best;
    self->sides = self->sample->swapped ? SIDES_SWAPPED : SIDES_AS_GIVEN;
    if (self->standing != ON_A_LINE && found.best->medium == BP_SERIAL) {
        const bp_sample view = view_of(self, false);
        self->sides = find_orientation(found.best, &view);
    }
    if (self->standing != ON_A_LINE && found.score >= BP_SURE && self->sides == SIDES_AS_GIVEN)
        self->owner->known_servers[self->info.place % KNOWN_SERVERS] = self->info;
    free(self->sample);
    self->sample = NULL;
}

/* Whether a protocol that merely might fit is better than none. */
static bool is_likely(const stream *self, const bp_detection *found) {
    if (self->insisted)
        return true;
    if (found->score == 0 || self->misses > 0)
        return false;
    if (self->standing == ON_ANY_PORT)
        return self->owner->settings.protocol && self->owner->settings.port_count == 0;
    return self->standing == ON_A_LINE || !self->expected || self->expected == found->best;
}

void detection_decide(stream *self, urgency how) {
    if (!self->sample || self->sample->size == 0)
        return;
    score(self);
    const bp_detection *found = &self->sample->score;
    const bool is_own_port = self->standing == ON_OUR_PORT && found->best == self->expected;
    const uint32_t enough = how != MORE_MAY_COME || is_own_port ? BP_SURE : CERTAIN;
    if ((found->score >= enough && (how != MORE_MAY_COME || !found->rival)) ||
        ((how == LAST_CHANCE || (how == WAITED_LONG && self->insisted)) && is_likely(self, found)))
        adopt(self);
}

static void miss(stream *self) {
    if (self->sample->score.score > 0 && self->standing == ON_A_LINE)
        self->expected = self->sample->score.best;
    restart(self->sample);
    if (++self->misses >= TRIES_ON_ANY_PORT && self->standing == ON_ANY_PORT) {
        self->standing = NOT_FOLLOWED;
        free(self->sample);
        self->sample = NULL;
    }
}

static bool is_worth_sampling(const bp_chunk *chunk) {
    return chunk->size > 0 || (chunk->flags & (BP_CHUNK_START | BP_CHUNK_GAP));
}

/* Scoring again only after the sample has grown by half keeps detection linear. */
void detection_add(stream *self, const bp_chunk *chunk) {
    if (!is_worth_sampling(chunk))
        return;
    const bool is_full = collect(self, chunk);
    if (is_full || (self->misses == 0 && 2 * self->sample->size >= 3 * self->sample->scored_size))
        detection_decide(self, is_full ? WAITED_LONG : MORE_MAY_COME);
    if (is_full && self->sample)
        miss(self);
}

/* A line may change hands, and a first guess may have been wrong. */
void detection_reconsider(stream *self, const bp_chunk *chunk) {
    if (self->junk_run < DOUBTFUL_RUN) {
        free(self->sample);
        self->sample = NULL;
    } else if (chunk->size > 0 && collect(self, chunk)) {
        score(self);
        const bp_detection *found = &self->sample->score;
        if (found->score < BP_SURE || found->best == self->info.protocol) {
            restart(self->sample);
            return;
        }
        notice(self->owner, "%s has changed from %s to %s", whose(self), self->info.protocol->name,
               found->best->name);
        adopt(self);
    }
}

void detection_admit_defeat(const stream *self) {
    if (self->expected)
        notice(self->owner, "%s fits no protocol and is shown as bursts; it is nearest to -p %s",
               whose(self), self->expected->name);
    else
        notice(self->owner, "%s fits no protocol and is shown as bursts; -p names one",
               whose(self));
}
