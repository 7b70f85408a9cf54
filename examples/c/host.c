/* Embeds Tcl: gives scripts one command and one variable, and runs a script.
 *
 *     cc host.c $(pkg-config --cflags --libs pinion) -o host && ./host
 */
#include <math.h>
#include <tcl.h>

static int distance(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    double from, to;
    if (objc != 3) {
        Tcl_WrongNumArgs(interp, 1, objv, "from to");
        return TCL_ERROR;
    }
    if (Tcl_GetDoubleFromObj(interp, objv[1], &from) != TCL_OK) return TCL_ERROR;
    if (Tcl_GetDoubleFromObj(interp, objv[2], &to) != TCL_OK) return TCL_ERROR;
    Tcl_SetObjResult(interp, Tcl_NewDoubleObj(fabs(to - from)));
    return TCL_OK;
}

int main(int argc, char **argv) {
    const char *script = "foreach {from to} {0 2.5 7 3} {set total [expr {$total + [distance $from $to]}]}";
    double total = 0;

    Tcl_FindExecutable(argv[0]);
    Tcl_Interp *interp = Tcl_CreateInterp();
    Tcl_CreateObjCommand(interp, "distance", distance, NULL, NULL);
    Tcl_LinkVar(interp, "total", (char *)&total, TCL_LINK_DOUBLE);
    if (Tcl_Init(interp) != TCL_OK || Tcl_Eval(interp, argc > 1 ? argv[1] : script) != TCL_OK) {
        fprintf(stderr, "%s\n", Tcl_GetVar(interp, "errorInfo", TCL_GLOBAL_ONLY));
        return 1;
    }
    printf("total distance %g\n", total);
    Tcl_DeleteInterp(interp);
    return 0;
}
