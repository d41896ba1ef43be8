#include "link/console/terminal.h"

#include "link/console/console.h"
#include "support/escape.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

enum { USUAL_ROWS = 24, USUAL_COLUMNS = 80 };

static const char *volatile undoing;
static volatile size_t undoing_size;
static volatile sig_atomic_t resumptions;
static volatile sig_atomic_t has_keys;
static struct termios usual_keys;

bool in_foreground(int descriptor) {
    const pid_t group = tcgetpgrp(descriptor);
    return group <= 0 || group == getpgrp();
}

bool terminal_is_ours(void) {
    const char *terminal = getenv("TERM");
    return isatty(STDOUT_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0) &&
           in_foreground(STDOUT_FILENO);
}

terminal_state terminal_look(void) {
    struct winsize size = {0};
    (void)ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
    return (terminal_state){.rows = size.ws_row > 0 ? size.ws_row : USUAL_ROWS,
                            .columns = size.ws_col > 0 ? size.ws_col : USUAL_COLUMNS,
                            .resumptions = (unsigned)resumptions};
}

static size_t colour_size(const char *text) {
    if (strncmp(text, "\033[", 2) != 0)
        return 0;
    const size_t end = 2 + strspn(text + 2, "0123456789;");
    return text[end] == 'm' ? end + 1 : 0;
}

/* Returns the start of the next line. */
static const char *print_line(output *out, const char *text) {
    while (*text != '\0' && *text != '\n') {
        const size_t colour = colour_size(text);
        const size_t plain = colour > 0 ? 0 : 1 + strcspn(text + 1, "\033\n");
        output_bytes(out, text, colour);
        output_escaped_bytes(out, ESCAPE_TERMINAL, text, plain);
        text += colour + plain;
    }
    return text + (*text == '\n');
}

size_t terminal_print(const char *text, const char *ending, size_t most) {
    size_t count = 0;
    for (; *text != '\0' && count < most; count++) {
        text = print_line(console_output(), text);
        output_text(console_output(), ending);
    }
    return count;
}

void terminal_take_keys(void) {
    if (has_keys || !in_foreground(STDIN_FILENO) || tcgetattr(STDIN_FILENO, &usual_keys) != 0)
        return;
    struct termios single = usual_keys;
    single.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
    single.c_cc[VMIN] = 0;
    single.c_cc[VTIME] = 0;
    has_keys = tcsetattr(STDIN_FILENO, TCSANOW, &single) == 0;
}

char terminal_key(void) {
    char key = '\0';
    if (has_keys && read(STDIN_FILENO, &key, 1) == 1)
        return key;
    return '\0';
}

static void release_keys(void) {
    if (has_keys)
        (void)tcsetattr(STDIN_FILENO, TCSANOW, &usual_keys);
    has_keys = false;
}

static void suspend(int number) {
    (void)number;
    release_keys();
    if (undoing && write(STDOUT_FILENO, undoing, undoing_size) >= 0)
        undoing = NULL;
    (void)raise(SIGSTOP);
    resumptions++;
}

void terminal_take(const char *undo) {
    const struct sigaction suspending = {.sa_handler = suspend, .sa_flags = SA_RESTART};
    static bool releases_at_exit;
    releases_at_exit = releases_at_exit || atexit(terminal_release) == 0;
    undoing_size = strlen(undo);
    undoing = undo;
    (void)sigaction(SIGTSTP, &suspending, NULL);
}

void terminal_release(void) {
    const char *undo = undoing;
    undoing = NULL;
    release_keys();
    if (undo)
        output_text(console_output(), undo);
}
