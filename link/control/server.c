#include "link/control/server.h"

#include "link/console/console.h"
#include "link/console/spool.h"
#include "link/console/terminal.h"
#include "link/control/command_lines.h"
#include "support/memory.h"

#include <errno.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

/* One read's commands are answered at once, so a short read bounds the device's delay. */
enum { READ_BYTES = 128, STDIN_WATCH = 0, LISTENER_WATCH = 1, FIRST_CLIENT_WATCH = 2 };

typedef struct {
    command_lines lines;
    spool answers; /* unused for stdin */
    bool ended;
} commander;

struct control_server {
    control_handler *handle;
    void *context;
    const char *path;
    int listener;
    bool stdin_is_terminal;
    commander keyboard;
    commander *clients[CONTROL_CLIENTS];
    size_t client_count;
    char answer[CONTROL_ANSWER_BYTES];
    char line[CONTROL_LINE_BYTES];
};

/* A socket that refuses connections was left by a killed simulator. */
static bool clear_path(const char *path, const struct sockaddr_un *address, failure *why) {
    struct stat status;
    if (lstat(path, &status) != 0)
        return true;
    if (!S_ISSOCK(status.st_mode))
        return FAIL(why, "%s: it exists and is no socket; choose another path", path);
    const int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    const bool is_dead = connect(probe, (const struct sockaddr *)address, sizeof *address) != 0 &&
                         errno == ECONNREFUSED;
    (void)close(probe);
    return (is_dead && unlink(path) == 0) ||
           FAIL(why, "%s: another program serves this socket; stop it or choose another path",
                path);
}

static bool listen_at(control_server *server, const char *path, failure *why) {
    struct sockaddr_un address;
    if (!control_address(path, &address, why) || !clear_path(path, &address, why))
        return false;
    server->listener = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (server->listener >= 0 &&
        bind(server->listener, (struct sockaddr *)&address, sizeof address) == 0)
        server->path = path;
    return (server->path && listen(server->listener, CONTROL_CLIENTS) == 0) ||
           FAIL(why, "%s: cannot make the control socket: %s", path, strerror(errno));
}

control_server *control_server_open(const char *path, control_handler *handle, void *context,
                                    failure *why) {
    control_server *server = allocate(sizeof *server);
    server->handle = handle;
    server->context = context;
    server->listener = -1;
    server->stdin_is_terminal = isatty(STDIN_FILENO);
    (void)signal(SIGTTIN, SIG_IGN);
    if (!path || listen_at(server, path, why))
        return server;
    control_server_close(server);
    return NULL;
}

static void dismiss(control_server *server, size_t index) {
    commander *client = server->clients[index];
    (void)close(client->answers.descriptor);
    (void)spool_discard(&client->answers);
    free(client);
    server->clients[index] = server->clients[--server->client_count];
}

void control_server_close(control_server *server) {
    if (!server)
        return;
    while (server->client_count > 0)
        dismiss(server, 0);
    if (server->path)
        (void)unlink(server->path);
    if (server->listener >= 0)
        (void)close(server->listener);
    free(server);
}

size_t control_server_watch(const control_server *server, struct pollfd watches[CONTROL_WATCHES]) {
    const bool reads_stdin = !server->keyboard.ended && console_has_room() &&
                             (!server->stdin_is_terminal || in_foreground(STDIN_FILENO));
    watches[STDIN_WATCH] = (struct pollfd){.fd = reads_stdin ? STDIN_FILENO : -1, .events = POLLIN};
    watches[LISTENER_WATCH] = (struct pollfd){.fd = server->listener, .events = POLLIN};
    for (size_t i = 0; i < server->client_count; i++) {
        const spool *answers = &server->clients[i]->answers;
        watches[FIRST_CLIENT_WATCH + i] = (struct pollfd){
            .fd = answers->descriptor, .events = spool_size(answers) > 0 ? POLLOUT : POLLIN};
    }
    return FIRST_CLIENT_WATCH + server->client_count;
}

static void answer_plainly(bool ok, const char *answer) {
    output_text(console_output(), ok ? "" : "error: ");
    (void)terminal_print(answer[0] != '\0' ? answer : "ok", "\n", SIZE_MAX);
}

static void answer_line(control_server *server, commander *from) {
    const bool is_person = from == &server->keyboard && server->stdin_is_terminal;
    const command_lines *command = &from->lines;
    if (from == &server->keyboard && !command->flaw && command->line[0] == '\0')
        return;
    bp_text answer = bp_text_in(server->answer, sizeof server->answer);
    bp_text line = bp_text_in(server->line, sizeof server->line);
    bp_text_add(&answer, "%s", command->flaw ? command->flaw : "");
    const bool ok = !command->flaw && server->handle(server->context, command->line, &answer);
    control_encode(&line, ok, answer.data);
    if (is_person)
        answer_plainly(ok, answer.data);
    else if (from == &server->keyboard)
        output_text(console_output(), line.data);
    else
        spool_add(&from->answers, line.data, line.size);
}

static void take_commands(control_server *server, commander *from, int descriptor) {
    char bytes[READ_BYTES];
    const ssize_t size = read(descriptor, bytes, sizeof bytes);
    if (size < 0 && (errno == EAGAIN || errno == EINTR || !in_foreground(descriptor)))
        return;
    for (ssize_t i = 0; i < size; i++)
        if (command_lines_take(&from->lines, bytes[i]))
            answer_line(server, from);
    from->ended = size <= 0;
    if (from->ended && command_lines_open(&from->lines) && command_lines_take(&from->lines, '\n'))
        answer_line(server, from);
}

static void serve_client(control_server *server, size_t index) {
    commander *client = server->clients[index];
    if (spool_size(&client->answers) == 0)
        take_commands(server, client, client->answers.descriptor);
    spool_push(&client->answers);
    if (client->ended && spool_size(&client->answers) == 0)
        dismiss(server, index);
}

static void admit(control_server *server) {
    static const char refusal[] = "error too many clients\n";
    const int connection = accept4(server->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (connection < 0)
        return;
    if (server->client_count == CONTROL_CLIENTS) {
        (void)send(connection, refusal, strlen(refusal), MSG_NOSIGNAL);
        (void)close(connection);
        return;
    }
    commander *client = allocate(sizeof *client);
    client->answers.descriptor = connection;
    server->clients[server->client_count++] = client;
}

void control_server_serve(control_server *server, const struct pollfd *watches) {
    if (watches[STDIN_WATCH].revents)
        take_commands(server, &server->keyboard, STDIN_FILENO);
    /* Backwards, because the last client takes the place of one that leaves. */
    for (size_t i = server->client_count; i-- > 0;)
        if (watches[FIRST_CLIENT_WATCH + i].revents)
            serve_client(server, i);
    if (watches[LISTENER_WATCH].revents)
        admit(server);
}
