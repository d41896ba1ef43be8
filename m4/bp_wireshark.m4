# BP_WIRESHARK_PROBE(MACRO, QUESTION, SOURCE): defines MACRO for the plugin if SOURCE compiles.
AC_DEFUN([BP_WIRESHARK_PROBE], [
    AC_MSG_CHECKING([whether $2])
    AC_COMPILE_IFELSE([AC_LANG_SOURCE([[$3]])],
        [AC_MSG_RESULT([yes]); WIRESHARK_CFLAGS="$WIRESHARK_CFLAGS -D$1"], [AC_MSG_RESULT([no])])
])

# BP_WIRESHARK_FOLDER(NAME, WHAT, DEFAULT): the flag --with-NAME and the variable NAME.
AC_DEFUN([BP_WIRESHARK_FOLDER], [
    AC_ARG_WITH([$1], [AS_HELP_STRING([--with-$1=DIR], [where to install $2])],
        [$1=$withval], [$1=$3])
    AC_SUBST([$1])
])

# BP_WIRESHARK: whether to build the plugin, its flags, and the folders that Wireshark reads.
AC_DEFUN([BP_WIRESHARK], [
    AC_ARG_WITH([wireshark],
        [AS_HELP_STRING([--without-wireshark], [do not build the Wireshark plugin])],
        [], [with_wireshark=check])
    have_wireshark=no
    AS_IF([test "$with_wireshark" != no],
        [PKG_CHECK_MODULES([WIRESHARK], [wireshark >= 4.0], [have_wireshark=yes], [:])])
    AS_IF([test "$with_wireshark,$have_wireshark" = yes,no],
        [AC_MSG_ERROR([the plugin needs the headers of Wireshark 4.0 or later. On Debian:
apt-get install libwireshark-dev libglib2.0-dev])])
    AM_CONDITIONAL([HAVE_WIRESHARK], [test "$have_wireshark" = yes])

    AS_IF([test "$have_wireshark" = yes], [
        # Their headers are not written for our warnings.
        WIRESHARK_CFLAGS=`echo " $WIRESHARK_CFLAGS" | sed 's/ -I/ -isystem /g'`
        bp_saved_cflags=$CFLAGS
        CFLAGS="$CFLAGS $WIRESHARK_CFLAGS"
        BP_WIRESHARK_PROBE([HAVE_BOOL_HEURISTICS], [Wireshark's heuristics return bool], [
#include <epan/packet.h>
#include <stdbool.h>
extern heur_dissector_t probe;
extern bool (*probe)(tvbuff_t *, packet_info *, proto_tree *, void *);])
        BP_WIRESHARK_PROBE([HAVE_PLUGIN_DESCRIBE], [Wireshark's plugins describe themselves], [
#include <wsutil/plugins.h>
int probe = WS_PLUGIN_DESC_DISSECTOR;])
        CFLAGS=$bp_saved_cflags

        wireshark_version=`$PKG_CONFIG --modversion wireshark`
        bp_release=`echo "$wireshark_version" | cut -d. -f1,2`
        bp_root=`$PKG_CONFIG --variable=prefix wireshark`
        bp_plugins=`$PKG_CONFIG --variable=plugindir wireshark`
        # Wireshark reads only its own folders. They are used when installing for the whole
        # system; under any other prefix nothing is written outside it.
        AS_CASE([$prefix], [NONE|/usr|/usr/local|"$bp_root"], [],
            [bp_root='${prefix}' bp_plugins='${libdir}'/wireshark/plugins/$bp_release])
        AS_VERSION_COMPARE([$wireshark_version], [4.6],
            [bp_extcaps=${bp_plugins%/plugins/*}/extcap],
            [bp_extcaps=$bp_root/libexec/wireshark/extcap],
            [bp_extcaps=$bp_root/libexec/wireshark/extcap])
    ])
    BP_WIRESHARK_FOLDER([plugindir], [the plugin], [$bp_plugins/epan])
    BP_WIRESHARK_FOLDER([extcapdir], [the extcap], [$bp_extcaps])
    BP_WIRESHARK_FOLDER([profiledir], [the Wireshark profile],
        [$bp_root/share/wireshark/profiles/busproof])
])
