#include "analyzer/print/selection.h"

#include "core/words.h"
#include "support/suggest.h"

#include <busproof/registry.h>

bool selection_add_stations(selection *chosen, const char *list, failure *why) {
    bp_word rest = bp_word_of(list);
    chosen->by_station = true;
    do {
        const bp_word item = bp_split(&rest, ',');
        bp_word last_word = item;
        const bp_word first_word = bp_split(&last_word, '-');
        const bool is_range = memchr(item.start, '-', item.size) != NULL;
        int64_t first;
        int64_t last;
        if (!bp_word_number(first_word, 0, MAX_STATION, &first) ||
            !bp_word_number(is_range ? last_word : first_word, first, MAX_STATION, &last))
            return FAIL(why, "'%s': expected addresses up to %d, such as 3,8-10", list,
                        MAX_STATION);
        while (first <= last)
            chosen->stations[first++] = true;
    } while (rest.size > 0);
    return true;
}

static const char *known_name(const char *typed, failure *why) {
    suggestion near = {.typed = typed};
    const bp_protocol *protocol = bp_protocol_named(typed);
    const bp_layer *layer;
    for (size_t i = 0; !protocol && (layer = bp_layer_at(i)) != NULL; i++) {
        if (strcmp(layer->name, typed) == 0)
            return layer->name;
        suggestion_offer(&near, layer->name);
    }
    for (size_t i = 0; !protocol && bp_protocol_at(i); i++)
        suggestion_offer(&near, bp_protocol_at(i)->name);
    if (!protocol)
        (void)fail_unknown(why, "protocol", &near, "use the names that decode prints");
    return protocol ? protocol->name : NULL;
}

bool selection_add_protocols(selection *chosen, const char *list, failure *why) {
    bp_word rest = bp_word_of(list);
    do {
        char typed[64];
        bp_text text = bp_text_in(typed, sizeof typed);
        const bp_word item = bp_split(&rest, ',');
        bp_text_append(&text, item.start, item.size);
        if (chosen->protocol_count == MAX_SELECTED_PROTOCOLS)
            return FAIL(why, "more than %d protocols", MAX_SELECTED_PROTOCOLS);
        const char *name = known_name(typed, why);
        if (!name)
            return false;
        chosen->protocols[chosen->protocol_count++] = name;
    } while (rest.size > 0);
    return true;
}

static bool has_station(const selection *chosen, int32_t station) {
    return station >= 0 && station <= MAX_STATION && chosen->stations[station];
}

/* The name of a bus also means its own layer, where that is called otherwise. */
static bool is_of_protocol(const decoded *seen, const char *name) {
    const bp_message *m = seen->message;
    return strcmp(m->protocol, name) == 0 || strcmp(m->layer->name, name) == 0 ||
           ((m->flags & BP_MESSAGE_WIRE) && m->layer != &bp_unframed_layer &&
            strcmp(seen->stream->protocol->name, name) == 0);
}

static bool takes_protocol(const selection *chosen, const decoded *seen) {
    for (size_t i = 0; i < chosen->protocol_count; i++)
        if (is_of_protocol(seen, chosen->protocols[i]))
            return true;
    return chosen->protocol_count == 0;
}

static bool has_culprit(const selection *chosen, const bp_finding *finding) {
    return has_station(chosen, finding->station) || has_station(chosen, finding->gateway);
}

bool selection_takes_finding(const selection *chosen, const bp_finding *finding) {
    return (!chosen->by_severity || finding->severity >= chosen->severity) &&
           (!chosen->by_station || finding->station == BP_NO_STATION ||
            has_culprit(chosen, finding));
}

bool selection_takes(const selection *chosen, const decoded *seen) {
    const bp_message *m = seen->message;
    if (!takes_protocol(chosen, seen))
        return false;
    const bool concerns_it = !chosen->by_station || has_station(chosen, m->station) ||
                             has_station(chosen, m->gateway) || has_station(chosen, m->source) ||
                             has_station(chosen, m->destination);
    if (concerns_it && !chosen->by_severity)
        return true;
    for (size_t i = 0; i < m->finding_count; i++) {
        const bp_finding *finding = &m->findings[i];
        if ((concerns_it || has_culprit(chosen, finding)) &&
            (!chosen->by_severity || finding->severity >= chosen->severity))
            return true;
    }
    return false;
}
