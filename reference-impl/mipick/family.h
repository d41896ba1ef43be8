/* What the files that put the roles together share. Each model has a file of its own, because a
 * linker keeps or drops the strings of a file together. */
#ifndef BP_MIPICK_FAMILY_H
#define BP_MIPICK_FAMILY_H

#include <busproof/mipick.h>

extern const bp_protocol bp_mipick_protocol;
extern const bp_model bp_mipick_tcp_model;
extern const bp_model bp_mipick_dp_model;
extern const char *const bp_mipick_workload[];

#endif
