/* A tty's settings. They go through termios2, which takes any bit rate, and whose header cannot
 * share a source file with <termios.h>. */
#ifndef LINK_SERIAL_SERIAL_PORT_H
#define LINK_SERIAL_SERIAL_PORT_H

#include "support/failure.h"

#include <busproof/protocol.h>

typedef struct serial_port serial_port;

/* What a port turned out to do once it was set. */
typedef struct {
    bool has_line;     /* it is no pty */
    bool marks_errors; /* its input has PARMRK's escapes */
    bool ninth_bit;    /* it receives and sends ninth bits */
} serial_abilities;

/* Takes over a descriptor and notes the settings that serial_port_close restores. NULL, with the
 * descriptor closed, if it is no tty. Reasons here do not name the port. */
serial_port *serial_port_adopt(int descriptor, bool listen_only, failure *why);
void serial_port_close(serial_port *port);

/* Sets every flag, and reads rate and parity back. */
bool serial_port_set(serial_port *port, bp_line line, serial_abilities *abilities, failure *why);

/* Waits until all output has left, then sends and expects this ninth bit. */
bool serial_port_select_ninth(serial_port *port, bool ninth);

/* Whether the driver has lost input since the last call. */
bool serial_port_overran(serial_port *port);

/* "19200 bit/s 8E1" */
bp_phrase line_phrase(bp_line line);

#endif
