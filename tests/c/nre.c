/* Commands that evaluate through Tcl_NR*, so that a coroutine can yield inside them. */
#include "check.h"

static int after_body(ClientData data[], Tcl_Interp *interp, int code) {
    printf("callback %s: %d <%s>\n", (char *)data[0], code, Tcl_GetStringResult(interp));
    if (!data[1]) return code;
    return Tcl_NREvalObj(interp, fresh("list second script"), 0);
}

static int after_expression(ClientData data[], Tcl_Interp *interp, int code) {
    if (code == TCL_OK) Tcl_SetObjResult(interp, data[0]);
    release(data[0]);
    return code;
}

static int count_down(ClientData data[], Tcl_Interp *interp, int code) {
    if (data[0]) Tcl_NRAddCallback(interp, count_down, (char *)data[0] - 1, NULL, NULL, NULL);
    return data[0] ? Tcl_NREvalObj(interp, word("incr ::turns"), 0) : code;
}

static int schedule(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    const char *how = Tcl_GetString(objv[1]);
    Tcl_NRAddCallback(interp, after_body, "outer", NULL, NULL, NULL);
    Tcl_NRAddCallback(interp, after_body, "inner", strcmp(how, "twice") ? NULL : "again", NULL, NULL);
    if (!strcmp(how, "words")) return Tcl_NREvalObjv(interp, objc - 2, objv + 2, 0);
    if (!strcmp(how, "swap")) return Tcl_NRCmdSwap(interp, Tcl_GetCommandFromObj(interp, word("list")), objc - 2, objv + 2, 0);
    if (!strcmp(how, "subst")) return Tcl_NRSubstObj(interp, objv[2], TCL_SUBST_ALL);
    if (!strcmp(how, "loop")) return count_down((ClientData[]){(void *)100000}, interp, TCL_OK);
    if (!strcmp(how, "expr")) {
        Tcl_Obj *value = keep(Tcl_NewObj());
        Tcl_NRAddCallback(interp, after_expression, value, NULL, NULL, NULL);
        return Tcl_NRExprObj(interp, objv[2], value);
    }
    return Tcl_NREvalObj(interp, objv[2], strcmp(how, "global") ? 0 : TCL_EVAL_GLOBAL);
}

static int schedule_directly(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    return Tcl_NRCallObjProc(interp, schedule, data, objc, objv);
}

static void test(void) {
    Tcl_NRCreateCommand(interp, "schedule", schedule_directly, schedule, NULL, NULL);
    Tcl_CreateObjCommand(interp, "blocking", schedule_directly, NULL, NULL);
    Tcl_CreateObjCommand(interp, "ordinary", schedule, NULL, NULL);
    EACH(script, "schedule script {list a b}", "schedule twice {error lost}", "schedule words string length abc",
         "schedule swap ignored x y", "schedule subst {[list a]\\x41}", "schedule expr {6 * 7}", "schedule loop",
         "apply {{} {schedule global {info level}}}", "blocking script {list direct}",
         "coroutine c schedule script {yield first}", "c second", "coroutine c blocking script {yield never}",
         "ordinary script {list plain}", "coroutine c ordinary script {yield third}", "c fourth") {
        run(script);
    }
}
