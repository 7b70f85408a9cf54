/* Cancelling a script from another thread, while it waits. */
#include "check.h"
#include <pthread.h>

static pthread_t thread;

static void *cancel_soon(void *target) {
    usleep(20000);
    Tcl_CancelEval(target, NULL, NULL, 0);
    return NULL;
}

static int start_canceller(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    return pthread_create(&thread, NULL, cancel_soon, interp);
}

static void test(void) {
    Tcl_CreateObjCommand(interp, "cancelSoon", start_canceller, NULL, NULL);
    EACH(script, "cancelSoon; vwait forever", "cancelSoon; after 100000", "cancelSoon; vwait again") {
        run(script);
        pthread_join(thread, NULL);
    }
    INT(Tcl_CancelEval(NULL, NULL, NULL, 0));
}
