#include "analyzer/input/lines.h"

#include <stdio.h>
#include <string.h>

static stream_plan plan_for(line_table *self, const line_entry *entry) {
    const bp_protocol *named = *self->chosen;
    if (named && (named->medium == BP_CAN) != (entry->medium == BP_CAN)) {
        notice(&self->plan.pipeline->notices, "-p %s does not apply: this is %sCAN traffic",
               named->name, entry->medium == BP_CAN ? "" : "not ");
        *self->chosen = named = NULL;
        self->has_other_medium = true;
    }
    stream_plan plan = self->plan;
    plan.medium = entry->medium;
    plan.name = entry->name;
    plan.hints = (detection_hints){.class = ON_A_LINE, .named = named, .is_fixed = named != NULL};
    plan.recorder.stream = entry->number;
    return plan;
}

static NOT_INLINED stream *open_named(line_table *self, bp_medium medium, const char *name,
                                      bool is_numbered) {
    line_entry *entry = &self->entries[self->count];
    *entry = (line_entry){.medium = medium, .number = (uint32_t)self->count++};
    (void)snprintf(entry->name, sizeof entry->name, "%s", name);
    stream_plan plan = plan_for(self, entry);
    plan.is_numbered = is_numbered;
    return entry->line.stream = stream_open(&plan);
}

stream *lines_named(line_table *self, bp_medium medium, const char *name, bool is_numbered) {
    for (const line_entry *entry = self->entries; entry < self->entries + self->count; entry++)
        if (entry->medium == medium && strncmp(entry->name, name, sizeof entry->name - 1) == 0)
            return entry->line.stream;
    return self->count < MAX_LINES ? open_named(self, medium, name, is_numbered) : NULL;
}

static void open_stored(line_table *self, line_entry *entry, const bp_record *record) {
    notices *to = &self->plan.pipeline->notices;
    *entry = (line_entry){.medium = record->medium, .number = record->stream};
    memcpy(entry->protocol, record->protocol, sizeof entry->protocol);
    if (record->stream != 0)
        (void)snprintf(entry->name, sizeof entry->name, "line %llu", record->stream + 1ULL);
    failure why;
    if (!stored_line_open(&entry->line, plan_for(self, entry), record, &why))
        notice(to, "%s", why.text);
    if (!stream_protocol(entry->line.stream) && record->protocol[0] != '\0')
        notice(to, "the capture names the protocol '%s', which this release lacks",
               record->protocol);
}

static bool is_line_of(const line_entry *entry, const bp_record *record) {
    return entry->number == record->stream && entry->medium == record->medium &&
           strcmp(entry->protocol, record->protocol) == 0;
}

const stored_line *lines_of_record(line_table *self, const bp_record *record) {
    line_entry *entry = self->entries;
    while (entry < self->entries + self->count && !is_line_of(entry, record))
        entry++;
    if (entry == self->entries + MAX_LINES)
        return NULL;
    if (entry == self->entries + self->count)
        self->count++;
    else if (record->chunk.flags & BP_CHUNK_START)
        stream_close(entry->line.stream);
    else
        return &entry->line;
    open_stored(self, entry, record);
    return &entry->line;
}

void lines_close(line_table *self) {
    for (size_t i = 0; i < self->count; i++)
        stream_close(self->entries[i].line.stream);
    self->count = 0;
}
