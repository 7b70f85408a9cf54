/* What the C tests share. A test prints what it sees, and NAME.out holds what Tcl 8.6.13 prints. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <tcl.h>
#include <unistd.h>

static Tcl_Interp *interp;
static Tcl_Obj *recent[32];

static void test(void);

int main(int argc, char **argv) {
    setvbuf(stdout, NULL, _IOLBF, 0);
#ifdef OWN_START
    OWN_START();
#endif
    Tcl_FindExecutable(argv[0]);
    interp = Tcl_CreateInterp();
    test();
    Tcl_DeleteInterp(interp);
    for (int i = 0; i < 32 && recent[i]; i++) Tcl_DecrRefCount(recent[i]);
    Tcl_Finalize();
    return 0;
}

static inline const char *or_null(const char *text) {
    return text ? text : "(null)";
}

static inline const char *text_of(Tcl_Obj *object) {
    return object ? Tcl_GetString(object) : "(null)";
}

static inline const char *type_of(Tcl_Obj *object) {
    return object->typePtr ? object->typePtr->name : "none";
}

static inline Tcl_Obj *keep(Tcl_Obj *object) {
    Tcl_IncrRefCount(object);
    return object;
}

static inline void release(Tcl_Obj *object) {
    Tcl_DecrRefCount(object);
}

static inline Tcl_Obj *fresh(const char *text) {
    return Tcl_NewStringObj(text, -1);
}

/* An object that lasts for the next several calls. */
static inline Tcl_Obj *word(const char *text) {
    static unsigned next;
    Tcl_Obj **place = &recent[next++ % 32];
    if (*place) release(*place);
    return *place = keep(fresh(text));
}

/* Prints one entry of the return options. */
static inline void show_option(int code, const char *name) {
    Tcl_Obj *options = keep(Tcl_GetReturnOptions(interp, code)), *value;
    Tcl_DictObjGet(NULL, options, word(name), &value);
    printf("  %s %s\n", name, text_of(value));
    release(options);
}

static inline void show_code(const char *what, int code) {
    printf("%s -> %d <%s>\n", what, code, Tcl_GetStringResult(interp));
    if (code == TCL_ERROR) show_option(code, "-errorcode");
    Tcl_ResetResult(interp);
}

static inline void show_trace(const char *what, int code) {
    show_option(code, "-errorinfo");
    show_code(what, code);
}

static inline void show_object(const char *what, Tcl_Obj *object) {
    printf("%s = <%s>\n", what, text_of(object));
    if (object) release(keep(object));
}

static inline void run(const char *script) {
    show_code(script, Tcl_Eval(interp, script));
}

static inline void must(const char *script) {
    if (Tcl_Eval(interp, script) != TCL_OK) show_trace(script, TCL_ERROR);
    Tcl_ResetResult(interp);
}

static inline void report_panic(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    printf("panic: ");
    vprintf(format, arguments);
    printf("\n");
    _exit(0);
}

#define CODE(call) show_code(#call, call)
#define TRACE(call) show_trace(#call, call)
#define INT(value) printf("%s = %lld\n", #value, (long long)(value))
#define REAL(value) printf("%s = %g\n", #value, (double)(value))
#define TEXT(value) printf("%s = <%s>\n", #value, or_null(value))
#define OBJECT(value) show_object(#value, value)
#define EACH(item, ...) \
    for (const char *const *rest_ = (const char *const[]){__VA_ARGS__, NULL}, *item; (item = *rest_); rest_++)

/* Runs a statement that should panic, in a process of its own. */
#define PANICS(statement) \
    do { \
        if (fork() == 0) { \
            Tcl_SetPanicProc((void *)report_panic); \
            statement; \
            printf("no panic: %s\n", #statement); \
            _exit(0); \
        } \
        wait(NULL); \
    } while (0)
