/* listen:[HOST:]PORT. It serves one client, and the newest wins: a PLC that restarts without
 * closing its connection must be able to come back. */
#include "link/endpoint.h"
#include "link/tcp/tcp.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/timerfd.h>
#include <unistd.h>

/* Tools such as socat close their half of the connection, and then wait for the answer. */
#define LINGERING (300 * BP_MILLISECOND)

enum { BACKLOG = 8, NOBODY = -1 };

typedef struct {
    bus_link link; /* its descriptor is an epoll set of the next three */
    int listener;
    int timer;
    int client;
    bool hung_up;
    bool unanswered; /* the client spoke last */
    bool lingering;
    uint8_t bytes[LINK_READ_BYTES];
} tcp_server;

static bool watch(int set, int descriptor) {
    struct epoll_event readable = {.events = EPOLLIN, .data.fd = descriptor};
    return epoll_ctl(set, EPOLL_CTL_ADD, descriptor, &readable) == 0;
}

static link_result admit_client(tcp_server *server, bp_chunk *chunk, failure *why) {
    server->client = accept4(server->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    const bool exhausted = errno == EMFILE || errno == ENFILE || errno == ENOMEM;
    if (server->client == NOBODY && !exhausted)
        return LINK_NOTHING;
    if (server->client == NOBODY || !watch(server->link.descriptor, server->client)) {
        failure_set(why, "%s: cannot accept a client: %s", server->link.name, strerror(errno));
        return LINK_FAILED;
    }
    tcp_tune(server->client);
    server->hung_up = server->unanswered = server->lingering = false;
    chunk->flags = BP_CHUNK_START;
    return LINK_CHUNK;
}

/* 0 stops it. */
static void set_timer(const tcp_server *server, bp_time nanoseconds) {
    const struct itimerspec once = {.it_value.tv_nsec = nanoseconds};
    (void)timerfd_settime(server->timer, 0, &once, NULL);
}

static link_result dismiss_client(tcp_server *server, bp_chunk *chunk) {
    set_timer(server, 0);
    (void)epoll_ctl(server->link.descriptor, EPOLL_CTL_DEL, server->client, NULL);
    (void)close(server->client);
    server->client = NOBODY;
    chunk->flags = BP_CHUNK_END;
    return LINK_CHUNK;
}

static bool is_readable(int descriptor) {
    return poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, 0) > 0;
}

static bool still_lingers(tcp_server *server) {
    if (!server->lingering && server->unanswered && !server->link.listen_only) {
        server->lingering = true;
        (void)epoll_ctl(server->link.descriptor, EPOLL_CTL_DEL, server->client, NULL);
        set_timer(server, LINGERING);
    }
    return server->lingering && !is_readable(server->timer);
}

static link_result server_read(bus_link *link, bp_chunk *chunk, failure *why) {
    tcp_server *server = (tcp_server *)link;
    if (server->client == NOBODY)
        return admit_client(server, chunk, why);
    if (server->hung_up)
        return dismiss_client(server, chunk);
    const ssize_t size = read(server->client, server->bytes, sizeof server->bytes);
    if (size > 0) {
        server->unanswered = true;
        chunk->bytes = server->bytes;
        chunk->size = (size_t)size;
        return LINK_CHUNK;
    }
    const bool stays = size == 0 ? still_lingers(server) : errno == EAGAIN || errno == EINTR;
    return stays && !is_readable(server->listener) ? LINK_NOTHING : dismiss_client(server, chunk);
}

/* The descriptor turns readable, and the next read gives the END chunk. */
static void server_hang_up(bus_link *link) {
    tcp_server *server = (tcp_server *)link;
    server->hung_up = true;
    if (server->client != NOBODY)
        (void)shutdown(server->client, SHUT_RDWR);
}

/* After any other error the client is gone, but what it sent before may still be read. */
static bool server_write(bus_link *link, const bp_chunk *chunk, failure *why) {
    (void)why;
    tcp_server *server = (tcp_server *)link;
    server->unanswered = false;
    if (server->client != NOBODY && !server->hung_up &&
        write_with_timeout(server->client, chunk->bytes, chunk->size, BP_SECOND) == ETIMEDOUT)
        server_hang_up(link);
    return true;
}

static void server_close(bus_link *link) {
    const tcp_server *server = (tcp_server *)link;
    if (server->client != NOBODY)
        (void)close(server->client);
    (void)close(server->listener);
    (void)close(server->timer);
    (void)close(link->descriptor);
}

static const char *advice_for(int error) {
    if (error == EADDRINUSE)
        return "; stop the program that has the port, or choose another (0 picks a free one)";
    if (error == EACCES)
        return "; a port below 1024 needs root";
    return error == EADDRNOTAVAIL ? "; the host must be an address of this computer" : "";
}

static int listen_on_any(const struct addrinfo *addresses, failure *why) {
    const int yes = 1;
    for (const struct addrinfo *each = addresses; each; each = each->ai_next) {
        const int listener = socket(each->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
        if (listener >= 0 &&
            setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) == 0 &&
            bind(listener, each->ai_addr, each->ai_addrlen) == 0 && listen(listener, BACKLOG) == 0)
            return listener;
        failure_set(why, "cannot listen: %s%s", strerror(errno), advice_for(errno));
        if (listener >= 0)
            (void)close(listener);
    }
    return -1;
}

static bus_link *serve(int listener, const link_request *request, failure *why) {
    static const link_methods methods = {.read = server_read,
                                         .write = server_write,
                                         .close = server_close,
                                         .hang_up = server_hang_up};
    tcp_server *server = link_allocate(sizeof *server, &methods, request);
    server->listener = listener;
    server->client = NOBODY;
    server->link.started = true;
    server->link.tolerance = bp_usual_tolerance(BP_TCP);
    server->link.descriptor = epoll_create1(EPOLL_CLOEXEC);
    server->timer = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
    if (!watch(server->link.descriptor, listener) ||
        !watch(server->link.descriptor, server->timer)) {
        failure_set(why, "cannot listen: %s", strerror(errno));
        link_close(&server->link);
        return NULL;
    }
    bp_text name = bp_text_in(server->link.name, sizeof server->link.name);
    bp_text_add(&name, "listen:");
    endpoint_name(listener, &name);
    return &server->link;
}

bus_link *tcp_listen_open(const char *target, const link_request *request, failure *why) {
    struct addrinfo *addresses = endpoint_resolve(target, why);
    const int listener = addresses ? listen_on_any(addresses, why) : -1;
    if (addresses)
        freeaddrinfo(addresses);
    bus_link *link = listener >= 0 ? serve(listener, request, why) : NULL;
    if (!link)
        failure_place(why, "%s", request->address);
    return link;
}
