/* The simulator's side of link/control/control.h: commands from stdin and from a Unix socket's
 * clients. */
#ifndef LINK_CONTROL_SERVER_H
#define LINK_CONTROL_SERVER_H

#include "link/control/control.h"

#include <poll.h>

enum { CONTROL_CLIENTS = 32, CONTROL_WATCHES = CONTROL_CLIENTS + 2 };

typedef struct control_server control_server;

/* Carries out a command. False with the reason in `answer`. */
typedef bool control_handler(void *context, const char *command, bp_text *answer);

/* `path` may be NULL for stdin alone. The console must be open: it takes stdin's answers. */
control_server *control_server_open(const char *path, control_handler *handle, void *context,
                                    failure *why);
void control_server_close(control_server *server);

/* Fills in what to wait for, and returns how many. Call it several times a second: stdin is left
 * alone while the program is in the background. */
size_t control_server_watch(const control_server *server, struct pollfd watches[CONTROL_WATCHES]);

/* Acts on what the wait found. It never waits for a client. */
void control_server_serve(control_server *server, const struct pollfd *watches);

#endif
