/* The flags that decode, check, stats and sniff share. A command lists those that it takes. */
#ifndef CLI_FLAGS_ANALYSIS_H
#define CLI_FLAGS_ANALYSIS_H

#include "analyzer/print/printer.h"
#include "analyzer/print/selection.h"
#include "cli/flags/model.h"
#include "support/config/named_devices.h"

extern const flag flag_protocol, flag_device, flag_port, flag_message_format, flag_all, flag_clock,
    flag_station, flag_only, flag_severity;

typedef struct {
    analysis_settings
        analysis; /* without receivers, and without --baud, which sniff reads itself */
    selection chosen;
    print_style style; /* colour as fits stdout */
    named_devices devices;
    definition_list definitions;
} analysis_options;

/* Reads the flags above, --tolerance and --device-file. Free the options either way. */
exit_status analysis_options_read(analysis_options *options, const arguments *given, failure *why);
void analysis_options_free(analysis_options *options);

#endif
