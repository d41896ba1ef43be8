/* A reference device that is sent a capture's requests, with a monitor on its line. */
#ifndef ANALYZER_VERDICT_REFERENCE_DEVICE_H
#define ANALYZER_VERDICT_REFERENCE_DEVICE_H

#include "support/config/model_setup.h"

typedef struct reference_device reference_device;

/* `receive` gets the decoded requests and replies, under the number of the latest request. */
reference_device *reference_device_start(const model_setup *setup, bp_receiver *receive,
                                         void *context);
void reference_device_free(reference_device *self);

/* Lets as much time pass as in the capture, and then sends the request. */
void reference_device_request(reference_device *self, const bp_chunk *request, uint64_t frame);

/* Lets outstanding replies come. */
void reference_device_settle(reference_device *self);

/* A new connection, or on a bus a new run from power-on. */
void reference_device_reconnect(reference_device *self);

#endif
