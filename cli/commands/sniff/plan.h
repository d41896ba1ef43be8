/* What the flags of `sniff` ask for. */
#ifndef CLI_COMMANDS_SNIFF_PLAN_H
#define CLI_COMMANDS_SNIFF_PLAN_H

#include "analyzer/recording/rotation.h"
#include "analyzer/recording/trigger.h"
#include "cli/flags/analysis.h"

enum { SNIFF_LINKS = 2 };

typedef enum { VIEW_MESSAGES, VIEW_TOP, VIEW_NOTHING } view_kind;

typedef struct {
    const char *interface; /* of net:IFACE, or NULL for links */
    const char *filter;    /* or NULL for our ports */
    const char *links[SNIFF_LINKS];
    size_t link_count;
    bp_medium medium;
    bp_line line;        /* as far as it was given */
    bool wants_autobaud; /* --baud auto */
    bp_time duration;
    bp_time reconnect; /* how long a vanished link is waited for */
    const char *user;  /* or NULL */
    view_kind view;
    rotation_plan files; /* its path is NULL without -w */
    trigger_plan trigger;
    analysis_options options;
} sniff_plan;

extern const flag *const sniff_flags[];

/* Free the plan either way. */
exit_status sniff_plan_read(sniff_plan *plan, const arguments *given, failure *why);
void sniff_plan_free(sniff_plan *plan);

#endif
