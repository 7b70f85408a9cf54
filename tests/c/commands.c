/* Creating, inspecting, tracing and deleting commands; math functions; option tables. */
#include "check.h"

static void note_deleted(ClientData data) {
    printf("deleted %s\n", (char *)data);
}

static int echo(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    Tcl_Obj *result = Tcl_NewListObj(objc, objv);
    Tcl_SetObjResult(interp, result);
    return Tcl_ListObjAppendElement(interp, result, fresh(data));
}

static int echo_strings(ClientData data, Tcl_Interp *interp, int argc, const char *argv[]) {
    for (; *argv; argv++) Tcl_AppendElement(interp, *argv);
    return TCL_OK;
}

static int delete_self(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    INT(Tcl_DeleteCommand(interp, Tcl_GetString(objv[0])));
    return echo(data, interp, objc, objv);
}

static int call_saved(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    Tcl_CmdInfo *saved = data;
    puts("intercepted");
    return saved->objProc(saved->objClientData, interp, objc, objv);
}

static void creation(void) {
    Tcl_Command token = Tcl_CreateObjCommand(interp, "made::here::echo", echo, "one", note_deleted);
    run("made::here::echo a [expr {1 + 1}] [expr {1 / 4.}] {b c}");
    run("rename made::here::echo made::renamed");
    TEXT(Tcl_GetCommandName(interp, token));
    Tcl_Obj *name = fresh("name: ");
    Tcl_GetCommandFullName(interp, token, name);
    OBJECT(name);
    INT(Tcl_GetCommandFromObj(interp, word("made::renamed")) == token);
    INT(Tcl_GetCommandFromObj(interp, word("absent")) == NULL);
    token = Tcl_CreateObjCommand(interp, "made::renamed", echo, "two", note_deleted);
    INT(Tcl_DeleteCommandFromToken(interp, token));
    INT(Tcl_DeleteCommand(interp, "made::renamed"));
    Tcl_CreateCommand(interp, "strings", echo_strings, "strings", note_deleted);
    run("strings a [expr {6 * 7}] {}");
    Tcl_CreateObjCommand(interp, "once", delete_self, "once", note_deleted);
    run("once; once");
}

static void information(void) {
    Tcl_CmdInfo info;
    static Tcl_CmdInfo original;
    Tcl_Obj *words[] = {word("lindex"), word("a b c"), word("1")};
    INT(Tcl_GetCommandInfo(interp, "absent", &info));
    must("proc sum {a b} {string cat $a + $b}");
    EACH(name, "lindex", "sum", "strings", "string") {
        Tcl_GetCommandInfo(interp, name, &info);
        printf("native %d in %s\n", info.isNativeObjectProc, info.namespacePtr->fullName);
        show_code(name, info.objProc(info.objClientData, interp, 3, words) != TCL_OK ? -1 : 0);
        show_code(name, info.proc(info.clientData, interp, 3, (const char *[]){name, "length", "0", NULL}));
    }

    Tcl_Command token = Tcl_CreateObjCommand(interp, "echo", echo, "before", note_deleted);
    Tcl_GetCommandInfoFromToken(token, &info);
    INT(info.objProc == echo && info.deleteProc == note_deleted);
    info.objClientData = "after";
    info.deleteData = "changed";
    INT(Tcl_SetCommandInfoFromToken(token, &info));
    run("echo");
    run("rename echo {}");

    Tcl_GetCommandInfo(interp, "lreverse", &original);
    info = original;
    info.objProc = call_saved;
    info.objClientData = &original;
    INT(Tcl_SetCommandInfo(interp, "lreverse", &info));
    run("lreverse {1 2 3}");
    Tcl_SetCommandInfo(interp, "lreverse", &original);
    run("lreverse {4 5}");
    Tcl_CreateObjCommand(interp, "backwards", original.objProc, NULL, NULL);
    run("backwards {6 7}");
    INT(Tcl_SetCommandInfo(interp, "absent", &info));
}

static void note_change(ClientData data, Tcl_Interp *interp, const char *old, const char *new, int flags) {
    printf("%s: %s to %s, flags %x\n", (char *)data, old, or_null(new), flags);
}

static int note_call(ClientData data, Tcl_Interp *interp, int level, const char *text, Tcl_Command token, int objc,
                     Tcl_Obj *const objv[]) {
    printf("calls %s with %d words: %s\n", Tcl_GetCommandName(interp, token), objc, text);
    if (strcmp(Tcl_GetString(objv[0]), "lreverse")) return TCL_OK;
    Tcl_SetObjResult(interp, fresh("forbidden"));
    return TCL_ERROR;
}

static void note_strings(ClientData data, Tcl_Interp *interp, int level, char *text, Tcl_CmdProc *proc,
                         ClientData command_data, int argc, const char *argv[]) {
    printf("level %d: %s ends with %s\n", level, text, argv[argc - 1]);
}

static void traces(void) {
    char *first = "first", *second = "second";
    int flags = TCL_TRACE_RENAME | TCL_TRACE_DELETE;
    CODE(Tcl_TraceCommand(interp, "absent", flags, note_change, first));
    Tcl_TraceCommand(interp, "sum", flags, note_change, first);
    Tcl_TraceCommand(interp, "sum", flags, note_change, second);
    TEXT(Tcl_CommandTraceInfo(interp, "sum", 0, note_change, NULL));
    TEXT(Tcl_CommandTraceInfo(interp, "sum", 0, note_change, second));
    run("rename sum plus");
    Tcl_UntraceCommand(interp, "plus", flags, note_change, second);

    Tcl_Trace trace = Tcl_CreateObjTrace(interp, 0, 0, note_call, "object trace", note_deleted);
    run("set n [llength {a b}]; incr n");
    run("lreverse {a b}");
    Tcl_DeleteTrace(interp, trace);
    trace = Tcl_CreateTrace(interp, 1, note_strings, NULL);
    run("plus 1 $n");
    Tcl_DeleteTrace(interp, trace);
    run("rename plus {}");
}

static int scale(ClientData data, Tcl_Interp *interp, Tcl_Value *arguments, Tcl_Value *result) {
    result->type = arguments[1].type == TCL_DOUBLE ? TCL_DOUBLE : TCL_INT;
    result->doubleValue = arguments[0].intValue * arguments[1].doubleValue;
    result->intValue = arguments[0].intValue * arguments[1].intValue;
    return TCL_OK;
}

static void math_functions(void) {
    Tcl_ValueType *types;
    Tcl_MathProc *function;
    ClientData data;
    int count;
    Tcl_CreateMathFunc(interp, "scale", 2, (Tcl_ValueType[]){TCL_INT, TCL_EITHER}, scale, "data");
    EACH(script, "expr {scale(2.9, 4)}", "expr {scale(2, 0.25)}", "expr {scale(1)}", "expr {scale(1, \"x\")}") run(script);
    CODE(Tcl_GetMathFuncInfo(interp, "sin", &count, &types, &function, &data));
    INT(count);
    CODE(Tcl_GetMathFuncInfo(interp, "absent", &count, &types, &function, &data));
    OBJECT(Tcl_ListMathFuncs(interp, "sc*"));
}

static int take_next(ClientData data, Tcl_Obj *next, void *place) {
    *(const char **)place = text_of(next);
    return next != NULL;
}

static void option_tables(void) {
    static int flag, count = 3;
    static double ratio = 0.5;
    static const char *name = "nobody", *taken;
    const Tcl_ArgvInfo table[] = {{TCL_ARGV_CONSTANT, "-flag", (void *)7, &flag, "Sets a flag", NULL},
                                  {TCL_ARGV_INT, "-count", NULL, &count, "How many", NULL},
                                  {TCL_ARGV_FLOAT, "-ratio", NULL, &ratio, "How much", NULL},
                                  {TCL_ARGV_STRING, "-name", NULL, &name, "Who", NULL},
                                  {TCL_ARGV_FUNC, "-next", take_next, &taken, "Anything", NULL},
                                  {TCL_ARGV_HELP, "-help", NULL, NULL, "Lists these", NULL},
                                  {TCL_ARGV_REST, "--", NULL, NULL, "Ends these", NULL},
                                  TCL_ARGV_TABLE_END};
    EACH(line, "p -help", "p -f x -count 9 -r 2 -name me -next it -- -flag y", "p -n", "p -count", "p -count x", "p -ratio x") {
        int objc;
        Tcl_Obj **objv, **rest;
        Tcl_ListObjGetElements(NULL, word(line), &objc, &objv);
        int code = Tcl_ParseArgsObjv(interp, table, &objc, objv, &rest);
        show_code(line, code);
        if (code != TCL_OK) continue;
        printf("%d %d %g %s %s\n", flag, count, ratio, name, taken);
        OBJECT(Tcl_NewListObj(objc, rest));
        Tcl_Free((char *)rest);
    }
    CODE(Tcl_ParseArgsObjv(interp, table, &(int){2}, (Tcl_Obj *[]){word("p"), word("-odd")}, NULL));
}

static void test(void) {
    creation();
    information();
    traces();
    math_functions();
    option_tables();
}
