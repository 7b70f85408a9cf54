/* The array of a list's elements holds only objects, however scripts change the list between two looks. */
#include "check.h"

static void show(const char *label) {
    int count, sum = 0, number;
    Tcl_Obj **elements;
    Tcl_ListObjGetElements(interp, Tcl_GetVar2Ex(interp, "numbers", NULL, 0), &count, &elements);
    for (int i = 0; i < count; i++) {
        Tcl_GetIntFromObj(interp, elements[i], &number);
        sum += number;
    }
    if (label) printf("%s: %d elements, sum %d\n", label, count, sum);
}

static int look(ClientData data, Tcl_Interp *caller, int count, Tcl_Obj *const words[]) {
    show(NULL);
    return TCL_OK;
}

static void after(const char *script) {
    if (Tcl_Eval(interp, script) != TCL_OK) puts(Tcl_GetStringResult(interp));
    show(script);
}

static void test(void) {
    Tcl_CreateObjCommand(interp, "look", look, NULL, NULL);
    after("set numbers [lmap n {1 2 3 4 5 6 7 8} {incr n}]; list");
    after("lappend numbers [expr {[llength $numbers] * 10}]; list");
    after("lset numbers 0 [expr {[llength $numbers] * 100}]; list");
    after("set whole [linsert $numbers 0 [llength $numbers]]; set numbers [lrange $whole 2 end]; list");
    after("set numbers $whole; unset whole");
    after("for {set i 0} {$i < 20000} {incr i} {lset numbers 1 $i; look}");
    after("for {set i 0} {$i < 300} {incr i} {lappend numbers $i; look}");
    Tcl_ListObjAppendElement(interp, Tcl_GetVar2Ex(interp, "numbers", NULL, 0), Tcl_NewIntObj(5));
    show("appended from C");
}
