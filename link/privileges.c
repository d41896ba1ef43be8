#include "link/privileges.h"

#include <errno.h>
#include <grp.h>
#include <linux/capability.h>
#include <pwd.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

static const struct passwd *find_user(const char *name, failure *why) {
    const struct passwd *user = getpwnam(name);
    if (!user)
        failure_set(why, "--user %s: there is no such user", name);
    return user;
}

bool user_exists(const char *name, failure *why) { return find_user(name, why) != NULL; }

/* A program with file capabilities keeps them when its ids do not change. */
static bool drop_capabilities(void) {
    struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
    struct __user_cap_data_struct none[_LINUX_CAPABILITY_U32S_3] = {{0}};
    return syscall(SYS_capset, &header, none) == 0 && prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0;
}

bool become_user(const char *name, failure *why) {
    const struct passwd *user = find_user(name, why);
    if (!user)
        return false;
    const uid_t id = user->pw_uid;
    const gid_t group = user->pw_gid;
    const bool already = getuid() == id && geteuid() == id;
    const bool changed =
        already || (initgroups(name, group) == 0 && setresgid(group, group, group) == 0 &&
                    setresuid(id, id, id) == 0);
    return (changed && drop_capabilities()) ||
           FAIL(why, "--user %s: cannot become this user: %s; only root can", name,
                strerror(errno));
}
