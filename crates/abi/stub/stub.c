/* libtclstub8.6.a: finds the function tables of whichever Tcl 8.6 library has loaded an extension. */
#define USE_TCL_STUBS
#define USE_INTERP_RESULT
#include "tcl.h"
#include "tclTomMath.h"

#define PRIVATE __attribute__((visibility("hidden")))

PRIVATE const TclStubs *tclStubsPtr;
PRIVATE const struct TclPlatStubs *tclPlatStubsPtr;
PRIVATE const struct TclIntStubs *tclIntStubsPtr;
PRIVATE const struct TclIntPlatStubs *tclIntPlatStubsPtr;
PRIVATE const TclTomMathStubs *tclTomMathStubsPtr;

/* Every interpreter has the table's address just after its public fields. */
typedef struct {
    Tcl_Interp visible;
    const TclStubs *table;
} InterpStart;

static int is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* Whether `wanted` has the form major.minor, and `actual` is that release or a patch of it. */
static int is_same_release(const char *wanted, const char *actual) {
    int separators = 0;
    for (; *wanted; wanted++, actual++) {
        if (*wanted != *actual) return 0;
        separators += !is_digit(*wanted);
    }
    return separators == 1 && !is_digit(*actual);
}

PRIVATE const char *Tcl_InitStubs(Tcl_Interp *interp, const char *version, int exact) {
    const TclStubs *table = ((InterpStart *)interp)->table;
    const char *actual;
    if (!table || table->magic != TCL_STUB_MAGIC) {
        interp->result = (char *)"interpreter uses an incompatible stubs mechanism";
        interp->freeProc = TCL_STATIC;
        return NULL;
    }
    actual = table->tcl_PkgRequireEx(interp, "Tcl", version, 0, NULL);
    if (actual && exact && !is_same_release(version, actual)) {
        actual = table->tcl_PkgRequireEx(interp, "Tcl", version, 1, NULL);
    }
    if (!actual) return NULL;
    tclStubsPtr = table;
    if (table->hooks) {
        tclPlatStubsPtr = table->hooks->tclPlatStubs;
        tclIntStubsPtr = table->hooks->tclIntStubs;
        tclIntPlatStubsPtr = table->hooks->tclIntPlatStubs;
    }
    return actual;
}

PRIVATE const char *TclTomMathInitializeStubs(Tcl_Interp *interp, const char *version, int epoch, int revision) {
    const TclTomMathStubs *table = NULL;
    const char *actual = Tcl_PkgRequireEx(interp, "tcl::tommath", version, 0, &table);
    if (!actual) return NULL;
    if (!table || table->tclBN_epoch() != epoch || table->tclBN_revision() != revision) {
        Tcl_SetObjResult(interp, Tcl_ObjPrintf("tcl::tommath %s has no compatible stub table", actual));
        return NULL;
    }
    tclTomMathStubsPtr = table;
    return actual;
}
