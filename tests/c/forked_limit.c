/* A time limit that was set before a fork holds in both processes. */
#include "check.h"

static int fork_here(ClientData child, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    Tcl_Time deadline;
    Tcl_GetTime(&deadline);
    deadline.sec += 1;
    Tcl_LimitSetTime(interp, &deadline);
    Tcl_LimitTypeSet(interp, TCL_LIMIT_TIME);
    Tcl_Eval(interp, "for {set i 0} {$i < 100} {incr i} {}");
    *(pid_t *)child = fork();
    alarm(60);
    return TCL_OK;
}

static void test(void) {
    pid_t child = -1;
    Tcl_CreateObjCommand(interp, "forkHere", fork_here, &child, NULL);
    int code = Tcl_Eval(interp, "forkHere; while 1 {incr i}");
    if (child != 0) wait(NULL);
    printf("%s: %d %s\n", child == 0 ? "child" : "parent", code, Tcl_GetStringResult(interp));
    if (child == 0) _exit(0);
}
