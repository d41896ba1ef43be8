#include "support/output.h"

#include "support/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

void output_init(output *out, int descriptor) {
    out->descriptor = descriptor;
    out->error = 0;
    out->size = 0;
    out->divert = NULL;
}

static bool refuse_overwriting(const char *path, failure *why) {
    return FAIL(why, "%s: the file exists; pass --force to overwrite it", path);
}

bool output_may_create(const char *path, bool overwrite, failure *why) {
    struct stat status;
    return overwrite || stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
           refuse_overwriting(path, why);
}

bool output_create(output *out, const char *path, bool overwrite, failure *why) {
    struct stat status;
    const bool is_stream = stat(path, &status) == 0 && !S_ISREG(status.st_mode);
    const int mode = is_stream ? 0 : O_CREAT | (overwrite ? O_TRUNC : O_EXCL);
    const int descriptor = open(path, O_WRONLY | O_CLOEXEC | mode, 0666);
    if (descriptor < 0 && errno == EEXIST)
        return refuse_overwriting(path, why);
    if (descriptor < 0)
        return FAIL(why, "%s: cannot write: %s", path, strerror(errno));
    output_init(out, descriptor);
    return true;
}

static void write_all(output *out, const char *bytes, size_t size) {
    if (out->divert) {
        out->divert(out->context, bytes, size);
        return;
    }
    while (size > 0 && out->error == 0) {
        const ssize_t written = write(out->descriptor, bytes, size);
        if (written >= 0) {
            bytes += written;
            size -= (size_t)written;
        } else if (errno == EAGAIN) {
            (void)poll(&(struct pollfd){.fd = out->descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            out->error = errno;
        }
    }
}

bool output_flush(output *out) {
    write_all(out, out->buffer, out->size);
    out->size = 0;
    return out->error == 0;
}

bool output_finish(output *out, const char *name, failure *why) {
    (void)output_flush(out);
    if (out->descriptor > STDERR_FILENO && close(out->descriptor) != 0 && out->error == 0)
        out->error = errno;
    return out->error == 0 || FAIL(why, "%s: cannot write: %s", name, strerror(out->error));
}

void output_spill(output *out, const void *bytes, size_t size) {
    (void)output_flush(out);
    if (size >= sizeof out->buffer) {
        write_all(out, bytes, size);
    } else {
        memcpy(out->buffer, bytes, size);
        out->size = size;
    }
}

void output_format(output *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const size_t room = sizeof out->buffer - out->size;
    const int needed = vsnprintf(out->buffer + out->size, room, format, arguments);
    va_end(arguments);
    if (needed < 0 || (size_t)needed < room) {
        out->size += needed < 0 ? 0 : (size_t)needed;
        return;
    }
    char *text = allocate((size_t)needed + 1);
    va_start(arguments, format);
    (void)vsnprintf(text, (size_t)needed + 1, format, arguments);
    va_end(arguments);
    output_spill(out, text, (size_t)needed);
    free(text);
}

bool wants_colour(int descriptor) {
    const char *refusal = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return isatty(descriptor) && !(refusal && refusal[0] != '\0') &&
           !(terminal && strcmp(terminal, "dumb") == 0);
}
