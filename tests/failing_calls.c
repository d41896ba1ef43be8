/* For LD_PRELOAD: makes call number FAIL_AT of the kind FAIL_KIND fail, "allocation" or "write",
 * and says so by creating the file FAIL_NOTE. A disk that is full stays full, so later writes to
 * the same descriptor fail too. stderr is spared. */
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t size);

static bool fails_now(const char *kind, int error) {
    static long calls;
    const char *chosen = getenv("FAIL_KIND"), *at = getenv("FAIL_AT"), *note = getenv("FAIL_NOTE");
    if (!chosen || !at || !note || strcmp(chosen, kind) != 0 || ++calls != strtol(at, NULL, 10))
        return false;
    (void)close(open(note, O_WRONLY | O_CREAT, 0600));
    errno = error;
    return true;
}

void *malloc(size_t size) { return fails_now("allocation", ENOMEM) ? NULL : __libc_malloc(size); }

void *calloc(size_t nmemb, size_t size) {
    return fails_now("allocation", ENOMEM) ? NULL : __libc_calloc(nmemb, size);
}

void *realloc(void *ptr, size_t size) {
    return fails_now("allocation", ENOMEM) ? NULL : __libc_realloc(ptr, size);
}

ssize_t write(int fd, const void *buf, size_t n) {
    static int full = -1;
    if (fd != STDERR_FILENO && (fd == full || fails_now("write", ENOSPC))) {
        full = fd;
        errno = ENOSPC;
        return -1;
    }
    return syscall(SYS_write, fd, buf, n);
}
