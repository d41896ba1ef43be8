/* Everything that the library knows, by position or by name. All results are constant and live as
 * long as the program. Any of these calls links every protocol and model; firmware takes what it
 * needs from a protocol's own header instead. */
#ifndef BUSPROOF_REGISTRY_H
#define BUSPROOF_REGISTRY_H

#include <busproof/model.h>
#include <busproof/version.h>

BP_BEGIN_DECLS

/* Returns the protocol at `index`, counted from 0, or NULL past the last. Linear in `index`. */
BP_API const bp_protocol *bp_protocol_at(size_t index);

/* Returns the layer at `index`, or NULL past the last. Layer 0 is bp_unframed_layer. Linear in
 * `index`. */
BP_API const bp_layer *bp_layer_at(size_t index);

/* Returns the whole model at `index`, counted from 0, or NULL past the last. Linear in `index`. */
BP_API const bp_model *bp_model_at(size_t index);

/* Returns the rule at `index`, counted from 0 through all layers in their order, or NULL past the
 * last. At most quadratic in the number of layers. */
BP_API const bp_rule *bp_rule_at(size_t index);

/* Returns the protocol with exactly this name, such as "sikonetz-fb", or NULL if there is none.
 * One string comparison for each protocol. */
BP_API const bp_protocol *bp_protocol_named(const char *name);

/* Returns the whole model with exactly this name, such as "ap03", or NULL if there is none. One
 * string comparison for each model. */
BP_API const bp_model *bp_model_named(const char *name);

/* Returns the rule with exactly this id, such as "mipick.command-overlap", or NULL if there is
 * none. One string comparison for each rule. */
BP_API const bp_rule *bp_rule_named(const char *id);

BP_END_DECLS

#endif
