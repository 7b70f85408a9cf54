/* The private functions and fields that Expect, TclX, Thread, vfs and BLT use, reached as they reach them. */
#include "check.h"

typedef struct {
    int magic;
    void **hooks;
    void *slots[];
} Table;

#define FIELD(type, base, offset) (*(type *)((char *)(base) + (offset)))
#define INTERNAL(result, slot, ...) ((result(*)(__VA_ARGS__))((Table *)FIELD(Table *, interp, 24)->hooks[1])->slots[slot])

int Tcl_PushCallFrame(Tcl_Interp *, Tcl_CallFrame *, Tcl_Namespace *, int);
void Tcl_PopCallFrame(Tcl_Interp *);
Tcl_Var Tcl_FindNamespaceVar(Tcl_Interp *, const char *, Tcl_Namespace *, int);
void Tcl_GetVariableFullName(Tcl_Interp *, Tcl_Var, Tcl_Obj *);

static int show_depth(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    INT(FIELD(int, interp, 152));
    return TCL_OK;
}

static void test(void) {
    const char *list = " {a b}  c\\ d", *element;
    int size, is_literal, index;
    while (*list) {
        INTERNAL(int, 22, Tcl_Interp *, const char *, int, const char **, const char **, int *, int *)
        (interp, list, strlen(list), &element, &list, &size, &is_literal);
        printf("<%.*s> %d <%s>\n", size, element, is_literal, list);
    }
    CODE(INTERNAL(int, 34, Tcl_Interp *, Tcl_Obj *, int, int *)(interp, word("end-2"), 9, &index));
    INT(index);
    INT(INTERNAL(int, 46, void)());
    INT(INTERNAL(int, 62, Tcl_Obj *)(word("if {")));
    must("namespace eval space {variable v 1; proc p {} {}}");
    CODE(INTERNAL(int, 96, Tcl_Interp *, const char *, const char *)(interp, "space::p", "q"));
    EACH(name, "q", "set") INT(INTERNAL(void *, 23, Tcl_Interp *, const char *)(interp, name) != NULL);

    Tcl_HashTable *commands = &FIELD(Tcl_HashTable, INTERNAL(Tcl_Namespace *, 125, Tcl_Interp *)(interp), 160);
    EACH(name, "q", "absent") INT(Tcl_FindHashEntry(commands, name) != NULL);
    Tcl_CreateObjCommand(interp, "depth", show_depth, NULL, NULL);
    must("depth; q; apply {{} depth}");

    Tcl_CallFrame frame;
    Tcl_Obj *name = Tcl_NewObj();
    Tcl_PushCallFrame(interp, &frame, Tcl_FindNamespace(interp, "space", NULL, 0), 0);
    run("list [namespace current] $v");
    Tcl_GetVariableFullName(interp, Tcl_FindNamespaceVar(interp, "v", NULL, 0), name);
    Tcl_PopCallFrame(interp);
    OBJECT(name);
    INT(Tcl_FindNamespaceVar(interp, "v", NULL, 0) == NULL);
}
