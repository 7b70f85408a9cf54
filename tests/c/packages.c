/* Packages, configuration, and loading of extensions. */
#include "check.h"

static int builtin_init(Tcl_Interp *interp) {
    return Tcl_Eval(interp, "set ::initialised [interp issafe]");
}

static void versions(void) {
    int major, minor, patch, level;
    char *data = NULL;
    Tcl_GetVersion(&major, &minor, &patch, &level);
    printf("%d.%d.%d %d\n", major, minor, patch, level);
    CODE(Tcl_PkgProvideEx(interp, "thing", "2.5", "table"));
    CODE(Tcl_PkgProvide(interp, "thing", "3"));
    TEXT(Tcl_PkgRequireEx(interp, "thing", "2.1", 0, &data));
    TEXT(data);
    TEXT(Tcl_PkgRequire(interp, "thing", "1-", 0));
    TEXT(Tcl_PkgRequire(interp, "thing", "2.1", 1));
    CODE(TCL_ERROR);
    TEXT(Tcl_PkgPresent(interp, "thing", NULL, 0));
    TEXT(Tcl_PkgPresent(interp, "absent", "1", 0));
    CODE(TCL_ERROR);
    CODE(Tcl_PkgRequireProc(interp, "thing", 2, (Tcl_Obj *[]){word("1-2"), word("2.4-")}, NULL));
    TEXT(Tcl_PkgInitStubsCheck(interp, "8.6", 1));
    TEXT(Tcl_PkgInitStubsCheck(interp, "8.5", 1));
    CODE(TCL_OK);
    static const Tcl_Config settings[] = {{"colour", "caf\xe9"}, {"size", "3"}, {NULL, NULL}};
    Tcl_RegisterConfig(interp, "thing", settings, "iso8859-1");
    run("list [thing::pkgconfig list] [thing::pkgconfig get colour]");
}

static void loading(void) {
    Tcl_StaticPackage(NULL, "Builtin", builtin_init, builtin_init);
    EACH(script, "load {} Builtin; set initialised", "interp create -safe safe; load {} Builtin safe; safe eval {set initialised}",
         "load {} Absent", "load {} {}", "unload {} Builtin", "load ./libloadable.so; square 12345678901234567890",
         "package present loadable", "info loaded {}", "load ./libloadable.so Other", "load ./libloadable.so {} safe",
         "interp create child; load {} Loadable child; child eval square 3", "unload ./libloadable.so {} child",
         "unload ./libloadable.so; info commands square", "info loaded",
         "unload ./libloadable.so", "unload -nocomplain ./libloadable.so", "load ././libloadable.so Future",
         "load -global -lazy -- ./libloadable.so; square 4", "load ./libcounter.so; counter next; next; next",
         "load ./absent.so", "load -odd x", "load") {
        run(script);
    }

    Tcl_LoadHandle handle;
    void *found[1];
    CODE(Tcl_LoadFile(interp, word("./libloadable.so"), (const char *[]){"Future_Init", NULL}, 0, found, &handle));
    INT(Tcl_FindSymbol(interp, handle, "Future_Init") == found[0]);
    INT(Tcl_FindSymbol(NULL, handle, "absent") == NULL);
    CODE(Tcl_FSUnloadFile(interp, handle));
}

/* Where an interpreter only receives errors, there need be none. */
static void without_interpreter(void) {
    Tcl_LoadHandle handle;
    Tcl_FSUnloadFileProc *unload;
    Tcl_PackageInitProc *first, *second;
    INT(Tcl_LoadFile(NULL, word("./libloadable.so"), NULL, 0, NULL, &handle));
    INT(Tcl_FSUnloadFile(NULL, handle));
    INT(Tcl_FSLoadFile(NULL, word("./libloadable.so"), "Future_Init", "absent", &first, &second, &handle, &unload));
    INT(Tcl_ZlibDeflate(NULL, TCL_ZLIB_FORMAT_RAW, word("text"), 1, NULL));
    INT(Tcl_ZlibInflate(NULL, TCL_ZLIB_FORMAT_RAW, word("text"), 0, NULL));
    INT(Tcl_GetChannelNames(NULL));
    Tcl_Command ensemble = Tcl_CreateEnsemble(interp, "::group", NULL, 0);
    INT(Tcl_SetEnsembleMappingDict(NULL, ensemble, fresh("gather ::list")));
    INT(Tcl_SetEnsembleFlags(NULL, ensemble, TCL_ENSEMBLE_PREFIX));
    run("group g a b");
}

static void test(void) {
    versions();
    CODE(Tcl_Init(interp));
    run("package require msgcat; msgcat::mc hello");
    CODE(Tcl_RecordAndEval(interp, "set recorded 1", 0));
    CODE(Tcl_RecordAndEvalObj(interp, word("set recorded 2"), TCL_NO_EVAL));
    run("list $recorded [history event 1] [history event 2]");
    loading();
    without_interpreter();
}
