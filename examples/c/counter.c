/* An extension: `counter NAME` makes a command that counts its own calls. It loads in Pinion and in tclsh.
 *
 *     cc -shared -fPIC -DUSE_TCL_STUBS counter.c $(pkg-config --cflags --libs-only-L pinion) -ltclstub8.6 -o libcounter.so
 *     echo 'load ./libcounter.so; counter next; next; puts [next]' | pinion
 */
#include <tcl.h>

static int count(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    Tcl_WideInt *calls = data;
    Tcl_SetObjResult(interp, Tcl_NewWideIntObj(++*calls));
    return TCL_OK;
}

static void forget(ClientData data) {
    ckfree(data);
}

static int new_counter(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    if (objc != 2) {
        Tcl_WrongNumArgs(interp, 1, objv, "name");
        return TCL_ERROR;
    }
    Tcl_WideInt *calls = ckalloc(sizeof *calls);
    *calls = 0;
    Tcl_CreateObjCommand(interp, Tcl_GetString(objv[1]), count, calls, forget);
    return TCL_OK;
}

DLLEXPORT int Counter_Init(Tcl_Interp *interp) {
    if (Tcl_InitStubs(interp, "8.6", 0) == NULL) return TCL_ERROR;
    Tcl_CreateObjCommand(interp, "counter", new_counter, NULL, NULL);
    return Tcl_PkgProvide(interp, "counter", "1.0");
}
