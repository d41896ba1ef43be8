/* listen:[HOST:]PORT. It serves one client, and the newest wins: a PLC that restarts without
 * closing its connection must be able to come back. */
#include "link/endpoint.h"
#include "link/tcp.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

enum { BACKLOG = 8, NOBODY = -1 };

typedef struct {
    bus_link link; /* its descriptor is an epoll set of the listener and the client */
    int listener;
    int client;
    bool hung_up;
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
    server->hung_up = false;
    chunk->flags = BP_CHUNK_START;
    return LINK_CHUNK;
}

static link_result dismiss_client(tcp_server *server, bp_chunk *chunk) {
    (void)epoll_ctl(server->link.descriptor, EPOLL_CTL_DEL, server->client, NULL);
    (void)close(server->client);
    server->client = NOBODY;
    chunk->flags = BP_CHUNK_END;
    return LINK_CHUNK;
}

static bool another_waits(const tcp_server *server) {
    return poll(&(struct pollfd){.fd = server->listener, .events = POLLIN}, 1, 0) > 0;
}

static link_result server_read(bus_link *link, bp_chunk *chunk, failure *why) {
    tcp_server *server = (tcp_server *)link;
    if (server->client == NOBODY)
        return admit_client(server, chunk, why);
    const ssize_t size =
        server->hung_up ? 0 : read(server->client, server->bytes, sizeof server->bytes);
    if (size > 0) {
        chunk->bytes = server->bytes;
        chunk->size = (size_t)size;
        return LINK_CHUNK;
    }
    const bool silent = size < 0 && (errno == EAGAIN || errno == EINTR);
    return silent && !another_waits(server) ? LINK_NOTHING : dismiss_client(server, chunk);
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
    const tcp_server *server = (tcp_server *)link;
    if (server->client != NOBODY && !server->hung_up &&
        write_patiently(server->client, chunk->bytes, chunk->size, BP_SECOND) == ETIMEDOUT)
        server_hang_up(link);
    return true;
}

static void server_close(bus_link *link) {
    const tcp_server *server = (tcp_server *)link;
    if (server->client != NOBODY)
        (void)close(server->client);
    (void)close(server->listener);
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
    if (server->link.descriptor < 0 || !watch(server->link.descriptor, listener)) {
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
