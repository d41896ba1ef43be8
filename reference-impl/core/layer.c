#include <busproof/layer.h>

const char *bp_name_of(const bp_name *names, uint32_t value) {
    for (; names && names->name; names++)
        if (names->value == value)
            return names->name;
    return NULL;
}

bp_severity bp_rule_severity(const bp_rule *rule) {
    if (rule->basis == BP_REMARK)
        return BP_NOTE;
    return rule->basis == BP_STATED ? BP_ERROR : BP_WARNING;
}

const char *bp_severity_name(bp_severity severity) {
    static const char *const names[] = {"note", "warning", "error"};
    return names[severity];
}

const char *bp_basis_name(bp_basis basis) {
    static const char *const names[] = {"stated", "family", "assumed", "remark"};
    return names[basis];
}

const char *bp_side_name(bp_side side) {
    static const char *const names[] = {"either", "controller", "device"};
    return names[side];
}

static const bp_rule capture_remarks[] = {
    [BP_CAPTURE_LOSS] = {"capture.loss", BP_REMARK, BP_UNKNOWN_SIDE,
                         "The capture lost data, so what depends on it is not judged.", "busproof",
                         false},
    [BP_CAPTURE_CUT] = {"capture.cut", BP_REMARK, BP_UNKNOWN_SIDE,
                        "The capture starts or ends inside a message.", "busproof", false},
    [BP_CAPTURE_LIMIT] = {"capture.limit", BP_REMARK, BP_UNKNOWN_SIDE,
                          "The traffic passed one of the analyzer's own limits.", "busproof",
                          false},
};

const bp_layer bp_unframed_layer = {
    .name = "unframed",
    .title = "Bytes of no frame",
    .rules = capture_remarks,
    .rule_count = BP_COUNT(capture_remarks),
};
