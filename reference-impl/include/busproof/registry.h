/* Everything that the library knows, by position or by name. Each call is linear in the
 * length of the list, and returns NULL past its end or for an unknown name. */
#ifndef BUSPROOF_REGISTRY_H
#define BUSPROOF_REGISTRY_H

#include <busproof/model.h>

BP_BEGIN_DECLS

BP_API const bp_protocol *bp_protocol_at(size_t index);
BP_API const bp_layer *bp_layer_at(size_t index); /* bp_unframed_layer first */
BP_API const bp_model *bp_model_at(size_t index);
BP_API const bp_rule *bp_rule_at(size_t index);

BP_API const bp_protocol *bp_protocol_named(const char *name);
BP_API const bp_model *bp_model_named(const char *name);
BP_API const bp_rule *bp_rule_named(const char *id);

BP_END_DECLS

#endif
