#include "cli/sniff/tap.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* The tty behind a plain path or slcan:, or NULL. */
static const char *port_path(const char *address) {
    if (strncmp(address, "slcan:", strlen("slcan:")) == 0)
        return address + strlen("slcan:");
    return address[strcspn(address, ":/")] == ':' ? NULL : address;
}

bool tap_open(tap *self, failure *why) {
    const char *path = port_path(self->request.address);
    char real[PATH_MAX];
    self->link = link_open(&self->request, why);
    if (self->link)
        self->is_pty = path && realpath(path, real) && strncmp(real, "/dev/pts/", 9) == 0 &&
                       lstat(path, &self->symlink) == 0;
    return self->link != NULL;
}

/* A pty's number soon belongs to someone's terminal. Only a new symlink leads to its heir. */
static bool may_be_back(const tap *self) {
    struct stat now;
    return !self->is_pty || (lstat(port_path(self->request.address), &now) == 0 &&
                             (now.st_mtim.tv_sec != self->symlink.st_mtim.tv_sec ||
                              now.st_mtim.tv_nsec != self->symlink.st_mtim.tv_nsec));
}

static link_result lose(tap *self, bp_chunk *chunk, const failure *cause) {
    const bool can_return = !self->is_pty || S_ISLNK(self->symlink.st_mode);
    link_close(self->link);
    self->link = NULL;
    self->interrupted = true;
    *chunk = (bp_chunk){.time = chunk->time, .flags = BP_CHUNK_END};
    return absence_begin(&self->absence, can_return ? self->patience : 0, cause) ? LINK_CHUNK
                                                                                 : LINK_FAILED;
}

link_result tap_read(tap *self, bp_chunk *chunk, failure *why) {
    if (!self->link) {
        if (!absence_may_try(&self->absence) || !may_be_back(self) || !tap_open(self, why))
            return absence_is_bearable(&self->absence, why) ? LINK_NOTHING : LINK_FAILED;
        absence_end(&self->absence, self->request.address);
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
