/* The packet list's columns. */
#ifndef DISSECTORS_OUTPUT_COLUMNS_H
#define DISSECTORS_OUTPUT_COLUMNS_H

#include "dissectors/output/results.h"

/* Protocol and Info. Without a message they say that bytes are held, or stay as they are. */
void columns_tell(const packet_result *result, packet_info *pinfo);

/* Source and Destination, for buses: on TCP they stay the hosts' addresses. */
void columns_name_stations(const packet_result *result, packet_info *pinfo);

#endif
