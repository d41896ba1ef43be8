#include "devicenet/codec/names.h"

const bp_name bp_dnet_services[] = {
    {BP_DNET_GET, "get attribute"},
    {BP_DNET_SET, "set attribute"},
    {BP_DNET_GET_ALL, "get all attributes"},
    {BP_DNET_RESET, "reset"},
    {BP_DNET_ERROR, "error"},
    {BP_DNET_ALLOCATE, "allocate or open"},
    {BP_DNET_RELEASE, "release or close"},
    {0, NULL},
};

const bp_name bp_dnet_classes[] = {
    {BP_DNET_IDENTITY, "identity"},
    {BP_DNET_ROUTER, "message router"},
    {BP_DNET_DEVICENET, "DeviceNet"},
    {BP_DNET_ASSEMBLY, "assembly"},
    {BP_DNET_CONNECTION, "connection"},
    {BP_DNET_ACK_HANDLER, "acknowledge handler"},
    {0, NULL},
};

const bp_name bp_dnet_errors[] = {
    {BP_DNET_NO_RESOURCE, "no resource"},
    {BP_DNET_UNKNOWN_SERVICE, "unknown service"},
    {BP_DNET_BAD_VALUE, "bad value"},
    {BP_DNET_ALREADY_SO, "already so"},
    {BP_DNET_STATE_CONFLICT, "state conflict"},
    {BP_DNET_NOT_SETTABLE, "not settable"},
    {BP_DNET_TOO_LITTLE_DATA, "too little data"},
    {BP_DNET_UNKNOWN_ATTRIBUTE, "unknown attribute"},
    {BP_DNET_TOO_MUCH_DATA, "too much data"},
    {BP_DNET_UNKNOWN_OBJECT, "unknown object"},
    {0, NULL},
};

const bp_name bp_dnet_formats[] = {{BP_DNET_8_8, "8/8"},
                                   {BP_DNET_8_16, "8/16"},
                                   {BP_DNET_16_16, "16/16"},
                                   {BP_DNET_16_8, "16/8"},
                                   {0, NULL}};

const bp_name bp_dnet_states[] = {
    {BP_DNET_NON_EXISTENT, "non-existent"},       {BP_DNET_CONFIGURING, "configuring"},
    {BP_DNET_ESTABLISHED, "established"},         {BP_DNET_TIMED_OUT, "timed out"},
    {BP_DNET_DEFERRED_DELETE, "deferred delete"}, {0, NULL},
};

const bp_name bp_dnet_fragment_types[] = {
    {0, "first"}, {1, "middle"}, {2, "last"}, {3, "acknowledgement"}, {0, NULL}};

const bp_name bp_dnet_connections[] = {{BP_DNET_EXPLICIT, "explicit"},
                                       {BP_DNET_POLLED, "poll"},
                                       {BP_DNET_STROBED, "strobe"},
                                       {BP_DNET_PRODUCING, "change-of-state/cyclic"},
                                       {0, NULL}};

void bp_dnet_name_error(bp_text *text, uint8_t service, uint8_t general, uint8_t additional) {
    static const bp_name details[] = {{BP_DNET_OTHER_MASTER, "owned by another master"},
                                      {BP_DNET_BAD_CHOICE, "bad choice"},
                                      {BP_DNET_WRONG_PORT, "wrong service on the unconnected port"},
                                      {0, NULL}};
    const char *name = bp_name_of(bp_dnet_errors, general);
    const bool is_about_allocation =
        service == BP_DNET_ALLOCATE || service == BP_DNET_RELEASE ||
        (general == BP_DNET_NO_RESOURCE && additional == BP_DNET_WRONG_PORT);
    const char *detail = is_about_allocation ? bp_name_of(details, additional) : NULL;
    bp_text_add(text, name ? "%s (%02Xh)" : "%s %02Xh", name ? name : "error", general);
    if (detail)
        bp_text_add(text, ", %s", detail);
    else if (additional != BP_DNET_NO_DETAIL)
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
    {OF(BP_DNET_IDENTITY, BP_DNET_VENDOR), "vendor ID"},
    {OF(BP_DNET_IDENTITY, BP_DNET_DEVICE_TYPE), "device type"},
    {OF(BP_DNET_IDENTITY, BP_DNET_PRODUCT_CODE), "product code"},
    {OF(BP_DNET_IDENTITY, 4), "revision"},
    {OF(BP_DNET_IDENTITY, 5), "status"},
    {OF(BP_DNET_IDENTITY, 6), "serial number"},
    {OF(BP_DNET_IDENTITY, BP_DNET_PRODUCT_NAME), "product name"},
    {OF(BP_DNET_DEVICENET, 1), "MAC ID"},
    {OF(BP_DNET_DEVICENET, 2), "baud rate"},
    {OF(BP_DNET_DEVICENET, BP_DNET_ALLOCATION), "allocation"},
    {OF(BP_DNET_ASSEMBLY, 3), "data"},
    {OF(BP_DNET_CONNECTION, BP_DNET_STATE), "state"},
    {OF(BP_DNET_CONNECTION, 2), "instance type"},
    {OF(BP_DNET_CONNECTION, BP_DNET_PRODUCED_SIZE), "produced size"},
    {OF(BP_DNET_CONNECTION, BP_DNET_CONSUMED_SIZE), "consumed size"},
    {OF(BP_DNET_CONNECTION, BP_DNET_PACKET_RATE), "expected packet rate"},
    {OF(BP_DNET_CONNECTION, BP_DNET_WATCHDOG_ACTION), "watchdog action"},
    {OF(BP_DNET_CONNECTION, 17), "production inhibit time"},
    {OF(BP_DNET_ACK_HANDLER, 1), "acknowledge timer"},
    {OF(BP_DNET_ACK_HANDLER, 2), "retry limit"},
    {OF(BP_DNET_ACK_HANDLER, 3), "producing connection"},
    {OF(BP_DNET_ACK_HANDLER, 4), "ack list size"},
    {OF(BP_DNET_ACK_HANDLER, 5), "ack list"},
    {OF(BP_DNET_ACK_HANDLER, 6), "ack path list size"},
    {OF(BP_DNET_ACK_HANDLER, 7), "ack path list"},
    {0, NULL},
};

const char *bp_dnet_attribute_name(uint16_t class_id, uint16_t instance, uint8_t attribute) {
    static const bp_name of_classes[] = {{1, "revision"}, {2, "highest instance"}, {0, NULL}};
    return instance == 0 ? bp_name_of(of_classes, attribute)
                         : bp_name_of(attributes, OF(class_id, attribute));
}
