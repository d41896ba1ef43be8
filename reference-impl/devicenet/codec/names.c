#include "devicenet/codec/names.h"

const bp_name bp_dnet_services[] = {
    {DNET_GET, "get attribute"},
    {DNET_SET, "set attribute"},
    {DNET_GET_ALL, "get all attributes"},
    {DNET_RESET, "reset"},
    {DNET_ERROR, "error"},
    {DNET_ALLOCATE, "allocate or open"},
    {DNET_RELEASE, "release or close"},
    {0, NULL},
};

const bp_name bp_dnet_classes[] = {
    {DNET_IDENTITY, "identity"},
    {DNET_ROUTER, "message router"},
    {DNET_DEVICENET, "DeviceNet"},
    {DNET_ASSEMBLY, "assembly"},
    {DNET_CONNECTION, "connection"},
    {DNET_ACK_HANDLER, "acknowledge handler"},
    {0, NULL},
};

const bp_name bp_dnet_errors[] = {
    {DNET_NO_RESOURCE, "no resource"},
    {DNET_UNKNOWN_SERVICE, "unknown service"},
    {DNET_BAD_VALUE, "bad value"},
    {DNET_ALREADY_SO, "already so"},
    {DNET_STATE_CONFLICT, "state conflict"},
    {DNET_NOT_SETTABLE, "not settable"},
    {DNET_TOO_LITTLE_DATA, "too little data"},
    {DNET_UNKNOWN_ATTRIBUTE, "unknown attribute"},
    {DNET_TOO_MUCH_DATA, "too much data"},
    {DNET_UNKNOWN_OBJECT, "unknown object"},
    {0, NULL},
};

const bp_name bp_dnet_formats[] = {
    {DNET_8_8, "8/8"}, {DNET_8_16, "8/16"}, {DNET_16_16, "16/16"}, {DNET_16_8, "16/8"}, {0, NULL}};

const bp_name bp_dnet_states[] = {
    {DNET_NON_EXISTENT, "non-existent"},       {DNET_CONFIGURING, "configuring"},
    {DNET_ESTABLISHED, "established"},         {DNET_TIMED_OUT, "timed out"},
    {DNET_DEFERRED_DELETE, "deferred delete"}, {0, NULL},
};

const bp_name bp_dnet_fragment_types[] = {
    {0, "first"}, {1, "middle"}, {2, "last"}, {3, "acknowledgement"}, {0, NULL}};

const bp_name bp_dnet_connections[] = {{DNET_EXPLICIT, "explicit"},
                                       {DNET_POLLED, "poll"},
                                       {DNET_STROBED, "strobe"},
                                       {DNET_PRODUCING, "change-of-state/cyclic"},
                                       {0, NULL}};

void bp_dnet_name_error(bp_text *text, uint8_t service, uint8_t general, uint8_t additional) {
    static const bp_name details[] = {{DNET_OTHER_MASTER, "owned by another master"},
                                      {DNET_BAD_CHOICE, "bad choice"},
                                      {DNET_WRONG_PORT, "wrong service on the unconnected port"},
                                      {0, NULL}};
    const char *name = bp_name_of(bp_dnet_errors, general);
    const bool is_about_allocation = service == DNET_ALLOCATE || service == DNET_RELEASE ||
                                     (general == DNET_NO_RESOURCE && additional == DNET_WRONG_PORT);
    const char *detail = is_about_allocation ? bp_name_of(details, additional) : NULL;
    bp_text_add(text, name ? "%s (%02Xh)" : "%s %02Xh", name ? name : "error", general);
    if (detail)
        bp_text_add(text, ", %s", detail);
    else if (additional != DNET_NO_DETAIL)
        bp_text_add(text, ", additional code %02Xh", additional);
}

void bp_dnet_name_choice(bp_text *text, uint8_t choice) {
    static const char *const names[] = {"explicit",        "poll",   "strobe",  "multicast",
                                        "change of state", "cyclic", "no acks", "bit 7"};
    const char *joint = "";
    for (size_t bit = 0; bit < BP_COUNT(names); bit++) {
        if (choice >> bit & 1) {
            bp_text_add(text, "%s%s", joint, names[bit]);
            joint = " + ";
        }
    }
    if (choice == 0)
        bp_text_add(text, "nothing");
}

#define OF(class_id, attribute) ((uint32_t)(class_id) << 8 | (attribute))

static const bp_name attributes[] = {
    {OF(DNET_IDENTITY, DNET_VENDOR), "vendor ID"},
    {OF(DNET_IDENTITY, DNET_DEVICE_TYPE), "device type"},
    {OF(DNET_IDENTITY, DNET_PRODUCT_CODE), "product code"},
    {OF(DNET_IDENTITY, 4), "revision"},
    {OF(DNET_IDENTITY, 5), "status"},
    {OF(DNET_IDENTITY, 6), "serial number"},
    {OF(DNET_IDENTITY, DNET_PRODUCT_NAME), "product name"},
    {OF(DNET_DEVICENET, 1), "MAC ID"},
    {OF(DNET_DEVICENET, 2), "baud rate"},
    {OF(DNET_DEVICENET, DNET_ALLOCATION), "allocation"},
    {OF(DNET_ASSEMBLY, 3), "data"},
    {OF(DNET_CONNECTION, DNET_STATE), "state"},
    {OF(DNET_CONNECTION, 2), "instance type"},
    {OF(DNET_CONNECTION, DNET_PRODUCED_SIZE), "produced size"},
    {OF(DNET_CONNECTION, DNET_CONSUMED_SIZE), "consumed size"},
    {OF(DNET_CONNECTION, DNET_PACKET_RATE), "expected packet rate"},
    {OF(DNET_CONNECTION, DNET_WATCHDOG_ACTION), "watchdog action"},
    {OF(DNET_CONNECTION, 17), "production inhibit time"},
    {OF(DNET_ACK_HANDLER, 1), "acknowledge timer"},
    {OF(DNET_ACK_HANDLER, 2), "retry limit"},
    {OF(DNET_ACK_HANDLER, 3), "producing connection"},
    {OF(DNET_ACK_HANDLER, 4), "ack list size"},
    {OF(DNET_ACK_HANDLER, 5), "ack list"},
    {OF(DNET_ACK_HANDLER, 6), "ack path list size"},
    {OF(DNET_ACK_HANDLER, 7), "ack path list"},
    {0, NULL},
};

const char *bp_dnet_attribute_name(uint16_t class_id, uint16_t instance, uint8_t attribute) {
    static const bp_name of_classes[] = {{1, "revision"}, {2, "highest instance"}, {0, NULL}};
    return instance == 0 ? bp_name_of(of_classes, attribute)
                         : bp_name_of(attributes, OF(class_id, attribute));
}
