/* Giving up root once the interface is open. */
#ifndef LINK_PRIVILEGES_H
#define LINK_PRIVILEGES_H

#include "support/failure.h"

bool user_exists(const char *name, failure *why);

/* Takes the user's ids and groups for good, and drops all capabilities. */
bool become_user(const char *name, failure *why);

#endif
