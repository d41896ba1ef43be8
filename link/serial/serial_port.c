#include "link/serial/serial_port.h"

#include "support/memory.h"

#include <asm/termbits.h>
#include <errno.h>
#include <linux/major.h>
#include <linux/serial.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

/* A receiver samples the last of eleven bits well if the two clocks agree this closely. */
enum { RATE_ERROR_PERCENT = 2, FALLBACK_BAUD = 9600 };

static const tcflag_t parity_bits = PARENB | PARODD | CMSPAR;

struct serial_port {
    int descriptor;
    bool listen_only;
    bool is_pty;
    bool lowered_latency;
    bool counts_overruns;
    int overruns;
    struct termios2 found;
    struct termios2 current;
};

static bool is_pty(int descriptor) {
    struct stat status;
    return fstat(descriptor, &status) == 0 && major(status.st_rdev) >= UNIX98_PTY_SLAVE_MAJOR &&
           major(status.st_rdev) < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

/* Whether the driver offers the mode and it was not so before. */
static bool change_low_latency(int descriptor, bool wanted) {
    struct serial_struct driver = {0};
    if (ioctl(descriptor, TIOCGSERIAL, &driver) != 0 ||
        ((driver.flags & (int)ASYNC_LOW_LATENCY) != 0) == wanted)
        return false;
    driver.flags ^= (int)ASYNC_LOW_LATENCY;
    return ioctl(descriptor, TIOCSSERIAL, &driver) == 0;
}

serial_port *serial_port_adopt(int descriptor, bool listen_only, failure *why) {
    serial_port port = {.descriptor = descriptor, .listen_only = listen_only};
    if (ioctl(descriptor, TCGETS2, &port.found) != 0) {
        failure_set(why, errno == EIO ? "the port has no hardware behind it"
                                      : "this is no serial port; 'busproof decode' reads files");
        (void)close(descriptor);
        return NULL;
    }
    port.is_pty = is_pty(descriptor);
    port.counts_overruns = true;
    return copy_bytes(&port, sizeof port);
}

void serial_port_close(serial_port *port) {
    if (port->lowered_latency)
        (void)change_low_latency(port->descriptor, false);
    /* With flow control, waiting for output to leave could take for ever. */
    const bool may_wait = !port->listen_only && !(port->current.c_cflag & CRTSCTS);
    (void)ioctl(port->descriptor, TIOCNXCL);
    /* The old settings may echo, so nothing stands between them and the closing. */
    (void)ioctl(port->descriptor, may_wait ? TCSETSW2 : TCSETS2, &port->found);
    (void)close(port->descriptor);
    free(port);
}

static tcflag_t parity_flags(bp_parity parity) {
    switch (parity) {
    case BP_PARITY_EVEN:
        return PARENB;
    case BP_PARITY_ODD:
        return PARENB | PARODD;
    case BP_PARITY_NINTH:
        return PARENB | CMSPAR;
    default:
        return 0;
    }
}

/* Some drivers, and stty, understand a usual rate only by its code. */
static tcflag_t rate_code(uint32_t baud) {
    static const struct {
        uint32_t baud;
        tcflag_t code;
    } usual[] = {{1200, B1200},   {2400, B2400},   {4800, B4800},   {9600, B9600},
                 {19200, B19200}, {38400, B38400}, {57600, B57600}, {115200, B115200}};
    for (size_t i = 0; i < BP_COUNT(usual); i++)
        if (usual[i].baud == baud)
            return usual[i].code;
    return BOTHER;
}

/* Nothing is kept from the last user: no echo, no translation, no XON or XOFF. A pty has neither
 * parity nor line errors. */
static struct termios2 settings_for(const serial_port *port, bp_line line) {
    struct termios2 wanted = {.c_ispeed = line.baud, .c_ospeed = line.baud, .c_cc[VMIN] = 1};
    wanted.c_cflag = CS8 | CREAD | CLOCAL | rate_code(line.baud);
    if (port->is_pty)
        return wanted;
    wanted.c_iflag = INPCK | PARMRK;
    wanted.c_cflag |= parity_flags(line.parity);
    if (line.rts_cts && !port->listen_only)
        wanted.c_cflag |= CRTSCTS;
    return wanted;
}

static bool apply(serial_port *port, const struct termios2 *wanted, failure *why) {
    /* A real port's input so far was received at another rate, but a pty's is good. */
    const bool keeps_input = port->is_pty && port->listen_only;
    /* A listener's output is what the old settings echoed since the opening. */
    const int stale = port->listen_only ? TCIOFLUSH : TCIFLUSH;
    return (ioctl(port->descriptor, TCSETS2, wanted) == 0 &&
            ioctl(port->descriptor, TCGETS2, &port->current) == 0 &&
            (keeps_input || ioctl(port->descriptor, TCFLSH, stale) == 0)) ||
           FAIL(why, "cannot set up the port: %s", strerror(errno));
}

static bool check_rate(uint32_t wanted, uint32_t got, failure *why) {
    const uint64_t error = wanted > got ? wanted - got : got - wanted;
    return error * 100 <= (uint64_t)wanted * RATE_ERROR_PERCENT ||
           FAIL(why, "the adapter cannot run at %u bit/s and chose %u; use one that can", wanted,
                got);
}

/* A listener can do without the ninth bit: it receives it as a parity bit and ignores it. */
static bool settle_parity(serial_port *port, bp_line line, struct termios2 *wanted, failure *why) {
    if ((port->current.c_cflag & parity_bits) == (wanted->c_cflag & parity_bits))
        return true;
    if (line.parity != BP_PARITY_NINTH || !port->listen_only)
        return FAIL(why, "the adapter's driver cannot do %s; use one that has %s parity",
                    line_phrase(line).text,
                    line.parity == BP_PARITY_NINTH ? "mark and space" : "this");
    wanted->c_iflag = 0;
    wanted->c_cflag &= ~(tcflag_t)CMSPAR;
    return apply(port, wanted, why);
}

static void take_hardware(serial_port *port) {
    /* Opening raises RTS, which on some RS485 adapters turns the transmitter on. */
    const int request_to_send = TIOCM_RTS;
    if (port->listen_only)
        (void)ioctl(port->descriptor, TIOCMBIC, &request_to_send);
    (void)ioctl(port->descriptor, TIOCEXCL);
    port->lowered_latency = change_low_latency(port->descriptor, true) || port->lowered_latency;
    (void)serial_port_overran(port);
}

bool serial_port_set(serial_port *port, bp_line line, serial_abilities *abilities, failure *why) {
    line.baud = line.baud != 0 ? line.baud : FALLBACK_BAUD;
    struct termios2 wanted = settings_for(port, line);
    if (!apply(port, &wanted, why))
        return false;
    /* Exclusive mode would outlast us on a pty if we were killed. */
    if (!port->is_pty)
        take_hardware(port);
    if (!check_rate(line.baud, port->current.c_ospeed, why) ||
        !settle_parity(port, line, &wanted, why))
        return false;
    abilities->has_line = !port->is_pty;
    abilities->marks_errors = (port->current.c_iflag & PARMRK) != 0;
    abilities->ninth_bit = (port->current.c_cflag & CMSPAR) != 0;
    return true;
}

bool serial_port_select_ninth(serial_port *port, bool ninth) {
    if (((port->current.c_cflag & PARODD) != 0) == ninth)
        return true;
    port->current.c_cflag ^= PARODD;
    return ioctl(port->descriptor, TCSETSW2, &port->current) == 0;
}

bool serial_port_overran(serial_port *port) {
    struct serial_icounter_struct counts = {0};
    port->counts_overruns =
        port->counts_overruns && ioctl(port->descriptor, TIOCGICOUNT, &counts) == 0;
    const int before = port->overruns;
    port->overruns = counts.overrun + counts.buf_overrun;
    return port->counts_overruns && port->overruns != before;
}

bp_phrase line_phrase(bp_line line) {
    static const char *const frames[] = {
        [BP_PARITY_UNKNOWN] = "", [BP_PARITY_NONE] = " 8N1",  [BP_PARITY_EVEN] = " 8E1",
        [BP_PARITY_ODD] = " 8O1", [BP_PARITY_NINTH] = " 9N1",
    };
    bp_phrase phrase;
    bp_text text = bp_text_in(phrase.text, sizeof phrase.text);
    bp_text_add(&text, "%u bit/s%s", line.baud, frames[line.parity]);
    return phrase;
}
