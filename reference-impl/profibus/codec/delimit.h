/* Where the next frame ends, judged by structure alone.
 *
 * Tokens and short acknowledgements have no check. After a sound frame they are believed at once.
 * After damage they must lead on to more frames, and inside the length that a damaged frame
 * announces they need further evidence. */
#ifndef BP_PROFIBUS_CODEC_DELIMIT_H
#define BP_PROFIBUS_CODEC_DELIMIT_H

#include "profibus/codec/frame.h"

typedef struct {
    const uint8_t *bytes;
    size_t size;
    bool final;     /* no more bytes will follow these */
    bool in_step;   /* a frame is expected to start here */
    bool in_junk;   /* the byte before belongs to no frame */
    uint8_t holder; /* the master that has the token, or BP_DP_NOBODY */
} bp_dp_view;

typedef enum {
    BP_DP_SPAN_WAIT,
    BP_DP_SPAN_JUNK,
    BP_DP_SPAN_SOUND,
    BP_DP_SPAN_DAMAGED
} bp_dp_span_kind;

typedef struct {
    bp_dp_span_kind kind;
    size_t size;  /* BP_DP_SPAN_WAIT: ask again when the view has this many bytes */
    bool in_step; /* for the bytes that follow */
} bp_dp_span;

/* The view must not be empty. More bytes never change a result other than BP_DP_SPAN_WAIT, and
 * BP_DP_LOOKAHEAD bytes are always enough for one. */
enum { BP_DP_LOOKAHEAD = 2 * BP_DP_MAX_FRAME + 16 };

bp_dp_span bp_dp_delimit(const bp_dp_view *view);

#endif
