/* A lone master's hold on the line: it listens first, keeps the pauses and times answers out.
 * It passes no token, so it falls silent for good once it hears another master. */
#ifndef BP_PROFIBUS_CONTROLLER_FDL_H
#define BP_PROFIBUS_CONTROLLER_FDL_H

#include "profibus/codec/framer.h"
#include "profibus/common/options.h"

typedef struct {
    uint32_t baud;
    bp_time slack;
    bp_time listening;
    bp_time now;
    bp_time free_at; /* nothing is sent before this */
    bp_time overdue; /* BP_NEVER unless a reply is awaited */
    bp_time give_up; /* bytes that keep coming do not put `overdue` past this */
    size_t noise;    /* bytes heard while listening */
    bool listens;
    bool has_sent;
    uint64_t own[2]; /* the source addresses that it has used: their requests are an echo */
    uint8_t rival;   /* another master, or BP_DP_NOBODY */

    void (*take_reply)(void *context, const bp_dp_frame *reply, const bp_chunk *wire);
    void *context;
    bp_dp_framer framer;
} bp_dp_fdl;

/* The caller then sets `take_reply`, and sets `context` before each feed. */
void bp_dp_fdl_init(bp_dp_fdl *line, const bp_model *model, const bp_settings *settings,
                    bp_time now);
void bp_dp_fdl_feed(bp_dp_fdl *line, const bp_chunk *chunk);

/* Some links hand a reply over only once it is whole, so it waits for `reply_size` bytes. */
void bp_dp_fdl_send(bp_dp_fdl *line, const uint8_t *frame, size_t size, size_t reply_size,
                    const bp_outlet *outlet);

/* How long it waits for the first byte of a reply. */
bp_time bp_dp_fdl_timeout(const bp_dp_fdl *line);

/* True, with the reason, if the line is somebody else's. `why` may be NULL. */
bool bp_dp_fdl_yields(const bp_dp_fdl *line, bp_text *why);

static inline bool bp_dp_fdl_awaits(const bp_dp_fdl *line) { return line->overdue != BP_NEVER; }

static inline bool bp_dp_fdl_may_send(const bp_dp_fdl *line) {
    return !bp_dp_fdl_yields(line, NULL) && !line->listens && !bp_dp_fdl_awaits(line) &&
           line->now >= line->free_at;
}

extern const bp_machine bp_dp_master;
extern const bp_machine bp_dp_raw_client;

#endif
