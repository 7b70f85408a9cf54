/* Threads, locks, thread data and exit handlers. */
#include "check.h"
#include <dirent.h>
#include <pthread.h>

TCL_DECLARE_MUTEX(mutex)
static Tcl_Condition changed;
static Tcl_ThreadDataKey key;
static int total, turn;

static void note_exit(ClientData data) {
    printf("exit handler %s\n", (char *)data);
}

static void count(ClientData data) {
    int *own = Tcl_GetThreadData(&key, sizeof *own);
    Tcl_Interp *local = Tcl_CreateInterp();
    for (int i = 0; i < 10000; i++) {
        Tcl_MutexLock(&mutex);
        total++;
        Tcl_MutexUnlock(&mutex);
        ++*(int *)Tcl_GetThreadData(&key, sizeof *own);
    }
    Tcl_Eval(local, "proc fib n {expr {$n < 2 ? $n : [fib [incr n -1]] + [fib [incr n -1]]}}; fib 15");
    int result = *own + atoi(Tcl_GetStringResult(local));
    Tcl_DeleteInterp(local);
    Tcl_ExitThread(result);
}

static void answer(ClientData data) {
    char *removed = "removed";
    Tcl_CreateThreadExitHandler(note_exit, "of the thread");
    Tcl_CreateThreadExitHandler(note_exit, removed);
    Tcl_DeleteThreadExitHandler(note_exit, removed);
    Tcl_MutexLock(&mutex);
    while (turn != 1) Tcl_ConditionWait(&changed, &mutex, NULL);
    *(Tcl_ThreadId *)data = Tcl_GetCurrentThread();
    turn = 2;
    Tcl_ConditionNotify(&changed);
    Tcl_MutexUnlock(&mutex);
    Tcl_ExitThread(0);
}

/* A thread of the host's own, which uses Tcl again after Tcl_FinalizeThread and then simply ends. */
static void *serve_events(void *data) {
    Tcl_Interp *local = Tcl_CreateInterp();
    Tcl_Eval(local, "lassign [chan pipe] from to; fileevent $to writable {set done 1}; vwait done; close $to\n"
                    "after idle {after 1 {set done 2}}; vwait done; set done");
    *(int *)data += atoi(Tcl_GetStringResult(local));
    Tcl_DeleteInterp(local);
    Tcl_FinalizeThread();
    Tcl_GetCurrentThread();
    return NULL;
}

static int count_descriptors(void) {
    int count = 0;
    DIR *folder = opendir("/proc/self/fd");
    while (readdir(folder)) count++;
    closedir(folder);
    return count;
}

static void host_threads(void) {
    int before = count_descriptors(), sum = 0;
    for (int i = 0; i < 10; i++) {
        pthread_t thread;
        pthread_create(&thread, NULL, serve_events, &sum);
        pthread_join(thread, NULL);
    }
    INT(sum);
    INT(count_descriptors() - before < 10);
}

static void own_exit(ClientData status) {
    printf("own exit with %d\n", (int)(intptr_t)status);
    _exit(0);
}

static void exit_in_child(int has_own_exit) {
    int status;
    if (fork() == 0) {
        if (has_own_exit) Tcl_SetExitProc((void *)own_exit);
        Tcl_DeleteInterp(interp);
        Tcl_Exit(3);
    }
    wait(&status);
    INT(WEXITSTATUS(status));
}

/* This forks, so it comes before there are other threads, whose memory the child would lose. */
static void exit_handlers(void) {
    char *removed = "removed";
    Tcl_CreateThreadExitHandler(note_exit, "of the main thread");
    Tcl_CreateExitHandler(note_exit, "first");
    Tcl_CreateExitHandler(note_exit, removed);
    Tcl_CreateExitHandler(note_exit, "second");
    Tcl_DeleteExitHandler(note_exit, removed);
    exit_in_child(0);
    exit_in_child(1);
}

static void test(void) {
    Tcl_ThreadId threads[4], seen;
    int result;
    exit_handlers();
    for (int i = 0; i < 4; i++) Tcl_CreateThread(&threads[i], count, NULL, i * 1000000, TCL_THREAD_JOINABLE);
    for (int i = 0; i < 4; i++) {
        Tcl_JoinThread(threads[i], &result);
        INT(result);
    }
    INT(total);
    INT(*(int *)Tcl_GetThreadData(&key, sizeof(int)));

    Tcl_CreateThread(threads, answer, &seen, TCL_THREAD_STACK_DEFAULT, TCL_THREAD_JOINABLE);
    Tcl_MutexLock(&mutex);
    Tcl_ConditionWait(&changed, &mutex, &(Tcl_Time){0, 1000});
    turn = 1;
    Tcl_ConditionNotify(&changed);
    while (turn != 2) Tcl_ConditionWait(&changed, &mutex, NULL);
    Tcl_MutexUnlock(&mutex);
    Tcl_JoinThread(threads[0], NULL);
    INT(seen == threads[0] && seen != Tcl_GetCurrentThread());
    Tcl_ConditionFinalize(&changed);
    Tcl_MutexFinalize(&mutex);
    host_threads();
}
