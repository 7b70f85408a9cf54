/* Reading, writing, linking and tracing variables. */
#include "check.h"

static char *note(ClientData data, Tcl_Interp *interp, const char *name, const char *index, int flags) {
    printf("%s: %s %s flags %x\n", (char *)data, name, or_null(index), flags);
    return NULL;
}

static char *refuse(ClientData data, Tcl_Interp *interp, const char *name, const char *index, int flags) {
    if (data == (void *)1) return strcpy(Tcl_Alloc(16), "dynamic refusal");
    return data ? (char *)keep(fresh("object refusal")) : "refusal";
}

static char *supply(ClientData data, Tcl_Interp *interp, const char *name, const char *index, int flags) {
    Tcl_SetVar2(interp, name, index, "supplied", flags & TCL_GLOBAL_ONLY);
    return NULL;
}

static int inside(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    TEXT(Tcl_GetVar(interp, "where", 0));
    TEXT(Tcl_GetVar(interp, "where", TCL_GLOBAL_ONLY));
    TEXT(Tcl_GetVar(interp, "where", TCL_NAMESPACE_ONLY));
    Tcl_SetVar(interp, "made", "local", 0);
    CODE(Tcl_UpVar(interp, "#0", "array(k)", "alias", 0));
    CODE(Tcl_UpVar2(interp, "1", "where", NULL, "outer", 0));
    CODE(Tcl_UpVar2(interp, "7", "where", NULL, "far", 0));
    return TCL_OK;
}

static void access_variables(void) {
    TEXT(Tcl_SetVar(interp, "where", "glo", 0));
    TEXT(Tcl_SetVar(interp, "where", "bal", TCL_APPEND_VALUE));
    TEXT(Tcl_SetVar(interp, "list", "a b", TCL_LIST_ELEMENT));
    TEXT(Tcl_SetVar(interp, "list", "c d", TCL_LIST_ELEMENT | TCL_APPEND_VALUE));
    TEXT(Tcl_SetVar2(interp, "array", "k", "element", 0));
    TEXT(Tcl_GetVar(interp, "array(k)", 0));
    Tcl_Obj *value = Tcl_NewIntObj(5);
    INT(Tcl_ObjSetVar2(interp, word("array"), word("n"), value, 0) == value);
    INT(Tcl_GetVar2Ex(interp, "array", "n", 0) == value);
    must("set counted [expr {2 + 3}]; set short [string index abc 1]");
    TEXT(type_of(Tcl_ObjGetVar2(interp, word("counted"), NULL, 0)));
    INT(Tcl_GetVar(interp, "short", 0) == Tcl_GetVar(interp, "short", 0));

    TEXT(Tcl_GetVar(interp, "absent", 0));
    CODE(TCL_OK);
    TEXT(Tcl_GetVar2(interp, "array", "absent", TCL_LEAVE_ERR_MSG));
    CODE(TCL_ERROR);
    OBJECT(Tcl_SetVar2Ex(interp, "array", NULL, fresh("scalar"), TCL_LEAVE_ERR_MSG));
    TEXT(Tcl_SetVar2(interp, "array(k)", "inner", "lost", 0));
    CODE(TCL_ERROR);
    CODE(Tcl_UnsetVar2(interp, "array", "n", 0));
    CODE(Tcl_UnsetVar(interp, "absent", TCL_LEAVE_ERR_MSG));
    INT(Tcl_UnsetVar(interp, "absent", 0));

    Tcl_CreateObjCommand(interp, "inside", inside, NULL, NULL);
    must("namespace eval space {variable where space; proc p {} {set where local; inside; list $made $alias $outer}}");
    run("space::p");
}

static void traces(void) {
    char *first = "first", *second = "second";
    int all = TCL_TRACE_READS | TCL_TRACE_WRITES | TCL_TRACE_UNSETS;
    CODE(Tcl_TraceVar(interp, "traced", all, note, first));
    Tcl_TraceVar(interp, "traced", TCL_TRACE_WRITES, note, second);
    TEXT(Tcl_VarTraceInfo(interp, "traced", 0, note, NULL));
    TEXT(Tcl_VarTraceInfo(interp, "traced", 0, note, second));
    TEXT(Tcl_VarTraceInfo(interp, "traced", 0, note, first));
    run("set traced 1; trace info variable traced");
    Tcl_UntraceVar(interp, "traced", TCL_TRACE_WRITES, note, second);
    run("incr traced; unset traced; set traced 2");
    Tcl_TraceVar(interp, "array", all | TCL_TRACE_ARRAY, note, "whole");
    Tcl_TraceVar2(interp, "array", "k", all, note, "element");
    run("set array(k) 1; array size array; unset array(k); unset array");
    CODE(Tcl_TraceVar2(interp, "where", "k", all, note, first));

    Tcl_TraceVar(interp, "a", TCL_TRACE_WRITES, refuse, NULL);
    Tcl_TraceVar(interp, "b", TCL_TRACE_WRITES | TCL_TRACE_RESULT_DYNAMIC, refuse, (void *)1);
    Tcl_TraceVar(interp, "c", TCL_TRACE_READS | TCL_TRACE_RESULT_OBJECT, refuse, (void *)2);
    Tcl_TraceVar(interp, "lazy", TCL_TRACE_READS, supply, NULL);
    EACH(script, "set a 1", "set b 1", "set c", "set lazy") run(script);
    Tcl_TraceVar(interp, "last", TCL_TRACE_UNSETS, note, "at the end");
}

static void links(void) {
    static int whole = 3, truth = 9, fixed = 1;
    static double real = 0.5;
    static float single;
    static unsigned char byte;
    static short half;
    static Tcl_WideUInt wide;
    static unsigned long count;
    static char *text;
    CODE(Tcl_LinkVar(interp, "whole", (char *)&whole, TCL_LINK_INT));
    Tcl_LinkVar(interp, "truth", (char *)&truth, TCL_LINK_BOOLEAN);
    Tcl_LinkVar(interp, "fixed", (char *)&fixed, TCL_LINK_INT | TCL_LINK_READ_ONLY);
    Tcl_LinkVar(interp, "real", (char *)&real, TCL_LINK_DOUBLE);
    Tcl_LinkVar(interp, "single", (char *)&single, TCL_LINK_FLOAT);
    Tcl_LinkVar(interp, "byte", (char *)&byte, TCL_LINK_UCHAR);
    Tcl_LinkVar(interp, "half", (char *)&half, TCL_LINK_SHORT);
    Tcl_LinkVar(interp, "wide", (char *)&wide, TCL_LINK_WIDE_UINT);
    Tcl_LinkVar(interp, "count", (char *)&count, TCL_LINK_ULONG);
    Tcl_LinkVar(interp, "text", (char *)&text, TCL_LINK_STRING);
    Tcl_LinkVar(interp, "twice", (char *)&whole, TCL_LINK_INT);
    printf("%d\n", Tcl_LinkVar(interp, "twice", (char *)&whole, TCL_LINK_INT));
    whole++;
    run("list $whole $truth $real $text");
    EACH(script, "set whole 0x10", "set whole", "set whole x", "set whole", "set whole -", "set truth off", "set truth x",
         "set fixed 2", "set real 1e3", "set real x", "set real 2e", "set single 1e39", "set byte 256", "set byte 255",
         "set half -32769", "set half -5", "set wide 0x100000000", "set text hello", "unset whole; set whole",
         "set count -1", "set count 0x100000000", "set wide -1", "set half 0xffffffffffffffff") {
        run(script);
    }
    printf("%d %d %d %g %d %d %llu %s\n", whole, truth, fixed, real, byte, half, (unsigned long long)wide, text);
    must("trace add variable whole write {lappend ::heard}");
    whole = 50;
    Tcl_UpdateLinkedVar(interp, "whole");
    Tcl_UnlinkVar(interp, "whole");
    whole = 60;
    run("list $whole $heard");
    Tcl_UnlinkVar(interp, "text");
    Tcl_Free(text);
}

static void test(void) {
    access_variables();
    traces();
    links();
}
