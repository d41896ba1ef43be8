#include "support/failure.h"

#include "support/escape.h"

#include <stdio.h>
#include <unistd.h>

void failure_set(failure *why, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(why->text, sizeof why->text, format, arguments);
    va_end(arguments);
}

void failure_place(failure *why, const char *format, ...) {
    const failure reason = *why;
    bp_text text = bp_text_in(why->text, sizeof why->text);
    va_list arguments;
    va_start(arguments, format);
    bp_text_vadd(&text, format, arguments);
    va_end(arguments);
    bp_text_add(&text, ": %s", reason.text);
}

static struct {
    void (*divert)(void *context, const char *bytes, size_t size);
    void *context;
} diversion;

void divert_log(void (*divert)(void *context, const char *bytes, size_t size), void *context) {
    diversion.divert = divert;
    diversion.context = context;
}

void log_message(const char *format, ...) {
    char line[2048];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);

    output out;
    output_init(&out, STDERR_FILENO);
    out.divert = diversion.divert;
    out.context = diversion.context;
    output_text(&out, "busproof: ");
    output_escaped(&out, ESCAPE_TERMINAL, line);
    output_char(&out, '\n');
    (void)output_flush(&out); /* there is nowhere left to report a broken stderr */
}

exit_status give_up(exit_status status, const failure *why) {
    log_message("%s", why->text);
    return status;
}
