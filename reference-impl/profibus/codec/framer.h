/* Turns chunks into frames and runs of junk, for the monitor and for the machines. */
#ifndef BP_PROFIBUS_CODEC_FRAMER_H
#define BP_PROFIBUS_CODEC_FRAMER_H

#include "core/window.h"
#include "profibus/codec/frame.h"

typedef struct {
    bp_window window;
    size_t junk;   /* bytes at the window's front that belong to no frame */
    size_t wanted; /* nothing can be decided with fewer bytes after the junk */
    bool in_step;
    uint8_t holder;
} bp_dp_framer;

/* Takes each piece. A frame may be damaged. It must not call the framer. */
typedef struct {
    void (*take)(void *context, const bp_chunk *piece, bool is_frame);
    void *context;
} bp_dp_taker;

/* `in_step`: the first byte will be the first of a frame. */
void bp_dp_framer_init(bp_dp_framer *framer, bool in_step);
void bp_dp_framer_feed(bp_dp_framer *framer, const bp_chunk *chunk, bp_dp_taker taker);

/* Gives up all held bytes. With `capture_ends`, an unfinished frame is junk, not damage. */
void bp_dp_framer_flush(bp_dp_framer *framer, bool capture_ends, bp_dp_taker taker);

/* Feeds as a station hears: a sound frame that came after `idle` of silence is taken at once,
 * even if an unfinished one before it still claims its bytes. */
void bp_dp_framer_hear(bp_dp_framer *framer, const bp_chunk *chunk, bp_time idle,
                       bp_dp_taker taker);

#endif
