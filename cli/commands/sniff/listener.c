#include "cli/commands/sniff/listener.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The tty behind a plain path or slcan:PATH[@RATE], or "". */
static void find_port(listener *self) {
    const char *address = self->request.address;
    const bool is_slcan = strncmp(address, "slcan:", strlen("slcan:")) == 0;
    const bool is_path = address[strcspn(address, ":/")] != ':';
    (void)snprintf(self->port, sizeof self->port, "%s",
                   is_slcan  ? address + strlen("slcan:")
                   : is_path ? address
                             : "");
    char *rate = strrchr(self->port, '@');
    if (self->request.medium == BP_CAN && rate && rate[1 + strspn(rate + 1, "0123456789")] == '\0')
        *rate = '\0';
}

bool listener_open(listener *self, failure *why) {
    char real[PATH_MAX];
    find_port(self);
    self->link = link_open(&self->request, why);
    if (self->link)
        self->is_pty = realpath(self->port, real) && strncmp(real, "/dev/pts/", 9) == 0 &&
                       lstat(self->port, &self->symlink) == 0;
    return self->link != NULL;
}

/* An slcan adapter that is still there has refused a command, and would do so again. */
static bool has_refused(const listener *self) {
    struct pollfd hang_up = {.fd = link_descriptor(self->link)};
    return self->request.medium == BP_CAN && self->port[0] != '\0' && poll(&hang_up, 1, 0) == 0;
}

/* A pty's number soon belongs to someone's terminal. Only a new symlink leads to its heir. */
static bool may_be_back(const listener *self) {
    struct stat now;
    return !self->is_pty ||
           (lstat(self->port, &now) == 0 && (now.st_mtim.tv_sec != self->symlink.st_mtim.tv_sec ||
                                             now.st_mtim.tv_nsec != self->symlink.st_mtim.tv_nsec));
}

static link_result lose(listener *self, bp_chunk *chunk, const failure *cause) {
    const bool can_return = !has_refused(self) && (!self->is_pty || S_ISLNK(self->symlink.st_mode));
    link_close(self->link);
    self->link = NULL;
    self->interrupted = true;
    *chunk = (bp_chunk){.time = chunk->time, .flags = BP_CHUNK_END};
    return reconnect_begin(&self->reconnect, can_return ? self->timeout : 0, cause) ? LINK_CHUNK
                                                                                    : LINK_FAILED;
}

link_result listener_read(listener *self, bp_chunk *chunk, failure *why) {
    if (!self->link) {
        if (!reconnect_may_try(&self->reconnect) || !may_be_back(self) || !listener_open(self, why))
            return reconnect_may_wait(&self->reconnect, why) ? LINK_NOTHING : LINK_FAILED;
        reconnect_end(&self->reconnect, self->request.address);
    }
    const link_result result = link_read(self->link, chunk, why);
    if (result == LINK_FAILED)
        return lose(self, chunk, why);
    if (result == LINK_NOTHING)
        return result;
    chunk->flags &= ~(uint32_t)BP_CHUNK_START;
    chunk->flags |= self->interrupted ? BP_CHUNK_GAP : 0U;
    self->interrupted = (chunk->flags & BP_CHUNK_END) != 0;
    return result;
}
