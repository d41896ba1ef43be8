/* The part of a monitor that follows one display, whatever carries its telegrams. */
#ifndef BP_SIEBERT_MONITOR_MONITOR_H
#define BP_SIEBERT_MONITOR_MONITOR_H

#include "core/report.h"
#include "siebert/codec/assembler.h"
#include "siebert/common/display.h"
#include "siebert/monitor/layer.h"

/* A telegram links to this many of its segments. */
enum { SX_LINKED_SEGMENTS = 320 };

/* A telegram that has been open for this long probably lacks its ending. */
#define SX_STALL (2 * BP_SECOND)

typedef struct {
    const char *model;
    int32_t station;
    bool incomplete; /* bytes of the open telegram may be missing */
    size_t segment_count;
    uint64_t segments[SX_LINKED_SEGMENTS];
    sx_assembler telegram;
    sx_display display;
} sx_watch;

void bp_sx_watch_init(sx_watch *watch, const bp_model *model, const bp_settings *settings,
                      int32_t station);

/* Telegrams may have been missed. */
void bp_sx_watch_forget(sx_watch *watch);

/* Starts the next telegram. */
void bp_sx_watch_drop(sx_watch *watch);

/* Notes that a frame carries a part of the open telegram. */
void bp_sx_watch_link(sx_watch *watch, uint64_t frame);

/* These fill a message of the layer `siebert`, whose bytes are the telegram's apart from bytes 00.
 * The first acts on a telegram that has ended, and drops it; it returns what that asked for. */
sx_operation bp_sx_report_telegram(sx_watch *watch, bp_message *m);
void bp_sx_report_unfinished(const sx_watch *watch, bp_message *m, const char *since);
void bp_sx_report_quick_call(sx_watch *watch, bp_message *m, uint32_t before, uint32_t call);

/* Adds `siebert.display` and its like, and says what the display shows. */
void bp_sx_report_display(const sx_display *display, bp_message *m);

/* Adds a value for each command and run of text, and for the flaw. */
void bp_sx_report_tokens(const sx_watch *watch, bp_message *m, const sx_request *request);

/* Adds codes as a string, and says the first of them in quotes. */
void bp_sx_add_codes(bp_message *m, sx_field field, size_t offset, size_t length,
                     const sx_dialect *dialect, bp_reader codes);
void bp_sx_say_codes(bp_message *m, const sx_dialect *dialect, bp_reader codes);

#endif
