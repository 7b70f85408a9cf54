/* A host that runs the event loop itself, through Tcl_SetNotifier. */
#define OWN_START install_notifier
static void install_notifier(void);
#include "check.h"
#include <poll.h>

static struct pollfd watched = {-1};
static Tcl_FileProc *on_ready;
static ClientData ready_data;
static int has_timer, waits;

static void set_timer(const Tcl_Time *delay) {
    has_timer |= delay != NULL;
}

static int wait_for_event(const Tcl_Time *timeout) {
    waits++;
    if (poll(&watched, 1, timeout ? timeout->sec * 1000 + (timeout->usec + 999) / 1000 : -1) <= 0) return 0;
    on_ready(ready_data, TCL_READABLE);
    return 1;
}

static void watch(int descriptor, int mask, Tcl_FileProc *procedure, ClientData data) {
    watched = (struct pollfd){descriptor, POLLIN};
    on_ready = procedure;
    ready_data = data;
}

static void unwatch(int descriptor) {
    if (descriptor == watched.fd) watched.fd = -1;
}

static ClientData initialize(void) {
    return &watched;
}

static void ignore(ClientData data) {}

static void ignore_mode(int mode) {}

static void install_notifier(void) {
    Tcl_SetNotifier(&(Tcl_NotifierProcs){set_timer, wait_for_event, watch, unwatch, initialize, ignore, ignore, ignore_mode});
}

static void test(void) {
    run("after 5 {set state timed}; vwait state; set state");
    INT(waits > 0);
    run("lassign [chan pipe] from to; fileevent $from readable {set state [gets $from]}; puts $to line; flush $to");
    INT(watched.fd >= 0);
    run("vwait state; close $from; close $to; set state");
    INT(watched.fd);
    has_timer = 0;
    must("after 0 {set state served}");
    INT(has_timer);
    Tcl_SetServiceMode(TCL_SERVICE_ALL);
    Tcl_ServiceAll();
    run("set state");
}
