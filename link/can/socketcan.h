#ifndef LINK_CAN_SOCKETCAN_H
#define LINK_CAN_SOCKETCAN_H

#include "link/link.h"

/* A link on a socket that carries SocketCAN's frames and does not block. It takes the socket over.
 */
bus_link *socketcan_adopt(int descriptor, const link_request *request);

#endif
