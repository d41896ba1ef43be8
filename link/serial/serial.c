/* A serial port, named by its path. */
#include "link/kind.h"
#include "link/serial/parmrk.h"
#include "link/serial/serial_port.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { TIMEOUT_SECONDS = 10 };

typedef struct {
    bus_link link;
    serial_port *port;
    serial_abilities abilities;
    parmrk_decoder decoder;
    uint8_t escaped[LINK_READ_BYTES - 1];
    uint8_t bytes[LINK_READ_BYTES];
    uint8_t marks[LINK_READ_BYTES];
} serial;

static bool fail_gone(const bus_link *link, failure *why) {
    return FAIL(why, "%s: the port is gone; if the adapter was unplugged, plug it in again",
                link->name);
}

static link_result serial_read(bus_link *link, bp_chunk *chunk, failure *why) {
    serial *self = (serial *)link;
    chunk->bytes = self->abilities.marks_errors ? self->bytes : self->escaped;
    chunk->marks = self->abilities.marks_errors ? self->marks : NULL;
    while (chunk->size == 0) {
        const ssize_t size = read(link->descriptor, self->escaped, sizeof self->escaped);
        if (size < 0 && (errno == EAGAIN || errno == EINTR))
            return LINK_NOTHING;
        if (size <= 0) {
            (void)fail_gone(link, why);
            return LINK_FAILED;
        }
        chunk->size = (size_t)size;
        if (self->abilities.marks_errors)
            chunk->size =
                parmrk_decode(&self->decoder, self->escaped, chunk->size, self->bytes, self->marks);
    }
    chunk->flags = (self->abilities.ninth_bit ? BP_CHUNK_NINTH : 0U) |
                   (serial_port_overran(self->port) ? BP_CHUNK_GAP : 0U);
    return LINK_CHUNK;
}

static bool send_bytes(const bus_link *link, const uint8_t *bytes, size_t size, failure *why) {
    const int error =
        write_with_timeout(link->descriptor, bytes, size, TIMEOUT_SECONDS * BP_SECOND);
    if (error == ETIMEDOUT)
        return FAIL(why, "%s: the port has taken no data for %d s; check the CTS wire", link->name,
                    TIMEOUT_SECONDS);
    return error == 0 || fail_gone(link, why);
}

static bool has_ninth(const bp_chunk *chunk, size_t index) {
    return (chunk->marks[index] & BP_MARK_NINTH) != 0;
}

/* Each run of equal ninth bits goes out under mark or space parity. Receiving needs space. */
static bool serial_write(bus_link *link, const bp_chunk *chunk, failure *why) {
    const serial *self = (serial *)link;
    if (!self->abilities.ninth_bit || !chunk->marks)
        return send_bytes(link, chunk->bytes, chunk->size, why);
    for (size_t start = 0, end = 0; start < chunk->size; start = end) {
        while (end < chunk->size && has_ninth(chunk, end) == has_ninth(chunk, start))
            end++;
        if (!serial_port_select_ninth(self->port, has_ninth(chunk, start)))
            return fail_gone(link, why);
        if (!send_bytes(link, chunk->bytes + start, end - start, why))
            return false;
    }
    return serial_port_select_ninth(self->port, false) || fail_gone(link, why);
}

static bool serial_retune(bus_link *link, bp_line line, failure *why) {
    serial *self = (serial *)link;
    const bool done = serial_port_set(self->port, line, &self->abilities, why);
    link->has_line = self->abilities.has_line;
    self->decoder = (parmrk_decoder){.ninth_bit = self->abilities.ninth_bit};
    if (!done)
        failure_place(why, "%s", link->name);
    return done;
}

static void serial_close(bus_link *link) { serial_port_close(((serial *)link)->port); }

static void explain_permission(const char *path, failure *why) {
    struct stat status;
    const struct group *owner =
        stat(path, &status) == 0 && status.st_gid != 0 ? getgrgid(status.st_gid) : NULL;
    if (owner)
        failure_set(why,
                    "permission denied; join the port's group with 'sudo usermod -aG %s $USER' "
                    "and log in again",
                    owner->gr_name);
    else
        failure_set(why, "permission denied; ask the port's owner for access, or use sudo");
}

static void explain(const char *path, int error, failure *why) {
    if (error == EACCES || error == EPERM)
        explain_permission(path, why);
    else if (error == EBUSY)
        failure_set(why, "the port is busy; close the program that has it ('fuser -v %s' names it)",
                    path);
    else if (error == ENOENT || error == ENODEV || error == ENXIO)
        failure_set(why, "no such port; plug the adapter in, and find its name with "
                         "'ls /dev/serial/by-id'");
    else
        failure_set(why, "cannot open the port: %s", strerror(error));
}

/* Two readers of a port steal each other's bytes. Root may open even an exclusive port. */
static bool is_taken(int descriptor) {
    int exclusive = 0;
    return (ioctl(descriptor, TIOCGEXCL, &exclusive) == 0 && exclusive) ||
           (flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK);
}

static int open_alone(const char *path, bool listen_only, failure *why) {
    const int access = listen_only ? O_RDONLY : O_RDWR;
    const int descriptor = open(path, access | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor >= 0 && !is_taken(descriptor))
        return descriptor;
    explain(path, descriptor < 0 ? errno : EBUSY, why);
    if (descriptor >= 0)
        (void)close(descriptor);
    return -1;
}

bus_link *serial_open(const char *target, const link_request *request, failure *why) {
    static const link_methods methods = {
        .read = serial_read, .write = serial_write, .close = serial_close, .retune = serial_retune};
    const int descriptor = open_alone(target, request->listen_only, why);
    serial_port *port =
        descriptor >= 0 ? serial_port_adopt(descriptor, request->listen_only, why) : NULL;
    if (!port) {
        failure_place(why, "%s", target);
        return NULL;
    }
    serial *self = link_allocate(sizeof *self, &methods, request);
    self->port = port;
    self->link.descriptor = descriptor;
    self->link.tolerance = bp_usual_tolerance(BP_SERIAL);
    if (serial_retune(&self->link, request->line, why))
        return &self->link;
    link_close(&self->link);
    return NULL;
}
