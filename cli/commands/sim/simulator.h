/* Runs a device model on live links until Ctrl-C, `quit` or a link's failure. */
#ifndef CLI_COMMANDS_SIM_SIMULATOR_H
#define CLI_COMMANDS_SIM_SIMULATOR_H

#include "conformance/testbed/node.h"
#include "link/link.h"

enum { SIM_PORTS = 2 };

typedef struct {
    const model_setup *setup;
    const fault *defect; /* or NULL */
    link_request links[SIM_PORTS];
    size_t link_count;
    const char *control_path; /* or NULL */
    bp_time tolerance;        /* or -1 for each link's own */
    bool echoes;              /* the first link repeats what we send */
    bool quiet;
} sim_plan;

exit_status simulate(const sim_plan *plan);

#endif
