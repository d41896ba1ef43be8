#include "pipeline/notices.h"

#include "support/failure.h"

#include <stdarg.h>
#include <stdio.h>

enum { MAX_NOTICES = 20 };

static void say(const notices *self, const char *text) {
    if (self->receive)
        self->receive(self->context, text);
    else
        log_message("%s", text);
}

void notice(notices *self, const char *format, ...) {
    char text[1200];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (++self->count <= MAX_NOTICES)
        say(self, text);
    else if (self->count == MAX_NOTICES + 1)
        say(self, "further notices of this kind are left out");
}
