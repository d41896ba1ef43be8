/* Which messages a user wants to see. Zeroed, it selects all. */
#ifndef ANALYZER_PRINT_SELECTION_H
#define ANALYZER_PRINT_SELECTION_H

#include "analyzer/analysis.h"

enum { MAX_STATION = 255, MAX_SELECTED_PROTOCOLS = 16 };

typedef struct {
    bool by_station;
    bool stations[MAX_STATION + 1];
    const char *protocols[MAX_SELECTED_PROTOCOLS]; /* names of layers or protocols */
    size_t protocol_count;
    bool by_severity;
    bp_severity severity; /* only messages with a finding at least this severe */
} selection;

/* Each takes a list such as "3,8-10" or "profibus,siebert". */
bool selection_add_stations(selection *chosen, const char *list, failure *why);
bool selection_add_protocols(selection *chosen, const char *list, failure *why);

bool selection_takes(const selection *chosen, const decoded *seen);

/* Whether a finding of a message that it takes is one of those asked for. */
bool selection_takes_finding(const selection *chosen, const bp_finding *finding);

#endif
