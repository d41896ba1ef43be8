/* What device files may add, and how generated cases talk about it. */
#include "sikonetz/protocols.h"

#include "sikonetz/codec/names.h"
#include "sikonetz/codec/telegram.h"

static const char *classic_problem(const bp_definition *definition) {
    if (definition->address >= SIKO_ADDRESSES)
        return "an address is 0 (the MX08/2) to 31";
    return bp_name_of(bp_siko_error_names, definition->code) ? "this code is an error's" : NULL;
}

static const char *five_problem(const bp_definition *definition) {
    if (definition->kind == BP_DEFINES_COMMAND)
        return "SIKONETZ5 has only parameters";
    if (definition->read_code >= 0 && definition->read_code != definition->code)
        return "SIKONETZ5 reads and writes a parameter by the same code";
    if (definition->needs_programming)
        return "SIKONETZ5 has no common command for programming mode";
    return definition->code == BP_SIKONETZ5_ERROR ? "this code is the error's" : NULL;
}

static const char classic_steps[] = "define read AT CODE NAME SIGN\n"
                                    "  send {0x80+%AT%} %CODE%\n"
                                    "  expect {%AT%} %CODE% <%NAME%:3%SIGN%le>\n"
                                    "end\n"
                                    "define put-back AT CODE VALUE\n"
                                    "  send {%AT%} %CODE% {%VALUE%:3le}\n"
                                    "end\n"
                                    "define write AT CODE VALUE\n"
                                    "  use put-back %AT% %CODE% %VALUE%\n"
                                    "  expect {%AT%} %CODE% *\n"
                                    "end\n"
                                    "define is-refused AT CODE VALUE\n"
                                    "  use put-back %AT% %CODE% %VALUE%\n"
                                    "  expect {0x80+%AT%} 83|85 or 80 83|85\n"
                                    "end\n"
                                    "define enter AT\n"
                                    "  send {0x80+%AT%} 32\n"
                                    "  expect {0x80+%AT%} 32\n"
                                    "end\n"
                                    "define leave-anyway AT\n"
                                    "  send {0x80+%AT%} 33\n"
                                    "end\n"
                                    "define leave AT\n"
                                    "  use leave-anyway %AT%\n"
                                    "  expect {0x80+%AT%} 33\n"
                                    "end\n";

static const char five_steps[] = "define read AT CODE NAME SIGN\n"
                                 "  send 00 {%AT%} %CODE% 00*6\n"
                                 "  expect 00 {%AT%} %CODE% ?? ?? <%NAME%:4sbe>\n"
                                 "end\n"
                                 "define put-back AT CODE VALUE\n"
                                 "  send 01 {%AT%} %CODE% 00 00 {%VALUE%:4be}\n"
                                 "end\n"
                                 "define write AT CODE VALUE\n"
                                 "  use put-back %AT% %CODE% %VALUE%\n"
                                 "  expect 01 {%AT%} %CODE% *\n"
                                 "end\n"
                                 "define is-refused AT CODE VALUE\n"
                                 "  use put-back %AT% %CODE% %VALUE%\n"
                                 "  expect 01 {%AT%} FD ??*5 82\n"
                                 "end\n";

const bp_extension bp_siko_classic_extension = {
    .value_size = 3, .problem = classic_problem, .steps = classic_steps};
const bp_extension bp_siko_five_extension = {
    .value_size = 4, .shares_codes = true, .problem = five_problem, .steps = five_steps};
