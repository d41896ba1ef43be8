EXTRA_DIST += dissectors/colorfilters

if HAVE_WIRESHARK
noinst_LTLIBRARIES += dissectors/busproof.la
endif
dissectors_busproof_la_CPPFLAGS = $(AM_CPPFLAGS) $(WIRESHARK_CFLAGS)
dissectors_busproof_la_LIBADD = libsupport.la libreference.la $(WIRESHARK_LIBS) $(INIH_LIBS)
dissectors_busproof_la_LDFLAGS = $(AM_LDFLAGS) -module -avoid-version -shared -Wl,-z,defs \
	-rpath $(plugindir) -export-symbols-regex '^plugin_'

dissectors_busproof_la_SOURCES =

# Listed by ./dev sources: dissectors_busproof_la_SOURCES dissectors
dissectors_busproof_la_SOURCES += dissectors/buses.c
dissectors_busproof_la_SOURCES += dissectors/columns.c
dissectors_busproof_la_SOURCES += dissectors/columns.h
dissectors_busproof_la_SOURCES += dissectors/compat.h
dissectors_busproof_la_SOURCES += dissectors/connections.c
dissectors_busproof_la_SOURCES += dissectors/connections.h
dissectors_busproof_la_SOURCES += dissectors/entries.c
dissectors_busproof_la_SOURCES += dissectors/entries.h
dissectors_busproof_la_SOURCES += dissectors/feeding.c
dissectors_busproof_la_SOURCES += dissectors/feeding.h
dissectors_busproof_la_SOURCES += dissectors/lines.c
dissectors_busproof_la_SOURCES += dissectors/lines.h
dissectors_busproof_la_SOURCES += dissectors/plugin.c
dissectors_busproof_la_SOURCES += dissectors/preferences.c
dissectors_busproof_la_SOURCES += dissectors/preferences.h
dissectors_busproof_la_SOURCES += dissectors/records.c
dissectors_busproof_la_SOURCES += dissectors/results.c
dissectors_busproof_la_SOURCES += dissectors/results.h
dissectors_busproof_la_SOURCES += dissectors/segment.c
dissectors_busproof_la_SOURCES += dissectors/segment.h
dissectors_busproof_la_SOURCES += dissectors/tables.c
dissectors_busproof_la_SOURCES += dissectors/tables.h
dissectors_busproof_la_SOURCES += dissectors/tcp.c
dissectors_busproof_la_SOURCES += dissectors/tree.c
dissectors_busproof_la_SOURCES += dissectors/tree.h
dissectors_busproof_la_SOURCES += dissectors/values.c
dissectors_busproof_la_SOURCES += dissectors/values.h
