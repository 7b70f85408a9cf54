/* A host that still uses Tcl while the process exits, as C++ destructors and atexit handlers do. */
#include "check.h"

static void note(ClientData text) {
    puts(text);
}

static const char *const script =
    "set f [open data w+]; puts $f [format %05d 7]; seek $f 0; after 0 {set done 1}; vwait done\n"
    "catch {error lost}; coroutine c apply {{} {yield [clock format 0 -gmt 1 -format %Y]}}; c\n"
    "oo::object create o; o destroy; interp create child; child eval {expr {1.5 * 2}}; interp delete child\n"
    "list [regexp {0+(7)} [read $f] all seven] $seven [close $f] [file exists data] [encoding convertto cp1252 a]";

static void use_tcl(void) {
    show_code("script", Tcl_Eval(interp, script));
    INT(Tcl_RegExpExec(interp, Tcl_RegExpCompile(interp, "b+"), "abc", "abc"));
    INT(Tcl_GetCommandInfo(interp, "set", &(Tcl_CmdInfo){0}));
    TEXT(Tcl_GetChannelName(Tcl_GetStdChannel(TCL_STDOUT)));
    Tcl_DoWhenIdle(note, "idle");
    Tcl_DoOneEvent(TCL_IDLE_EVENTS | TCL_DONT_WAIT);
}

static void at_exit(void) {
    use_tcl();
    Tcl_DeleteInterp(interp);
    interp = Tcl_CreateInterp();
    CODE(Tcl_Init(interp));
    use_tcl();
    Tcl_DeleteInterp(interp);
    Tcl_Finalize();
}

static void test(void) {
    CODE(Tcl_Init(interp));
    use_tcl();
    atexit(at_exit);
    exit(0);
}
