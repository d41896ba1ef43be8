#include "cli/flags/model.h"

const flag flag_option = {"option", 'o', "KEY=VALUE",
                          "a setting of the model; 'busproof list models MODEL' names them", true};
const flag flag_baud = {"baud", 0, "RATE", "bit rate of a serial or CAN link", false};
const flag flag_with = {"with", 0, "LINK", "the device's second port (an SX602's RS232)", false};
const flag flag_fault = {"fault", 0, "NAME",
                         "wrap a fault or legal variation around the built-in model", false};
const flag flag_write = {"write", 'w', "OUT.pcap", "save the traffic as a capture", false};
const flag flag_force = {"force", 0, NULL, "overwrite existing files", false};
const flag flag_tolerance = {
    "tolerance", 0, "TIME", "timing uncertainty of the source; no time is judged within it", false};
const flag flag_device_file = {"device-file", 0, "FILE",
                               "commands and parameters to add to SIKONETZ, as an INI file", true};

bool read_device_files(const arguments *given, definition_list *list, failure *why) {
    const char *path;
    for (size_t i = 0; (path = flag_value_at(given, &flag_device_file, i)) != NULL; i++)
        if (!device_file_read(list, path, why))
            return false;
    return true;
}

static exit_status add_definitions(const arguments *given, model_setup *setup, failure *why) {
    definition_list list = {0};
    const bool readable = read_device_files(given, &list, why);
    setup->settings.definitions = model_setup_own(setup, list.items);
    setup->settings.definition_count = list.count;
    if (!readable)
        return EXIT_UNREADABLE;
    if (list.count == 0 || definitions_concern(&list, setup->model->protocol))
        return EXIT_FINE;
    failure_set(why, "the device file defines nothing for the protocol of %s", setup->model->name);
    return EXIT_USAGE;
}

exit_status choose_model(const arguments *given, model_setup *setup, failure *why) {
    *setup = (model_setup){.model = find_model(given->operands[0], why)};
    int64_t baud = 0;
    if (!setup->model || !flag_number(given, &flag_baud, LEAST_BAUD, MOST_BAUD, &baud, why))
        return EXIT_USAGE;
    setup->settings.baud = (uint32_t)baud;
    const char *assignment;
    for (size_t i = 0; (assignment = flag_value_at(given, &flag_option, i)) != NULL; i++) {
        const exit_status status = model_setup_assign(setup, assignment, why);
        if (status != EXIT_FINE)
            return status;
    }
    if (!model_setup_complete(setup, why))
        return EXIT_USAGE;
    if (why->text[0] != '\0')
        log_message("%s", why->text);
    return add_definitions(given, setup, why);
}
