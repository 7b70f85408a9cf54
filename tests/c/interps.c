/* The life of an interpreter; children, aliases, limits and cancellation. */
#include "check.h"

static void note_gone(ClientData data, Tcl_Interp *gone) {
    printf("%s, deleted %d\n", (char *)data, Tcl_InterpDeleted(gone) != 0);
}

static int delete_own(ClientData data, Tcl_Interp *own, int objc, Tcl_Obj *const objv[]) {
    Tcl_DeleteInterp(own);
    printf("active %d, deleted %d\n", Tcl_InterpActive(own), Tcl_InterpDeleted(own) != 0);
    return TCL_OK;
}

static void lifetimes(void) {
    Tcl_InterpDeleteProc *callback;
    Tcl_Interp *other = Tcl_CreateInterp();
    Tcl_SetAssocData(other, "key", note_gone, "first");
    TEXT(Tcl_GetAssocData(other, "key", &callback));
    INT(callback == note_gone);
    Tcl_DeleteAssocData(other, "key");
    TEXT(Tcl_GetAssocData(other, "key", NULL));
    char *cancelled = "cancelled";
    Tcl_CallWhenDeleted(other, note_gone, cancelled);
    Tcl_CallWhenDeleted(other, note_gone, "callback");
    Tcl_DontCallWhenDeleted(other, note_gone, cancelled);

    Tcl_CreateObjCommand(other, "deleteOwn", delete_own, NULL, NULL);
    Tcl_Preserve(other);
    INT(Tcl_InterpActive(other));
    INT(Tcl_Eval(other, "set kept value; deleteOwn; set after 1"));
    TEXT(Tcl_GetStringResult(other));
    TEXT(Tcl_GetVar(other, "kept", 0));
    Tcl_Release(other);
    puts("released");

    for (int i = 0; i < 1000; i++) {
        other = Tcl_CreateInterp();
        Tcl_Eval(other, "proc p {} {namespace eval a {variable v [list a $::tcl_version]}; upvar 0 x y}; p");
        Tcl_DeleteInterp(other);
    }
}

static void children(void) {
    int count;
    const char *target_name, **strings;
    Tcl_Obj **objects;
    Tcl_Interp *target, *child = Tcl_CreateSlave(interp, "child", 1), *grandchild = Tcl_CreateSlave(interp, "child grand", 0);
    printf("%d %d %d\n", Tcl_IsSafe(interp), Tcl_IsSafe(child), Tcl_IsSafe(grandchild));
    INT(Tcl_GetSlave(child, "grand") == grandchild && Tcl_GetMaster(child) == interp && !Tcl_GetMaster(interp));
    CODE(Tcl_GetInterpPath(interp, grandchild));
    CODE(Tcl_CreateAlias(child, "first", interp, "list", 2, (const char *[]){"a", "b c"}));
    CODE(Tcl_CreateAliasObj(child, "second", interp, "string", 1, (Tcl_Obj *[]){fresh("toupper")}));
    run("child eval {list [first d] [second e]}");
    Tcl_GetAlias(child, "first", &target, &target_name, &count, &strings);
    printf("%d %s %d %s\n", target == interp, target_name, count, strings[1]);
    Tcl_Free((char *)strings);
    Tcl_GetAliasObj(child, "second", &target, &target_name, &count, &objects);
    printf("%s %d %s\n", target_name, count, text_of(objects[0]));
    CODE(Tcl_GetAliasObj(interp, "absent", &target, &target_name, &count, &objects));
    INT(Tcl_HideCommand(child, "first", "secret"));
    run("list [child eval {info commands first}] [child invokehidden secret]");
    INT(Tcl_ExposeCommand(child, "secret", "third"));
    run("child eval third");
    CODE(Tcl_ExposeCommand(interp, "secret", "third"));
    Tcl_CallWhenDeleted(grandchild, note_gone, "grandchild");
    Tcl_DeleteInterp(child);
    run("interp children");

    Tcl_Interp *other = Tcl_CreateInterp();
    INT(Tcl_MakeSafe(other));
    Tcl_Eval(other, "list [interp issafe] [info commands exec] [info exists env]");
    TEXT(Tcl_GetStringResult(other));
    Tcl_DeleteInterp(other);
}

static void extend_once(ClientData data, Tcl_Interp *limited) {
    static int calls;
    puts("limit reached");
    if (calls++ == 0) Tcl_LimitSetCommands(limited, Tcl_LimitGetCommands(limited) + 50);
}

static void note_removed(ClientData data) {
    puts("handler removed");
}

static int cancel(ClientData data, Tcl_Interp *own, int objc, Tcl_Obj *const objv[]) {
    return Tcl_CancelEval(own, objc > 1 ? fresh("by request") : NULL, NULL, objc > 1 ? TCL_CANCEL_UNWIND : 0);
}

static void limits(void) {
    Tcl_Time deadline;
    Tcl_Interp *child = Tcl_CreateSlave(interp, "limited", 1);
    must("set used [limited eval {proc step {} {}; info cmdcount}]");
    Tcl_LimitSetCommands(child, atoi(Tcl_GetVar(interp, "used", 0)) + 50);
    Tcl_LimitTypeSet(child, TCL_LIMIT_COMMANDS);
    Tcl_LimitAddHandler(child, TCL_LIMIT_COMMANDS, extend_once, NULL, note_removed);
    INT(Tcl_LimitCheck(child));
    run("limited eval {while 1 {catch step}}");
    printf("%d %d %d\n", Tcl_LimitExceeded(child), Tcl_LimitTypeExceeded(child, TCL_LIMIT_TIME),
           Tcl_LimitTypeEnabled(child, TCL_LIMIT_COMMANDS));
    Tcl_LimitRemoveHandler(child, TCL_LIMIT_COMMANDS, extend_once, NULL);
    Tcl_LimitTypeReset(child, TCL_LIMIT_COMMANDS);
    INT(Tcl_LimitReady(child));

    INT(Tcl_LimitGetGranularity(child, TCL_LIMIT_TIME));
    Tcl_LimitSetGranularity(child, TCL_LIMIT_TIME, 1);
    Tcl_LimitSetTime(child, &(Tcl_Time){1000, 5000});
    Tcl_LimitGetTime(child, &deadline);
    printf("%ld %ld\n", deadline.sec, deadline.usec);
    Tcl_LimitTypeSet(child, TCL_LIMIT_TIME);
    INT(Tcl_LimitReady(child));
    run("limited eval {while 1 step}");

    Tcl_CreateObjCommand(interp, "cancel", cancel, NULL, NULL);
    run("proc step {} {}; catch {cancel; while 1 step} message; set message");
    CODE(Tcl_Canceled(interp, TCL_LEAVE_ERR_MSG));
    run("catch {cancel unwinding; while 1 step}; set unreached 1");
}

static void note_command_gone(ClientData own) {
    TEXT(Tcl_GetAssocData(own, "key", NULL));
}

/* A preserved child keeps its contents, and even a hidden command goes before the data that it may use. */
static void preserved_children(void) {
    for (int by_script = 0; by_script < 2; by_script++) {
        Tcl_Interp *child = Tcl_CreateSlave(interp, "kept", 0);
        Tcl_SetAssocData(child, "key", note_gone, "data of the child");
        Tcl_CreateObjCommand(child, "secret", delete_own, child, note_command_gone);
        Tcl_HideCommand(child, "secret", "secret");
        Tcl_SetVar(child, "v", "still there", 0);
        Tcl_Preserve(child);
        if (by_script) must("interp delete kept");
        else Tcl_DeleteInterp(child);
        TEXT(Tcl_GetVar(child, "v", 0));
        Tcl_Release(child);
        run("interp exists kept");
    }
}

static void test(void) {
    lifetimes();
    children();
    preserved_children();
    limits();
}
