#include "analyzer/recording/rotation.h"

#include "support/memory.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { PACKET_HEADER = 16 };

struct rotation {
    rotation_plan plan;
    int link_type;
    capture_writer *writer;
    bool has_packets;
    bp_time started;
    size_t files;
    char **kept; /* a ring of plan.keep names */
    failure why;
};

static void name_next_file(const rotation *self, bp_time now, bp_text *name) {
    const char *path = self->plan.path;
    if (self->plan.size == 0 && self->plan.span == 0) {
        bp_text_add(name, "%s", path);
        return;
    }
    const char *dot = strrchr(path, '.');
    const char *extension = dot && !strchr(dot, '/') ? dot : path + strlen(path);
    const time_t seconds = now / BP_SECOND;
    struct tm local = {0};
    char stamp[32] = "";
    if (localtime_r(&seconds, &local))
        (void)strftime(stamp, sizeof stamp, "%Y%m%d%H%M%S", &local);
    bp_text_append(name, path, (size_t)(extension - path));
    bp_text_add(name, "_%05zu_%s%s", self->files + 1, stamp, extension);
}

/* A user may have moved the oldest file away to keep it. */
static bool replace_oldest(rotation *self, const char *name) {
    char **slot = &self->kept[self->files % self->plan.keep];
    if (*slot && unlink(*slot) != 0 && errno != ENOENT)
        return FAIL(&self->why, "%s: cannot remove it: %s", *slot, strerror(errno));
    free(*slot);
    *slot = copy_string(name);
    return true;
}

static void open_next_file(rotation *self, bp_time now) {
    char buffer[2 * PATH_MAX];
    bp_text name = bp_text_in(buffer, sizeof buffer);
    name_next_file(self, now, &name);
    if (self->plan.keep > 0 && !replace_oldest(self, name.data))
        return;
    self->writer =
        capture_writer_open(name.data, self->link_type, self->plan.overwrite, &self->why);
    self->has_packets = false;
    self->files++;
}

rotation *rotation_open(const rotation_plan *plan, int link_type, bp_time now, failure *why) {
    rotation *self = allocate(sizeof *self);
    self->plan = *plan;
    self->link_type = link_type;
    self->kept = allocate(plan->keep * sizeof *self->kept);
    open_next_file(self, now);
    if (self->writer)
        return self;
    (void)rotation_close(self, why);
    return NULL;
}

static bool is_full(const rotation *self, const captured_packet *packet) {
    const uint64_t size = capture_writer_size(self->writer) + PACKET_HEADER + packet->size;
    return (self->plan.size > 0 && size > self->plan.size) ||
           (self->plan.span > 0 && packet->time - self->started >= self->plan.span);
}

void rotation_packet(void *context, const captured_packet *packet) {
    rotation *self = context;
    if (self->writer && self->has_packets && is_full(self, packet)) {
        const bool closed = capture_writer_close(self->writer, &self->why);
        self->writer = NULL;
        if (closed)
            open_next_file(self, packet->time);
    }
    if (!self->writer)
        return;
    if (!self->has_packets)
        self->started = packet->time;
    self->has_packets = true;
    capture_writer_packet(self->writer, packet);
}

bool rotation_flush(rotation *self, failure *why) {
    if (self->writer)
        return capture_writer_flush(self->writer, why);
    *why = self->why;
    return false;
}

bool rotation_close(rotation *self, failure *why) {
    if (!self)
        return true;
    const bool fine =
        self->writer ? capture_writer_close(self->writer, why) : rotation_flush(self, why);
    for (size_t i = 0; i < self->plan.keep; i++)
        free(self->kept[i]);
    free(self->kept);
    free(self);
    return fine;
}

const capture_writer *rotation_writer(const rotation *self) { return self->writer; }
