# Listed by scripts/list-sources: busproof_SOURCES cli
busproof_SOURCES += cli/analysis_flags.h
busproof_SOURCES += cli/arguments.c
busproof_SOURCES += cli/command.h
busproof_SOURCES += cli/commands.c
busproof_SOURCES += cli/help.c
busproof_SOURCES += cli/help.h
busproof_SOURCES += cli/main.c
busproof_SOURCES += cli/model_flags.c
busproof_SOURCES += cli/model_flags.h
busproof_SOURCES += cli/sim.c
busproof_SOURCES += cli/sim/coach.c
busproof_SOURCES += cli/sim/coach.h
busproof_SOURCES += cli/sim/picture.c
busproof_SOURCES += cli/sim/picture.h
busproof_SOURCES += cli/sim/plain_actor.c
busproof_SOURCES += cli/sim/simulator.c
busproof_SOURCES += cli/sim/simulator.h
