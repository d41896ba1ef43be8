/* pty:PATH. We hold the master side only, so the kernel says when no client has the other side
 * open. The master then polls as hung up without end, and we wait on inotify instead. */
#include "link/kind.h"
#include "link/serial/serial_port.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#define PTY_FOLDER "/dev/pts/"

typedef struct {
    bus_link link;
    int master;
    int openings;
    struct termios raw;
    char device[64];
    const char *path; /* of the symlink, once it is made */
    uint8_t bytes[LINK_READ_BYTES];
} pty;

static bool has_client(const pty *self) {
    struct pollfd state = {.fd = self->master};
    return poll(&state, 1, 0) == 0;
}

/* The next client must not read what the last one left, nor meet its settings: asking a pty for
 * parity fails with EINVAL unless something else changes too. */
static void await_client(pty *self) {
    if (self->link.descriptor == self->master && !has_client(self)) {
        (void)tcflush(self->master, TCOFLUSH); /* what the kernel has not yet passed across */
        (void)tcsetattr(self->master, TCSAFLUSH, &self->raw);
    }
    self->link.descriptor = self->openings;
}

static link_result pty_read(bus_link *link, bp_chunk *chunk, failure *why) {
    pty *self = (pty *)link;
    while (link->descriptor == self->openings &&
           read(self->openings, self->bytes, sizeof self->bytes) > 0)
        continue;
    const ssize_t size = read(self->master, self->bytes, sizeof self->bytes);
    if (size == 0 || (size < 0 && errno == EIO)) {
        await_client(self);
        return LINK_NOTHING;
    }
    link->descriptor = self->master;
    if (size < 0 && errno != EAGAIN && errno != EINTR) {
        failure_set(why, "%s: cannot read: %s", link->name, strerror(errno));
        return LINK_FAILED;
    }
    chunk->bytes = self->bytes;
    chunk->size = size > 0 ? (size_t)size : 0;
    return size > 0 ? LINK_CHUNK : LINK_NOTHING;
}

static bool pty_write(bus_link *link, const bp_chunk *chunk, failure *why) {
    (void)why;
    const pty *self = (pty *)link;
    if (has_client(self))
        (void)write_with_timeout(self->master, chunk->bytes, chunk->size, 0);
    return true;
}

static bool leads_to(const char *path, const char *start, bool exactly) {
    char target[PATH_MAX] = "";
    return readlink(path, target, sizeof target - 1) > 0 &&
           strncmp(target, start, strlen(start) + exactly) == 0;
}

static void pty_close(bus_link *link) {
    const pty *self = (pty *)link;
    if (self->path && leads_to(self->path, self->device, true))
        (void)unlink(self->path);
    if (self->openings >= 0)
        (void)close(self->openings);
    if (self->master >= 0)
        (void)close(self->master);
}

/* The master reports no client only after one has left, so we are the first. */
static bool make_raw(pty *self) {
    const int client = open(self->device, O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (client < 0)
        return false;
    const bool known = tcgetattr(client, &self->raw) == 0;
    cfmakeraw(&self->raw);
    const bool done = known && tcsetattr(client, TCSANOW, &self->raw) == 0;
    (void)close(client);
    return done;
}

static bool make_pty(pty *self, failure *why) {
    self->openings = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    self->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    return (self->openings >= 0 && self->master >= 0 && grantpt(self->master) == 0 &&
            unlockpt(self->master) == 0 &&
            ptsname_r(self->master, self->device, sizeof self->device) == 0 && make_raw(self) &&
            inotify_add_watch(self->openings, self->device, IN_OPEN) >= 0) ||
           FAIL(why, "%s: cannot make a pty: %s", self->link.name, strerror(errno));
}

static bool is_later(struct timespec a, struct timespec b) {
    return a.tv_sec != b.tv_sec ? a.tv_sec > b.tv_sec : a.tv_nsec > b.tv_nsec;
}

/* A killed program leaves its symlink, and the pty's number is soon given out again. */
static bool is_left_over(const pty *self, const char *path) {
    struct stat symlink_status;
    struct stat pty_status;
    return leads_to(path, self->device, true) || stat(path, &pty_status) != 0 ||
           (lstat(path, &symlink_status) == 0 &&
            is_later(pty_status.st_ctim, symlink_status.st_mtim));
}

static bool make_symlink(pty *self, const char *path, failure *why) {
    if (leads_to(path, PTY_FOLDER, false)) {
        if (!is_left_over(self, path))
            return FAIL(why, "%s: another program serves this pty; stop it or choose another path",
                        path);
        (void)unlink(path);
    }
    if (symlink(self->device, path) == 0) {
        self->path = self->link.name + strlen("pty:");
        return true;
    }
    if (errno == EEXIST)
        return FAIL(why, "%s: it exists and is no link to a pty; choose another path", path);
    return FAIL(why, "%s: cannot make the link to the pty: %s", path, strerror(errno));
}

bus_link *pty_open(const char *target, const link_request *request, failure *why) {
    static const link_methods methods = {.read = pty_read, .write = pty_write, .close = pty_close};
    pty *self = link_allocate(sizeof *self, &methods, request);
    if (!make_pty(self, why) || !make_symlink(self, target, why)) {
        link_close(&self->link);
        return NULL;
    }
    self->link.descriptor = self->openings;
    self->link.tolerance = bp_usual_tolerance(BP_SERIAL);
    return &self->link;
}
