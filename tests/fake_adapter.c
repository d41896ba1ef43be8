/* Preloaded into the program, it makes a pty look like a USB serial adapter: it keeps the parity
 * that a pty drops, and passes on PARMRK's escapes as the test writes them. It appends what the
 * program does to the file $ADAPTER_LOG. $ADAPTER_FASTEST and $ADAPTER_LACKS_CMSPAR set limits. */
#include <asm/termbits.h>
#include <fcntl.h>
#include <linux/serial.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

enum { USB_SERIAL_MAJOR = 188 };

static int port = -1;
static struct termios2 settings;
static struct serial_struct driver;

__attribute__((format(printf, 1, 2))) static void note(const char *format, ...) {
    static int log = -1;
    const char *path = getenv("ADAPTER_LOG");
    if (log < 0 && path)
        log = open(path, O_WRONLY | O_CREAT | O_APPEND, 0600);
    va_list arguments;
    va_start(arguments, format);
    (void)vdprintf(log, format, arguments);
    va_end(arguments);
}

static void set(const struct termios2 *wanted, const char *when) {
    const char *limit = getenv("ADAPTER_FASTEST");
    const speed_t fastest = limit ? (speed_t)strtoul(limit, NULL, 10) : wanted->c_ospeed;
    settings = *wanted;
    settings.c_ospeed = wanted->c_ospeed < fastest ? wanted->c_ospeed : fastest;
    if (getenv("ADAPTER_LACKS_CMSPAR"))
        settings.c_cflag &= ~(tcflag_t)CMSPAR;
    struct termios2 raw = settings;
    raw.c_iflag = 0;
    (void)syscall(SYS_ioctl, port, TCSETS2, &raw);
    note("%s %u %u %u\n", when, wanted->c_ospeed, wanted->c_iflag, wanted->c_cflag);
}

static int adapter_ioctl(unsigned long request, void *argument) {
    if (request == TCGETS2)
        *(struct termios2 *)argument = settings;
    else if (request == TCSETS2 || request == TCSETSW2)
        set(argument, request == TCSETS2 ? "set" : "drain-and-set");
    else if (request == TIOCGSERIAL)
        *(struct serial_struct *)argument = driver;
    else if (request == TIOCSSERIAL)
        note("low-latency %d\n",
             !!((driver = *(struct serial_struct *)argument).flags & (int)ASYNC_LOW_LATENCY));
    else if (request == TIOCMBIC)
        note("lower %d\n", *(int *)argument);
    else
        return (int)syscall(SYS_ioctl, port, request, argument);
    return 0;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's are reserved names */
int ioctl(int descriptor, unsigned long request, ...) {
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (port < 0 && request == TCGETS2 && syscall(SYS_ioctl, descriptor, TCGETS2, &settings) == 0)
        port = descriptor;
    return descriptor == port ? adapter_ioctl(request, argument)
                              : (int)syscall(SYS_ioctl, descriptor, request, argument);
}

int fstat(int descriptor, struct stat *status) {
    const int result = fstatat(descriptor, "", status, AT_EMPTY_PATH);
    if (descriptor == port)
        status->st_rdev = makedev(USB_SERIAL_MAJOR, 0);
    return result;
}

ssize_t write(int descriptor, const void *bytes, size_t size) {
    for (size_t i = 0; descriptor == port && i < size; i++)
        note("send %02X\n", ((const unsigned char *)bytes)[i]);
    return syscall(SYS_write, descriptor, bytes, size);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
