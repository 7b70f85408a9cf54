/* The interpreter's result, error state and return options. */
#define USE_INTERP_RESULT
#include "check.h"

static void note_free(char *block) {
    puts("result freed");
}

static int fail(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    Tcl_AppendResult(interp, "it ", "failed", NULL);
    Tcl_SetErrorCode(interp, "MY", "own code", NULL);
    if (objc > 1) Tcl_AddErrorInfo(interp, "\n    (with a note)");
    return TCL_ERROR;
}

static int wrap(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    int code = Tcl_EvalObjEx(interp, objv[1], 0);
    Tcl_AppendObjToErrorInfo(interp, Tcl_ObjPrintf("\n    (wrapped, line %d)", Tcl_GetErrorLine(interp)));
    if (objc > 2) Tcl_SetObjResult(interp, objv[2]);
    return code;
}

static int with_options(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    Tcl_SetObjResult(interp, fresh("given"));
    return Tcl_SetReturnOptions(interp, objv[1]);
}

static int with_code(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    Tcl_SetStringObj(Tcl_GetObjResult(interp), "in place", -1);
    return atoi(Tcl_GetString(objv[1]));
}

static void plain_results(void) {
    char local[] = "volatile";
    Tcl_SetResult(interp, local, TCL_VOLATILE);
    local[0] = '?';
    CODE(TCL_OK);
    Tcl_SetResult(interp, strcpy(Tcl_Alloc(8), "dynamic"), TCL_DYNAMIC);
    CODE(TCL_OK);
    Tcl_SetResult(interp, "custom", note_free);
    TEXT(Tcl_GetStringResult(interp));
    OBJECT(Tcl_GetObjResult(interp));
    Tcl_SetResult(interp, local, TCL_STATIC);
    INT(Tcl_GetStringResult(interp) == local);
    Tcl_SetResult(interp, (char *)Tcl_GetStringResult(interp) + 4, TCL_VOLATILE);
    CODE(TCL_OK);
    sprintf(interp->result, "written %s", "directly");
    OBJECT(Tcl_GetObjResult(interp));
    Tcl_SetResult(interp, NULL, TCL_STATIC);
    Tcl_AppendElement(interp, "#a");
    Tcl_AppendResult(interp, " {", NULL);
    Tcl_AppendElement(interp, "b c");
    Tcl_AppendElement(interp, "#d");
    Tcl_AppendResult(interp, "}", NULL);
    CODE(TCL_OK);

    Tcl_Obj *shared = word("shared");
    Tcl_SetObjResult(interp, shared);
    INT(Tcl_GetObjResult(interp) == shared);
    Tcl_AppendResult(interp, " and more", NULL);
    OBJECT(shared);
    Tcl_FreeResult(interp);
    Tcl_ListObjAppendElement(interp, Tcl_GetObjResult(interp), fresh("one element"));
    CODE(TCL_OK);
}

static void saved_results(void) {
    Tcl_SavedResult saved;
    Tcl_SetObjResult(interp, fresh("saved"));
    Tcl_SaveResult(interp, &saved);
    CODE(TCL_OK);
    Tcl_RestoreResult(interp, &saved);
    CODE(TCL_OK);
    Tcl_SaveResult(interp, &saved);
    Tcl_DiscardResult(&saved);

    Tcl_InterpState state = Tcl_SaveInterpState(interp, Tcl_Eval(interp, "error first {} FIRST"));
    run("error second {} SECOND");
    TRACE(Tcl_RestoreInterpState(interp, state));
    Tcl_DiscardInterpState(Tcl_SaveInterpState(interp, TCL_OK));

    Tcl_Interp *other = Tcl_CreateInterp();
    Tcl_TransferResult(other, Tcl_Eval(other, "error elsewhere {} FAR"), interp);
    TRACE(TCL_ERROR);
    TEXT(Tcl_GetStringResult(other));
    Tcl_DeleteInterp(other);
}

/* The text of a result is gone once its object has grown. */
static void grown_result(void) {
    Tcl_Obj *result = Tcl_GetObjResult(interp);
    Tcl_AppendToObj(result, "short", -1);
    TEXT(Tcl_GetStringResult(interp));
    Tcl_AppendPrintfToObj(result, "%999s", "");
    INT(strncmp(Tcl_GetStringResult(interp), "short", 5));
    Tcl_ResetResult(interp);
}

static void show_error_info(const void *outcome) {
    printf("%d %s\n", outcome != NULL, Tcl_GetVar(interp, "errorInfo", TCL_GLOBAL_ONLY));
    Tcl_ResetResult(interp);
}

/* Functions that return no code publish the errors of their scripts too. */
static void published_errors(void) {
    must("package ifneeded broken 1 {error loading}; trace add variable guarded write {error refused;#}");
    show_error_info(Tcl_SubstObj(interp, word("a[error substituting]"), TCL_SUBST_ALL));
    show_error_info(Tcl_PkgRequire(interp, "broken", NULL, 0));
    show_error_info(Tcl_SetVar(interp, "guarded", "1", TCL_LEAVE_ERR_MSG));
}

static void test(void) {
    plain_results();
    saved_results();
    grown_result();
    Tcl_CreateObjCommand(interp, "fail", fail, NULL, NULL);
    Tcl_CreateObjCommand(interp, "wrap", wrap, NULL, NULL);
    Tcl_CreateObjCommand(interp, "withOptions", with_options, NULL, NULL);
    Tcl_CreateObjCommand(interp, "withCode", with_code, NULL, NULL);
    EACH(script, "fail", "fail noted", "wrap {\nfail}", "wrap fail replaced", "wrap {set ok 1}; error next") {
        show_trace(script, Tcl_Eval(interp, script));
    }
    EACH(options, "-code break", "-level 0 -code error -errorcode {X Y} -errorinfo told", "-level 0 -mine 1", "-code wrong") {
        Tcl_SetVar(interp, "given", options, 0);
        run("list [catch {withOptions $given} m o] $m [lsort -stride 2 [dict remove $o -errorstack -errorinfo]]");
    }
    run("lmap code {0 1 2 3 4 9} {list [catch {withCode $code} message] $message}");
    run("proc p {} {withCode 2; return late}; p");
    OBJECT(Tcl_GetReturnOptions(interp, TCL_OK));
    OBJECT(Tcl_GetReturnOptions(interp, TCL_RETURN));

    const char *script = "first\nsecond command\nthird";
    Tcl_SetObjResult(interp, fresh("logged"));
    Tcl_SetObjErrorCode(interp, fresh("A B"));
    Tcl_LogCommandInfo(interp, script, script + 6, 14);
    Tcl_AddObjErrorInfo(interp, "\n    (cut here)", 9);
    INT(Tcl_GetErrorLine(interp));
    Tcl_SetErrorLine(interp, 40);
    show_option(TCL_ERROR, "-errorline");
    TEXT(Tcl_GetVar(interp, "errorCode", TCL_GLOBAL_ONLY));
    TRACE(TCL_ERROR);
    TEXT(Tcl_GetVar(interp, "errorInfo", TCL_GLOBAL_ONLY));
    published_errors();
}
