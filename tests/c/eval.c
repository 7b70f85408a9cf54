/* Tcl_Eval(3): every way to evaluate a script. */
#define USE_INTERP_RESULT
#include "check.h"

static int var_eval(Tcl_Interp *interp, ...) {
    va_list strings;
    va_start(strings, interp);
    int code = Tcl_VarEvalVA(interp, strings);
    va_end(strings);
    return code;
}

static int nested(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    int code = Tcl_EvalObjEx(interp, objv[1], 0);
    printf("nested code %d\n", code);
    return code;
}

static int in_each_scope(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    const char *script = "list $where [namespace current] [info level]";
    Tcl_Obj *words[] = {word("set"), word("where")};
    CODE(Tcl_EvalObjEx(interp, word(script), 0));
    CODE(Tcl_EvalObjEx(interp, word(script), TCL_EVAL_GLOBAL));
    CODE(Tcl_EvalObjEx(interp, word(script), TCL_EVAL_GLOBAL | TCL_EVAL_DIRECT));
    CODE(Tcl_EvalEx(interp, script, -1, 0));
    CODE(Tcl_EvalEx(interp, script, -1, TCL_EVAL_GLOBAL));
    CODE(Tcl_EvalObjv(interp, 2, words, 0));
    CODE(Tcl_EvalObjv(interp, 2, words, TCL_EVAL_GLOBAL));
    CODE(Tcl_GlobalEval(interp, script));
    CODE((Tcl_GlobalEvalObj)(interp, word(script)));
    CODE((Tcl_EvalObj)(interp, word(script)));
    return TCL_OK;
}

static void write_file(const char *name, const char *text) {
    FILE *file = fopen(name, "w");
    fputs(text, file);
    fclose(file);
}

static void bytecode_is_kept(void) {
    Tcl_Obj *script = keep(fresh("incr count; set count"));
    CODE(Tcl_EvalObjEx(interp, script, TCL_EVAL_DIRECT));
    TEXT(type_of(script));
    CODE(Tcl_EvalObjEx(interp, script, 0));
    TEXT(type_of(script));
    void *code = script->internalRep.twoPtrValue.ptr1;
    CODE(Tcl_EvalObjEx(interp, script, 0));
    INT(code == script->internalRep.twoPtrValue.ptr1);
    release(script);
    CODE(Tcl_EvalObjEx(interp, fresh("list freed afterwards"), 0));
}

static void completion_codes(void) {
    Tcl_CreateObjCommand(interp, "nested", nested, NULL, NULL);
    EACH(script, "break", "continue", "return done", "return -code 7 seven", "return -code error -errorcode {A B} failed",
         "return -level 2 far", "return -code break") {
        show_code(script, Tcl_EvalObjEx(interp, word(script), 0));
        show_code(script, Tcl_EvalEx(interp, script, -1, 0));
        Tcl_SetVar(interp, "script", script, 0);
        run("list [catch {nested $script} message options] $message [dict get $options -level]");
    }
    run("foreach i {1 2 3} {lappend seen $i; nested break}; set seen");
    run("proc early {} {nested {return early}; return late}; early");
    Tcl_AllowExceptions(interp);
    CODE(Tcl_Eval(interp, "break"));
    CODE(Tcl_Eval(interp, "break"));
    TRACE(Tcl_Eval(interp, "set a 1\nset b 2\nerror oops\nset a 3"));
    INT(Tcl_GetErrorLine(interp));
    TEXT(Tcl_GetVar(interp, "a", 0));
    TEXT(Tcl_GetVar(interp, "errorInfo", TCL_GLOBAL_ONLY));
}

static void test(void) {
    bytecode_is_kept();
    completion_codes();

    Tcl_Obj *words[] = {word("list"), word("$a [b"), word("")}, *unknown[] = {word("no such"), word("command")};
    CODE(Tcl_EvalObjv(interp, 3, words, 0));
    CODE(Tcl_EvalObjv(interp, 0, words, 0));
    TRACE(Tcl_EvalObjv(interp, 2, unknown, 0));
    Tcl_Obj *stray[] = {word("break")};
    CODE(Tcl_EvalObjv(interp, 1, stray, 0));
    CODE(Tcl_EvalObjEx(interp, Tcl_NewListObj(3, words), 0));

    CODE(Tcl_EvalEx(interp, "list a b c", 8, 0));
    CODE(Tcl_EvalEx(interp, "list a b c", -1, 0));
    CODE(Tcl_EvalEx(interp, "list a b c", 0, 0));
    CODE(Tcl_Eval(interp, "string length \xc3\xa9\xe2\x82\xac"));
    CODE(Tcl_Eval(interp, "set before 1; list {"));
    TEXT(Tcl_GetVar(interp, "before", 0));

    Tcl_Eval(interp, "expr {6 * 7}");
    TEXT(interp->result);
    Tcl_VarEval(interp, "list ", "a", "b ", "1 ", "2 ", "3 ", "4 ", "5 ", "6 ", "7", NULL);
    TEXT(interp->result);
    CODE(var_eval(interp, "string ", "toupper ", "va", NULL));
    CODE(Tcl_VarEval(interp, NULL));

    Tcl_CreateObjCommand(interp, "inEachScope", in_each_scope, NULL, NULL);
    must("set where global; namespace eval inner {proc p {} {set where local; inEachScope}}; inner::p");

    write_file("script.tcl", "set from [info script]\nstring length \\032\\u001a\n\032error unreachable");
    CODE(Tcl_EvalFile(interp, "script.tcl"));
    TEXT(Tcl_GetVar(interp, "from", 0));
    write_file("script.tcl", "return early\nerror unreachable");
    CODE(Tcl_EvalFile(interp, "script.tcl"));
    write_file("script.tcl", "\nerror inside");
    TRACE(Tcl_EvalFile(interp, "script.tcl"));
    CODE(Tcl_EvalFile(interp, "missing.tcl"));

    CODE(Tcl_SetRecursionLimit(interp, 50) - 1000);
    run("proc deep {} {nested deep2}; proc deep2 {} {deep2}; catch deep message; set message");
    INT(Tcl_SetRecursionLimit(interp, 0));
    OBJECT(Tcl_SubstObj(interp, word("$a [list b] \\x41"), TCL_SUBST_ALL));
    OBJECT(Tcl_SubstObj(interp, word("$a [list b] \\x41"), TCL_SUBST_VARIABLES));
    OBJECT(Tcl_SubstObj(interp, word("$nothing"), TCL_SUBST_ALL));
    CODE(TCL_ERROR);
}
