# Listed by scripts/list-sources: libhost_a_SOURCES conformance
libhost_a_SOURCES += conformance/actor.h
