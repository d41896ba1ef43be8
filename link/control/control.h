/* The simulator's control protocol: one command a line, answered by one line, "ok [ANSWER]" or
 * "error REASON". In an answer, \\ stands for a backslash and \n for a line feed. */
#ifndef LINK_CONTROL_CONTROL_H
#define LINK_CONTROL_CONTROL_H

#include "support/failure.h"

#include <busproof/text.h>
#include <sys/un.h>

enum {
    CONTROL_COMMAND_BYTES = 4096, /* with its line feed */
    CONTROL_ANSWER_BYTES = 65536,
    CONTROL_LINE_BYTES = 2 * CONTROL_ANSWER_BYTES + 8,
};

typedef enum { CONTROL_OK, CONTROL_REFUSED, CONTROL_FAILED } control_result;

/* Appends an answer's line, with its line feed. */
void control_encode(bp_text *line, bool ok, const char *answer);

/* Appends the answer or reason in a line without its line feed. CONTROL_FAILED if it is neither. */
control_result control_decode(const char *line, bp_text *answer);

bool control_address(const char *path, struct sockaddr_un *address, failure *why);

typedef struct control_client control_client;

/* Connects to the socket of `sim --control`. NULL, with the reason. */
control_client *control_connect(const char *path, failure *why);

/* Takes over a connected stream socket, such as one end of a pair. `name` is for messages. */
control_client *control_adopt(int connection, const char *name);
void control_disconnect(control_client *client);

/* Sends one command and appends the answer, or the reason for CONTROL_REFUSED, to `answer`.
 * CONTROL_FAILED sets `why`; the client is then of no more use. It waits through Ctrl-C, so that
 * a command can still put things right. */
control_result control_ask(control_client *client, const char *command, bp_time timeout,
                           bp_text *answer, failure *why);

#endif
