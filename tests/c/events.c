/* The event loop: queued events, sources, timers, idle calls, files, other threads and signals. */
#include "check.h"
#include <signal.h>

typedef struct {
    Tcl_Event header;
    const char *name;
} Named;

static int is_done, descriptors[2];
static Tcl_AsyncHandler handler;

static int serve(Tcl_Event *event, int flags) {
    if (!(flags & TCL_WINDOW_EVENTS)) return 0;
    printf("event %s\n", ((Named *)event)->name);
    return is_done = 1;
}

static Tcl_Event *named(const char *name) {
    Named *event = ckalloc(sizeof *event);
    event->header.proc = serve;
    event->name = name;
    return &event->header;
}

static int has_name(Tcl_Event *event, ClientData name) {
    return event->proc == serve && !strcmp(((Named *)event)->name, name);
}

static void note(ClientData text) {
    puts(text);
    is_done = 1;
}

static void drain(void) {
    while (Tcl_DoOneEvent(TCL_DONT_WAIT)) {}
}

static void wait_until_done(void) {
    for (is_done = 0; !is_done;) Tcl_DoOneEvent(0);
}

static void prepare(ClientData data, int flags) {
    Tcl_SetMaxBlockTime(&(Tcl_Time){0, 1000});
}

static void check(ClientData count, int flags) {
    if (++*(int *)count == 3) Tcl_QueueEvent(named("from the source"), TCL_QUEUE_TAIL);
}

static void readable(ClientData data, int mask) {
    char byte;
    printf("mask %d, %d byte\n", mask, (int)read(descriptors[0], &byte, 1));
    is_done = 1;
}

static void send_event(ClientData thread) {
    Tcl_ThreadQueueEvent(thread, named("from a thread"), TCL_QUEUE_TAIL);
    Tcl_ThreadAlert(thread);
    Tcl_ExitThread(0);
}

static void on_signal(int number) {
    Tcl_AsyncMark(handler);
}

static int interrupt(ClientData data, Tcl_Interp *running, int code) {
    printf("asynchronous, in an interpreter: %d\n", running != NULL);
    if (running) Tcl_SetObjResult(running, fresh("interrupted"));
    return TCL_ERROR;
}

static int raise_signal(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    return raise(SIGUSR1);
}

static void queue(void) {
    Tcl_ThreadQueueEvent(Tcl_GetCurrentThread(), named("to its own thread"), TCL_QUEUE_TAIL);
    Tcl_QueueEvent(named("tail"), TCL_QUEUE_TAIL);
    Tcl_QueueEvent(named("head"), TCL_QUEUE_HEAD);
    Tcl_QueueEvent(named("first mark"), TCL_QUEUE_MARK);
    Tcl_QueueEvent(named("second mark"), TCL_QUEUE_MARK);
    Tcl_QueueEvent(named("unwanted"), TCL_QUEUE_TAIL);
    Tcl_DeleteEvents(has_name, "unwanted");
    INT(Tcl_DoOneEvent(TCL_TIMER_EVENTS | TCL_DONT_WAIT));
    INT(Tcl_ServiceEvent(TCL_ALL_EVENTS));
    INT(Tcl_SetServiceMode(TCL_SERVICE_ALL) >= 0 && Tcl_GetServiceMode());
    INT(Tcl_ServiceAll());
    Tcl_SetServiceMode(TCL_SERVICE_NONE);
    INT(Tcl_ServiceAll());
}

static void callbacks(void) {
    char *cancelled = "cancelled";
    int checks = 0;
    Tcl_DoWhenIdle(note, cancelled);
    Tcl_DoWhenIdle(note, "idle");
    Tcl_DoWhenIdle(note, cancelled);
    Tcl_CancelIdleCall(note, cancelled);
    Tcl_DeleteTimerHandler(Tcl_CreateTimerHandler(0, note, cancelled));
    Tcl_CreateTimerHandler(0, note, "timer");
    Tcl_Sleep(2);
    drain();
    Tcl_CreateTimerHandler(5, note, "later timer");
    wait_until_done();

    Tcl_CreateEventSource(prepare, check, &checks);
    wait_until_done();
    Tcl_DeleteEventSource(prepare, check, &checks);
    drain();
    INT(checks);

    INT(pipe(descriptors) + write(descriptors[1], "ab", 2));
    Tcl_CreateFileHandler(descriptors[0], TCL_READABLE, readable, NULL);
    wait_until_done();
    Tcl_DeleteFileHandler(descriptors[0]);
    drain();
}

static void fixed_time(Tcl_Time *time, ClientData data) {
    *time = (Tcl_Time){86400, 5};
}

static void test(void) {
    queue();
    callbacks();

    Tcl_ThreadId thread;
    Tcl_CreateThread(&thread, send_event, Tcl_GetCurrentThread(), TCL_THREAD_STACK_DEFAULT, TCL_THREAD_JOINABLE);
    wait_until_done();
    Tcl_JoinThread(thread, NULL);

    handler = Tcl_AsyncCreate(interrupt, NULL);
    signal(SIGUSR1, on_signal);
    Tcl_CreateObjCommand(interp, "raise", raise_signal, NULL, NULL);
    run("raise; while 1 {}");
    raise(SIGUSR1);
    INT(Tcl_AsyncReady());
    CODE(Tcl_AsyncInvoke(interp, TCL_OK));
    raise(SIGUSR1);
    drain();
    Tcl_AsyncDelete(handler);

    must("proc bgerror message {set ::reported [list $message $::errorCode]}");
    Tcl_BackgroundException(interp, Tcl_Eval(interp, "error late {} LATE"));
    run("vwait reported; set reported");

    Tcl_GetTimeProc *tell;
    Tcl_ScaleTimeProc *scale;
    ClientData data;
    Tcl_Time now;
    Tcl_QueryTimeProc(&tell, &scale, &data);
    Tcl_SetTimeProc(fixed_time, scale, NULL);
    run("clock microseconds");
    Tcl_SetTimeProc(tell, scale, data);
    Tcl_GetTime(&now);
    INT(now.sec > 1000000000);
}
