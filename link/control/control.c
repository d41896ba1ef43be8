#include "link/control/control.h"

#include "link/clock.h"
#include "link/kind.h"
#include "support/memory.h"

#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>

struct control_client {
    int connection;
    char *name;
    char line[CONTROL_LINE_BYTES];
};

void control_encode(bp_text *line, bool ok, const char *answer) {
    bp_text_add(line, "%s%s", ok ? "ok" : "error", answer[0] != '\0' ? " " : "");
    while (*answer != '\0') {
        const size_t plain = strcspn(answer, "\\\n");
        bp_text_append(line, answer, plain);
        answer += plain;
        if (*answer != '\0')
            bp_text_add(line, "%s", *answer++ == '\n' ? "\\n" : "\\\\");
    }
    bp_text_add(line, "\n");
}

static void unescape(const char *text, bp_text *answer) {
    while (*text != '\0') {
        const size_t plain = strcspn(text, "\\");
        bp_text_append(answer, text, plain);
        text += plain;
        if (*text == '\0')
            return;
        bp_text_add(answer, "%s", text[1] == 'n' ? "\n" : "\\");
        text += text[1] == 'n' || text[1] == '\\' ? 2 : 1;
    }
}

control_result control_decode(const char *line, bp_text *answer) {
    const size_t size = strcspn(line, " ");
    const bool ok = size == strlen("ok") && strncmp(line, "ok", size) == 0;
    if (!ok && (size != strlen("error") || strncmp(line, "error", size) != 0))
        return CONTROL_FAILED;
    unescape(line + size + (line[size] == ' '), answer);
    return ok ? CONTROL_OK : CONTROL_REFUSED;
}

bool control_address(const char *path, struct sockaddr_un *address, failure *why) {
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    if (path[0] == '\0' || strlen(path) >= sizeof address->sun_path)
        return FAIL(why, "'%s': a socket's path has 1 to %zu bytes", path,
                    sizeof address->sun_path - 1);
    memcpy(address->sun_path, path, strlen(path));
    return true;
}

control_client *control_adopt(int connection, const char *name) {
    control_client *client = allocate(sizeof *client);
    client->connection = connection;
    client->name = copy_string(name);
    return client;
}

control_client *control_connect(const char *path, failure *why) {
    struct sockaddr_un address;
    if (!control_address(path, &address, why))
        return NULL;
    const int connection = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (connection >= 0 && connect(connection, (struct sockaddr *)&address, sizeof address) == 0)
        return control_adopt(connection, path);
    failure_set(why, "%s: cannot connect: %s; is 'busproof sim --control' running there?", path,
                strerror(errno));
    if (connection >= 0)
        (void)close(connection);
    return NULL;
}

void control_disconnect(control_client *client) {
    if (!client)
        return;
    (void)close(client->connection);
    free(client->name);
    free(client);
}

static bool send_command(const control_client *client, const char *command, bp_time timeout,
                         failure *why) {
    char buffer[CONTROL_COMMAND_BYTES + 1];
    bp_text line = bp_text_in(buffer, sizeof buffer);
    bp_text_add(&line, "%s\n", command);
    if (line.cut || strchr(command, '\n'))
        return FAIL(why, "a command is one line of less than %d bytes", CONTROL_COMMAND_BYTES);
    const int error =
        write_with_timeout(client->connection, (uint8_t *)line.data, line.size, timeout);
    return error == 0 || FAIL(why, "cannot send '%s': %s", command, strerror(error));
}

/* Byte by byte, so that nothing of a later line is taken. */
static bool receive_line(control_client *client, bp_time timeout, failure *why) {
    const bp_time deadline = clock_now() + timeout;
    for (size_t size = 0; size < sizeof client->line;) {
        const ssize_t got = recv(client->connection, client->line + size, 1, MSG_DONTWAIT);
        if (got > 0 && client->line[size] == '\n') {
            client->line[size - (size > 0 && client->line[size - 1] == '\r')] = '\0';
            return true;
        }
        if (got > 0)
            size++;
        else if (got == 0 || (errno != EAGAIN && errno != EINTR))
            return FAIL(why, "it ended without an answer");
        else if (clock_now() >= deadline)
            return FAIL(why, "no answer within %s", bp_duration(timeout).text);
        else
            wait_for(&(struct pollfd){.fd = client->connection, .events = POLLIN}, 1, deadline);
    }
    return FAIL(why, "the answer is longer than %d bytes", CONTROL_LINE_BYTES);
}

control_result control_ask(control_client *client, const char *command, bp_time timeout,
                           bp_text *answer, failure *why) {
    control_result result = CONTROL_FAILED;
    if (send_command(client, command, timeout, why) && receive_line(client, timeout, why)) {
        result = control_decode(client->line, answer);
        if (result == CONTROL_FAILED)
            failure_set(why, "the answer '%.80s' starts with neither 'ok' nor 'error'",
                        client->line);
    }
    if (result == CONTROL_FAILED)
        failure_place(why, "%s", client->name);
    return result;
}
