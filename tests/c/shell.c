/* Tcl_Main, as a program that is its own tclsh calls it. */
#include <stdio.h>
#include <tcl.h>

static void main_loop(void) {
    puts("main loop");
    fflush(stdout);
}

static void delete_interp(ClientData interp) {
    Tcl_DeleteInterp(interp);
}

static int initialize(Tcl_Interp *interp) {
    const char *encoding;
    Tcl_Obj *script = Tcl_GetStartupScript(&encoding);
    printf("%s in %s\n", Tcl_GetString(script), encoding);
    fflush(stdout);
    Tcl_CreateExitHandler(delete_interp, interp);
    Tcl_SetMainLoop(main_loop);
    return Tcl_Init(interp);
}

int main(int argc, char **argv) {
    FILE *script = fopen("script.tcl", "w");
    fputs("puts [list $argv0 $argv \xe9 [file tail [info nameofexecutable]]]; rename exit {}\n", script);
    fclose(script);
    Tcl_FindExecutable(argv[0]);
    Tcl_Main(5, ((char *[]){argv[0], "-encoding", "iso8859-1", "script.tcl", "an argument", NULL}), initialize);
    return 1;
}
