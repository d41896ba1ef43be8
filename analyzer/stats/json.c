#include "analyzer/stats/counters.h"
#include "support/escape.h"
#include "support/numbers.h"

static void write_count(output *out, const char *key, uint64_t count) {
    output_format(out, ",\"%s\":%llu", key, (unsigned long long)count);
}

static void write_string(output *out, const char *key, const char *text) {
    output_format(out, ",\"%s\":", key);
    if (text && text[0] != '\0')
        output_json_string(out, text);
    else
        output_text(out, "null");
}

static void write_seconds(output *out, const char *before, bp_time time) {
    output_text(out, before);
    put_seconds(out, time);
}

static void write_reply_times(output *out, const histogram *times) {
    output_text(out, ",\"reply_time\":");
    if (times->count == 0) {
        output_text(out, "null");
        return;
    }
    write_seconds(out, "{\"min\":", times->least);
    write_seconds(out, ",\"median\":", histogram_percentile(times, 50));
    write_seconds(out, ",\"p99\":", histogram_percentile(times, 99));
    write_seconds(out, ",\"max\":", times->most);
    output_char(out, '}');
}

static void write_station(output *out, const station_counters *station) {
    if (station->address == BP_NO_STATION)
        output_text(out, "{\"address\":null");
    else
        output_format(out, "{\"address\":%d", (int)station->address);
    if (station->gateway != BP_NO_STATION)
        write_count(out, "gateway", (uint64_t)station->gateway);
    write_string(out, "model", station->model);
    write_string(out, "state", station->state);
    write_string(out, "shows", station->shows);
    write_count(out, "frames", station->frames);
    write_count(out, "requests", station->requests);
    write_count(out, "replies", station->replies);
    write_count(out, "retries", station->retries);
    write_reply_times(out, &station->reply_times);
    write_count(out, "errors", station->findings[BP_ERROR]);
    write_count(out, "warnings", station->findings[BP_WARNING]);
    write_count(out, "notes", station->findings[BP_NOTE]);
    output_char(out, '}');
}

static void write_link(output *out, const link_counters *link) {
    output_format(out, "{\"protocol\":\"%s\"", link_protocol(link));
    write_string(out, "link", link->stream.name);
    write_count(out, "frames", link->frames);
    write_count(out, "damaged", link->damaged);
    write_count(out, "bytes", link->bytes);
    write_count(out, "unframed_bytes", link->unframed_bytes);
    if (link->is_timed)
        write_seconds(out, ",\"duration\":", link->last - link->first);
    else
        output_text(out, ",\"duration\":null");
    if (link_load(link) >= 0)
        output_format(out, ",\"load\":%.6f", link_load(link));
    else
        output_text(out, ",\"load\":null");
    output_text(out, ",\"stations\":[");
    for (size_t i = 0; i < link->station_count; i++) {
        output_bytes(out, ",", i > 0);
        write_station(out, link->stations[i]);
    }
    output_text(out, "]}");
}

static void write_rule(output *out, const rule_counters *counters) {
    output_format(out, "{\"rule\":\"%s\"", counters->rule->id);
    write_string(out, "severity", bp_severity_name(counters->severity));
    write_count(out, "count", counters->count);
    write_count(out, "first_frame", counters->first_frame);
    write_count(out, "last_frame", counters->last_frame);
    output_char(out, '}');
}

void statistics_write_json(const statistics *self, output *out) {
    output_text(out, "{\"links\":[");
    for (size_t i = 0; i < self->link_count; i++) {
        output_bytes(out, ",", i > 0);
        write_link(out, &self->links[i]);
    }
    output_text(out, "],\"findings\":[");
    for (size_t i = 0; i < self->rule_count; i++) {
        output_bytes(out, ",", i > 0);
        write_rule(out, &self->rules[i]);
    }
    output_char(out, ']');
    write_count(out, "messages_over_the_limit", self->over_the_limit);
    output_text(out, "}\n");
}
