/* An extension for packages.c, built with stubs. */
#include <tcl.h>
#include <tclTomMath.h>

static int power(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    mp_int number;
    if (Tcl_GetBignumFromObj(interp, objv[1], &number) != TCL_OK || mp_sqr(&number, &number) != MP_OKAY) return TCL_ERROR;
    Tcl_SetObjResult(interp, Tcl_NewBignumObj(&number));
    return TCL_OK;
}

int Loadable_Init(Tcl_Interp *interp) {
    if (!Tcl_InitStubs(interp, "8.6", 1) || !Tcl_TomMath_InitStubs(interp, "8.6")) return TCL_ERROR;
    Tcl_CreateObjCommand(interp, "square", power, NULL, NULL);
    return Tcl_PkgProvide(interp, "loadable", "1.2");
}

int Loadable_Unload(Tcl_Interp *interp, int flags) {
    printf("unloading with flags %d\n", flags);
    return Tcl_DeleteCommand(interp, "square");
}

int Future_Init(Tcl_Interp *interp) {
    return Tcl_InitStubs(interp, "9.0", 0) ? TCL_OK : TCL_ERROR;
}
