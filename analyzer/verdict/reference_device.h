/* A reference device that is sent a capture's requests, with a monitor on its line. */
#ifndef ANALYZER_VERDICT_REFERENCE_DEVICE_H
#define ANALYZER_VERDICT_REFERENCE_DEVICE_H

#include "support/config/model_setup.h"

typedef struct twin twin;

/* `receive` gets the decoded requests and answers, under the number of the latest request. */
twin *twin_start(const model_setup *setup, bp_receiver *receive, void *context);
void twin_free(twin *self);

/* Lets as much time pass as in the capture, and then sends the request. */
void twin_request(twin *self, const bp_chunk *request, uint64_t frame);

/* Lets outstanding answers come. */
void twin_settle(twin *self);

/* A new connection, or on a bus a new run from power-on. */
void twin_reconnect(twin *self);

#endif
