#include "pipeline/pipeline.h"
#include "support/memory.h"

enum { BACKLOG_BYTES = 1 << 20, LONGEST_PIECE = 1024 };

/* In a live run: how long messages wait for certainty, and then for any protocol at all. */
#define SHORT_WAIT (BP_SECOND / 2)
#define LONG_WAIT (3 * BP_SECOND)

/* What a line holds back is not yet in its capture, which may lack only the last second. */
#define RECORDING_WAIT (700 * BP_MILLISECOND)

struct backlog_entry {
    backlog_entry *next;
    stream *stream;
    const char *limit; /* a note in place of a chunk */
    uint64_t frame;
    bp_chunk chunk;
    uint8_t bytes[];
};

static bool is_undecided(const stream *self) {
    return !self->info.protocol && self->standing != NOT_FOLLOWED;
}

/* A connection that has fitted nothing so far must not hold up the others. */
static bool is_worth_waiting_for(const stream *self) {
    return is_undecided(self) && !self->closed &&
           (self->standing == ON_A_LINE || self->misses == 0);
}

static size_t cost(const bp_chunk *chunk) { return sizeof(backlog_entry) + 2 * chunk->size; }

static backlog_entry *enqueue(stream *self, const bp_chunk *chunk, uint64_t frame) {
    analysis *owner = self->owner;
    backlog_entry *entry = allocate(cost(chunk));
    *entry = (backlog_entry){.stream = self, .frame = frame, .chunk = *chunk};
    if (chunk->size > 0)
        entry->chunk.bytes = memcpy(entry->bytes, chunk->bytes, chunk->size);
    if (chunk->marks)
        entry->chunk.marks = memcpy(entry->bytes + chunk->size, chunk->marks, chunk->size);
    *(owner->oldest ? &owner->newest->next : &owner->oldest) = entry;
    owner->newest = entry;
    owner->backlog_bytes += cost(chunk);
    self->waiting++;
    return entry;
}

static void release_oldest(analysis *owner) {
    backlog_entry *entry = owner->oldest;
    stream *self = entry->stream;
    owner->oldest = entry->next;
    owner->backlog_bytes -= cost(&entry->chunk);
    if (entry->limit)
        stream_report_limit(self, entry->limit, entry->frame);
    else
        stream_decode(self, &entry->chunk, entry->frame);
    free(entry);
    if (--self->waiting == 0 && self->closed)
        stream_free(self);
}

static void force_oldest(analysis *owner) {
    stream *first = owner->oldest->stream;
    if (is_undecided(first) && first->misses == 0)
        detection_decide(first, LAST_CHANCE);
    release_oldest(owner);
}

static void drain(analysis *owner) {
    while (owner->oldest) {
        if (is_worth_waiting_for(owner->oldest->stream) && owner->backlog_bytes <= BACKLOG_BYTES)
            return;
        force_oldest(owner);
    }
}

void backlog_expire(analysis *self, bp_time now) {
    while (self->oldest && now - self->oldest->chunk.time >= SHORT_WAIT) {
        stream *first = self->oldest->stream;
        if (is_undecided(first))
            detection_decide(first, WAITED_LONG);
        const bool is_hopeless = first->standing == ON_ANY_PORT || first->misses > 0;
        const bool is_unsaved = first->standing == ON_A_LINE && self->settings.store;
        const bp_time patience = is_unsaved ? RECORDING_WAIT : LONG_WAIT;
        if (is_undecided(first) && !is_hopeless && now - self->oldest->chunk.time < patience)
            return;
        if (first->standing == ON_OUR_PORT)
            force_oldest(self);
        else
            release_oldest(self);
        drain(self);
    }
}

void analysis_hurry(analysis *self) {
    if (self->oldest && is_undecided(self->oldest->stream))
        detection_decide(self->oldest->stream, WAITED_LONG);
    drain(self);
}

void backlog_empty(analysis *self) {
    while (self->oldest)
        force_oldest(self);
}

static void look_ahead(stream *self, const bp_chunk *chunk, uint64_t frame) {
    if (is_undecided(self))
        detection_add(self, chunk);
    if (!self->info.protocol && !is_worth_waiting_for(self) && self->waiting == 0)
        stream_decode(self, chunk, frame);
    else
        (void)enqueue(self, chunk, frame);
    drain(self->owner);
}

static NOT_INLINED void look_ahead_in_pieces(stream *self, const bp_chunk *chunk, uint64_t frame) {
    bp_chunk rest = *chunk;
    while (rest.size > LONGEST_PIECE && !(rest.flags & BP_CHUNK_WHOLE)) {
        bp_chunk piece = rest;
        piece.size = LONGEST_PIECE;
        piece.flags &= ~(uint32_t)BP_CHUNK_END;
        look_ahead(self, &piece, frame);
        rest.flags &= ~(uint32_t)(BP_CHUNK_START | BP_CHUNK_GAP);
        rest.bytes += LONGEST_PIECE;
        rest.marks = rest.marks ? rest.marks + LONGEST_PIECE : NULL;
        rest.size -= LONGEST_PIECE;
    }
    look_ahead(self, &rest, frame);
}

void stream_feed(stream *self, const bp_chunk *chunk, uint64_t frame) {
    self->last_time = chunk->time;
    self->last_frame = frame;
    self->clock_flags = chunk->flags & BP_CHUNK_UNTIMED;
    self->ended = chunk->flags & BP_CHUNK_END;
    if (self->standing == NOT_FOLLOWED) {
        stream_decode(self, chunk, frame);
    } else if (!self->info.protocol || self->owner->oldest) {
        look_ahead_in_pieces(self, chunk, frame);
    } else {
        stream_decode(self, chunk, frame);
        if ((self->junk_run > 0 || self->sample) && !self->fixed)
            detection_reconsider(self, chunk);
    }
}

void stream_note_limit(stream *self, const char *text) {
    enqueue(self, &(bp_chunk){.time = self->last_time}, self->last_frame)->limit = text;
    drain(self->owner);
}

void stream_close(stream *self) {
    analysis *owner = self->owner;
    const bp_chunk end = {.time = self->last_time, .flags = self->clock_flags | BP_CHUNK_END};
    self->closed = true;
    if (is_undecided(self) && self->waiting > 0)
        detection_decide(self, LAST_CHANCE);
    free(self->sample);
    self->sample = NULL;
    if (!self->ended)
        (void)enqueue(self, &end, self->last_frame);
    if (self->waiting == 0)
        stream_free(self);
    drain(owner);
}
