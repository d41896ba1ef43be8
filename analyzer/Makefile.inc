# Listed by scripts/list-sources: libhost_a_SOURCES analyzer
