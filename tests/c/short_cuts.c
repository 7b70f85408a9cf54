/* The edges of the quick ways: storage that is used again, text that is part of its target, and many or long words. */
#include "check.h"

static void walk_after(const char *script) {
    int is_done, count = 0, number, sum = 0;
    Tcl_DictSearch search;
    Tcl_Obj *key, *value;
    must(script);
    Tcl_DictObjFirst(interp, Tcl_GetVar2Ex(interp, "table", NULL, 0), &search, &key, &value, &is_done);
    for (; !is_done; Tcl_DictObjNext(&search, &key, &value, &is_done)) {
        Tcl_GetIntFromObj(interp, value, &number);
        sum += number + strlen(Tcl_GetString(key));
        count++;
    }
    printf("%s: %d entries, sum %d\n", script, count, sum);
}

static void dicts(void) {
    EACH(script, "for {set i 0} {$i < 20} {incr i} {dict set table $i [expr {$i * 2}]}", "dict incr table 3",
         "dict set table 5 [incr i]", "dict set table k$i [incr i]", "dict unset table 0",
         "set copy $table; dict set table 19 [incr i]", "set table $copy",
         "dict update table 7 seven {incr seven}", "foreach i {1 2 3 4 5 6 7 8 9 10 11} {dict unset table $i}",
         "set table [dict replace $table 12 [incr i]]", "dict unset table 13; dict incr table 14")
        walk_after(script);
}

static void setters(void) {
    int number;
    Tcl_Obj *object = keep(fresh("some longer text")), *element;
    Tcl_SetStringObj(object, Tcl_GetString(object) + 5, -1);
    OBJECT(object);
    Tcl_SetStringObj(object, "", 0);
    Tcl_AppendToObj(object, "12 {3 4}", -1);
    Tcl_ListObjIndex(interp, object, 1, &element);
    Tcl_SetStringObj(object, Tcl_GetString(element), -1);
    OBJECT(object);
    Tcl_ListObjIndex(interp, object, 1, &element);
    Tcl_ListObjReplace(interp, object, 0, 1, 1, &element);
    OBJECT(object);
    Tcl_SetDoubleObj(object, 1.5);
    OBJECT(object);
    Tcl_SetWideIntObj(object, 0xFFFFFFFF);
    CODE(Tcl_GetIntFromObj(interp, object, &number));
    INT(number);
    Tcl_SetStringObj(object, "7", -1);
    TEXT(type_of(object));
    release(object);
}

static void elements(void) {
    Tcl_DString list;
    Tcl_DStringInit(&list);
    EACH(element, "#a", "#b", "", "c d", "e{") Tcl_DStringAppendElement(&list, element);
    for (int i = 0; i < 5; i++) Tcl_DStringAppendElement(&list, text_of(word(Tcl_DStringValue(&list))));
    INT(Tcl_DStringLength(&list));
    EACH(element, "#a", "#b", "e{", Tcl_DStringValue(&list)) Tcl_AppendElement(interp, element);
    Tcl_AppendResult(interp, " ", Tcl_DStringValue(&list), NULL);
    printf("%.40s %zu\n", Tcl_GetStringResult(interp), strlen(Tcl_GetStringResult(interp)));
    Tcl_ResetResult(interp);
    Tcl_DStringFree(&list);
}

static int last_string(ClientData data, Tcl_Interp *caller, int count, const char *words[]) {
    printf("%d strings, the second of %zu bytes, then %s\n", count, strlen(words[1]), or_null(words[count]));
    Tcl_SetResult(caller, (char *)words[count - 1], TCL_VOLATILE);
    return TCL_OK;
}

static int last_object(ClientData data, Tcl_Interp *caller, int count, Tcl_Obj *const words[]) {
    Tcl_SetObjResult(caller, words[count - 1]);
    return TCL_OK;
}

static void words(void) {
    Tcl_CreateCommand(interp, "strings", last_string, NULL, NULL);
    Tcl_CreateObjCommand(interp, "objects", last_object, NULL, NULL);
    run("strings [string repeat ab 300] {} [expr {1 / 4.0}]");
    run("strings {*}[lrepeat 40 [expr {6 * 7}]]");
    run("lmap n {6 7 8 40} {objects {*}[lrepeat $n a] [incr n]}");
}

static void test(void) {
    dicts();
    setters();
    elements();
    words();
}
