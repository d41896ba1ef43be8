/* Where `sniff` gets its traffic: one or two links, or a network interface. */
#ifndef CLI_COMMANDS_SNIFF_SOURCE_H
#define CLI_COMMANDS_SNIFF_SOURCE_H

#include "cli/commands/sniff/plan.h"

#include <poll.h>

typedef struct source source;

/* The first member of each kind's own struct. */
struct source {
    /* Passes on what has come. False if the source is gone for good. Call it at least every
     * SOURCE_GLANCE. */
    bool (*read)(source *self, failure *why);
    /* Ends the analysis and frees. False if the source was being waited for. */
    bool (*close)(source *self, failure *why);
    /* Takes each message that its traffic gives. May be NULL. */
    void (*follow)(source *self, const bp_message *message);
    struct pollfd watches[SNIFF_LINKS]; /* what to wait for; -1 where unused */
    bool has_more;                      /* read again without waiting */
    int link_type;                      /* of the capture */
    char title[1024];                   /* ends with the first link's name */
    char status[64];                    /* such as "waiting for it to come back" */
    analysis_settings settings;         /* the caller adds its receivers before the first read */
};

/* A stall shorter than a glance cannot be told from waiting. A silence is reported each tick. */
#define SOURCE_GLANCE (10 * BP_MILLISECOND)
#define SOURCE_TICK (50 * BP_MILLISECOND)

exit_status line_source_open(source **opened, const sniff_plan *plan, failure *why);
exit_status network_source_open(source **opened, const sniff_plan *plan, failure *why);

#endif
