/* Namespaces and ensembles. */
#include "check.h"

static void note_deleted(ClientData data) {
    printf("deleted %s\n", (char *)data);
}

static int current(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    if (objc > 1) {
        Tcl_WrongNumArgs(interp, 1, objv, NULL);
        return TCL_ERROR;
    }
    Tcl_SetObjResult(interp, fresh(Tcl_GetCurrentNamespace(interp)->fullName));
    return TCL_OK;
}

static void ensembles(Tcl_Namespace *space) {
    int flags;
    Tcl_Obj *setting;
    Tcl_Namespace *owner;
    Tcl_Command token = Tcl_CreateEnsemble(interp, "::tool", space, TCL_ENSEMBLE_PREFIX);
    run("tool cur");
    run("tool cur extra");
    INT(Tcl_IsEnsemble(token));
    INT(Tcl_IsEnsemble(Tcl_FindCommand(interp, "set", NULL, 0)));
    INT(Tcl_FindEnsemble(interp, word("tool"), 0) == token);
    INT(Tcl_FindEnsemble(interp, word("set"), TCL_LEAVE_ERR_MSG) == NULL);
    CODE(TCL_ERROR);
    Tcl_GetEnsembleMappingDict(interp, token, &setting);
    OBJECT(setting);
    CODE(Tcl_SetEnsembleMappingDict(interp, token, fresh("a {::list A} bee {::list B}")));
    CODE(Tcl_SetEnsembleMappingDict(interp, token, word("a relative")));
    CODE(Tcl_SetEnsembleSubcommandList(interp, token, fresh("bee")));
    CODE(Tcl_SetEnsembleParameterList(interp, token, fresh("subject")));
    CODE(Tcl_SetEnsembleFlags(interp, token, 0));
    run("tool it bee 1");
    run("tool it b");
    must("proc fallback args {list ::list other}");
    CODE(Tcl_SetEnsembleUnknownHandler(interp, token, fresh("::fallback")));
    run("tool it a");
    int (*readers[])(Tcl_Interp *, Tcl_Command, Tcl_Obj **) = {Tcl_GetEnsembleMappingDict, Tcl_GetEnsembleSubcommandList,
                                                               Tcl_GetEnsembleParameterList, Tcl_GetEnsembleUnknownHandler};
    for (int i = 0; i < 4; i++) {
        readers[i](interp, token, &setting);
        OBJECT(setting);
    }
    Tcl_GetEnsembleFlags(interp, token, &flags);
    Tcl_GetEnsembleNamespace(interp, token, &owner);
    printf("%d %d\n", flags, owner == space);
    CODE(Tcl_GetEnsembleFlags(interp, Tcl_FindCommand(interp, "set", NULL, 0), &flags));

    /* Extensions add subcommands to the built-in ensembles this way. */
    token = Tcl_FindEnsemble(interp, word("string"), 0);
    Tcl_GetEnsembleMappingDict(interp, token, &setting);
    setting = Tcl_DuplicateObj(setting);
    Tcl_DictObjPut(interp, setting, word("where"), word("::outer::inner::current"));
    Tcl_SetEnsembleMappingDict(interp, token, setting);
    run("list [string where] [string length abc]");
}

static void test(void) {
    Tcl_Namespace *global = Tcl_GetGlobalNamespace(interp);
    Tcl_Namespace *space = Tcl_CreateNamespace(interp, "outer::inner", "inner", note_deleted);
    printf("<%s> <%s> %d\n", global->name, global->fullName, global->parentPtr == NULL);
    printf("%s %s %s %s\n", space->name, space->fullName, space->parentPtr->fullName, (char *)space->clientData);
    INT(Tcl_CreateNamespace(interp, "outer::inner", NULL, NULL) == NULL);
    CODE(TCL_ERROR);
    INT(Tcl_FindNamespace(interp, "inner", space->parentPtr, 0) == space);
    INT(Tcl_FindNamespace(interp, "inner", NULL, TCL_LEAVE_ERR_MSG) == NULL);
    CODE(TCL_ERROR);

    Tcl_Command token = Tcl_CreateObjCommand(interp, "outer::inner::current", current, NULL, NULL);
    run("namespace eval outer {inner::current}");
    INT(Tcl_FindCommand(interp, "current", space, 0) == token);
    INT(Tcl_FindCommand(interp, "set", space, 0) != NULL);
    INT(Tcl_FindCommand(interp, "set", space, TCL_NAMESPACE_ONLY) != NULL);
    INT(Tcl_FindCommand(interp, "current", space, TCL_GLOBAL_ONLY | TCL_LEAVE_ERR_MSG) != NULL);
    CODE(TCL_ERROR);

    CODE(Tcl_Export(interp, space, "old*", 0));
    CODE(Tcl_Export(interp, space, "cur*", 1));
    CODE(Tcl_Export(interp, space, "a::b", 0));
    Tcl_Obj *patterns = fresh("earlier");
    Tcl_AppendExportList(interp, space, patterns);
    OBJECT(patterns);
    must("proc current {} {}");
    CODE(Tcl_Import(interp, NULL, "outer::inner::*", 0));
    CODE(Tcl_Import(interp, NULL, "outer::inner::*", 1));
    run("namespace origin current");
    CODE(Tcl_ForgetImport(interp, global, "outer::inner::current"));
    run("info commands current");

    OBJECT(Tcl_GetNamespaceUnknownHandler(interp, global));
    OBJECT(Tcl_GetNamespaceUnknownHandler(interp, space));
    CODE(Tcl_SetNamespaceUnknownHandler(interp, space, fresh("list handled")));
    run("namespace eval outer::inner {absent 1}");

    ensembles(space);
    Tcl_DeleteNamespace(space->parentPtr);
    run("list [namespace exists outer] [info commands tool]");
    Tcl_CreateNamespace(interp, "last", "with the interpreter", note_deleted);
}
