#include "pipeline/pipeline.h"
#include "support/memory.h"

#include <stdio.h>

enum { MAX_NOTICES = 20 };

static void say(const analysis *self, const char *text) {
    if (self->settings.notice)
        self->settings.notice(self->settings.context, text);
    else
        log_message("%s", text);
}

void notice(analysis *self, const char *format, ...) {
    char text[1200];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (++self->notice_count <= MAX_NOTICES)
        say(self, text);
    else if (self->notice_count == MAX_NOTICES + 1)
        say(self, "further notices of this kind are left out");
}

analysis *analysis_start(const analysis_settings *settings) {
    analysis *self = allocate(sizeof *self);
    self->settings = *settings;
    bp_sink_init(&self->sink, settings->wants, stream_receive, self);
    return self;
}

stream *open_line(analysis *self, bp_medium medium, const char *name, uint32_t stored_number) {
    const bp_protocol *named = self->settings.protocol;
    stream *line = stream_open(self, medium, name);
    line->stored_number = stored_number;
    if (named && (named->medium == BP_CAN) != (medium == BP_CAN)) {
        notice(self, "-p %s does not apply: this is %sCAN traffic", named->name,
               medium == BP_CAN ? "" : "not ");
        self->settings.protocol = NULL;
        self->totals.has_other_medium = true;
    } else if (named) {
        line->info.protocol = named;
        line->fixed = true;
    }
    return line;
}

stream *line_named(analysis *self, bp_medium medium, const char *name) {
    for (size_t i = 0; i < self->line_count; i++) {
        const stream_info *info = &self->lines[i].stream->info;
        if (info->medium == medium && strncmp(info->name, name, sizeof info->name - 1) == 0)
            return self->lines[i].stream;
    }
    if (self->line_count == MAX_LINES)
        return NULL;
    stream *line = open_line(self, medium, name, (uint32_t)self->line_count);
    self->lines[self->line_count++].stream = line;
    return line;
}

void analysis_chunk(analysis *self, bp_medium medium, const char *name, const bp_chunk *chunk) {
    stream *line = line_named(self, medium, name);
    if (!line) {
        self->totals.chunks_over_the_limit++;
        return;
    }
    if (chunk->size > 0 && !(chunk->flags & BP_CHUNK_UNTIMED))
        mark_origin(self, chunk->time);
    stream_feed(line, chunk, 0);
    if (chunk->size == 0)
        backlog_expire(self, chunk->time);
}

void analysis_idle(analysis *self, bp_time now) { backlog_expire(self, now); }

static const char *plural(uint64_t count) { return count == 1 ? "" : "s"; }

static void name_what_was_left_out(analysis *self) {
    const analysis_totals *totals = &self->totals;
    self->notice_count = 0;
    if (totals->foreign_connections > 0)
        notice(self,
               "left out data of %llu connection%s, the first to %s, that fits none of our "
               "protocols; -p PROTOCOL decodes it anyway",
               (unsigned long long)totals->foreign_connections, plural(totals->foreign_connections),
               self->first_foreign);
    if (totals->foreign_packets > 0)
        notice(self, "left out %llu of %llu packet%s as other traffic%s",
               (unsigned long long)totals->foreign_packets, (unsigned long long)totals->packets,
               plural(totals->packets),
               self->stores_packets ? "; --port N names a device's port" : "");
    if (self->cut_packets > 0)
        notice(self,
               "left out %llu packet%s cut off inside the headers; capture with a larger "
               "snapshot length",
               (unsigned long long)self->cut_packets, plural(self->cut_packets));
    if (totals->chunks_over_the_limit > 0)
        notice(self, "left out %llu frame%s on buses past the limit of %d",
               (unsigned long long)totals->chunks_over_the_limit,
               plural(totals->chunks_over_the_limit), MAX_LINES);
}

analysis_totals analysis_finish(analysis *self) {
    flows_finish(self);
    for (size_t i = 0; i < self->line_count; i++)
        stream_close(self->lines[i].stream);
    backlog_empty(self);
    name_what_was_left_out(self);
    const analysis_totals totals = self->totals;
    free(self);
    return totals;
}
