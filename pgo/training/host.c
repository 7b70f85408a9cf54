/* A host that gives scripts a few commands, and drives them through each common way in. */
#include <stdio.h>
#include <stdlib.h>
#include <tcl.h>

static void check(Tcl_Interp *interp, int code) {
    if (code == TCL_OK) return;
    fprintf(stderr, "%s\n", Tcl_GetStringResult(interp));
    exit(1);
}

static Tcl_Obj *hold(Tcl_Obj *obj) {
    Tcl_IncrRefCount(obj);
    return obj;
}

/* measure length|area size sides */
static int measure(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    static const char *const kinds[] = {"length", "area", NULL};
    int kind, sides;
    double size;
    if (objc != 4 || Tcl_GetIndexFromObj(interp, objv[1], kinds, "kind", 0, &kind) != TCL_OK ||
        Tcl_GetDoubleFromObj(interp, objv[2], &size) != TCL_OK || Tcl_GetIntFromObj(interp, objv[3], &sides) != TCL_OK)
        return TCL_ERROR;
    Tcl_SetObjResult(interp, kind ? Tcl_NewDoubleObj(size * size) : Tcl_NewIntObj((int)size * sides));
    return TCL_OK;
}

/* lengths list: a dict of each element's length. */
static int lengths(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    int count, length;
    Tcl_Obj **items;
    if (objc != 2 || Tcl_ListObjGetElements(interp, objv[1], &count, &items) != TCL_OK) return TCL_ERROR;
    Tcl_Obj *result = Tcl_NewDictObj();
    for (int i = 0; i < count; i++) {
        Tcl_GetStringFromObj(items[i], &length);
        Tcl_DictObjPut(interp, result, items[i], Tcl_NewWideIntObj(length));
    }
    Tcl_SetObjResult(interp, result);
    return TCL_OK;
}

/* positive whole real strict, on the interface of strings. */
static int positive(ClientData data, Tcl_Interp *interp, int argc, const char *argv[]) {
    int whole, strict;
    double real;
    if (argc != 4 || Tcl_GetInt(interp, argv[1], &whole) != TCL_OK || Tcl_GetDouble(interp, argv[2], &real) != TCL_OK ||
        Tcl_GetBoolean(interp, argv[3], &strict) != TCL_OK)
        return TCL_ERROR;
    Tcl_AppendResult(interp, whole + real >= strict ? "yes" : "no", NULL);
    return TCL_OK;
}

static void drive(Tcl_Interp *interp, int passes) {
    Tcl_Obj *script = hold(Tcl_NewStringObj("set total [expr {$total + [measure length $size 4]}]", -1));
    Tcl_Obj *formula = hold(Tcl_NewStringObj("$size * 1.5 + $total % 7", -1));
    Tcl_Obj *size = hold(Tcl_NewStringObj("size", -1)), *handler = hold(Tcl_NewStringObj("onEvent", -1));
    for (int pass = 0; pass < passes; pass++) {
        char command[80];
        double real;
        long whole;
        int truth;
        Tcl_ObjSetVar2(interp, size, NULL, Tcl_NewLongObj(pass), TCL_GLOBAL_ONLY);
        check(interp, Tcl_EvalObjEx(interp, script, TCL_EVAL_GLOBAL));
        check(interp, Tcl_GetLongFromObj(interp, Tcl_GetObjResult(interp), &whole));
        check(interp, Tcl_ExprDoubleObj(interp, formula, &real));
        check(interp, Tcl_ExprBooleanObj(interp, formula, &truth));
        check(interp, Tcl_ExprLong(interp, "$size + 1", &whole));
        snprintf(command, sizeof command, "set answer [positive %d %g {%s}]", pass, real, pass % 2 ? "true" : "off");
        check(interp, Tcl_Eval(interp, command));
        Tcl_SetVar(interp, "copy", Tcl_GetVar(interp, "answer", 0), 0);

        Tcl_Obj *words[] = {handler, hold(Tcl_NewListObj(1, &size))};
        Tcl_ListObjAppendElement(interp, words[1], Tcl_NewStringObj(Tcl_GetStringResult(interp), -1));
        check(interp, Tcl_EvalObjv(interp, 2, words, 0));
        Tcl_DecrRefCount(words[1]);
        Tcl_ResetResult(interp);
    }
    Tcl_Obj *held[] = {script, formula, size, handler};
    for (int i = 0; i < 4; i++) Tcl_DecrRefCount(held[i]);
}

int main(int argc, char **argv) {
    Tcl_FindExecutable(argv[0]);
    for (int round = 0; round < 300; round++) {
        Tcl_Interp *interp = Tcl_CreateInterp();
        Tcl_CreateObjCommand(interp, "measure", measure, NULL, NULL);
        Tcl_CreateObjCommand(interp, "lengths", lengths, NULL, NULL);
        Tcl_CreateCommand(interp, "positive", positive, NULL, NULL);
        check(interp, Tcl_Eval(interp, "proc onEvent {tags} {measure area [dict size [lengths $tags]] 4}"));
        Tcl_SetVar(interp, "total", "0", 0);
        drive(interp, round == 0 ? 100000 : 2);
        Tcl_DeleteInterp(interp);
    }
    return 0;
}
