/* Regular expressions. */
#include "check.h"

static void show_matches(Tcl_RegExp regexp, int matched) {
    Tcl_RegExpInfo info;
    Tcl_RegExpGetInfo(regexp, &info);
    printf("matched %d, %d groups:", matched, info.nsubs);
    for (int i = 0; matched == 1 && i <= info.nsubs; i++) printf(" %ld-%ld", info.matches[i].start, info.matches[i].end);
    puts("");
}

static void test(void) {
    INT(Tcl_RegExpMatch(interp, "abc", "^a.c$"));
    INT(Tcl_RegExpMatchObj(interp, word("abc"), word("x")));
    CODE(-Tcl_RegExpMatch(interp, "abc", "("));

    const char *text = "\xc3\xa9 key=value", *start, *end;
    Tcl_RegExp regexp = Tcl_RegExpCompile(interp, "(\\w+)=(x)?(\\w+)");
    INT(Tcl_RegExpExec(interp, regexp, text, text));
    for (int i = 0; i < 5; i++) {
        Tcl_RegExpRange(regexp, i, &start, &end);
        printf("%d %d\n", start ? (int)(start - text) : -1, end ? (int)(end - text) : -1);
    }
    regexp = Tcl_RegExpCompile(interp, "^k");
    INT(Tcl_RegExpExec(interp, regexp, text + 3, text + 3));
    INT(Tcl_RegExpExec(interp, regexp, text + 3, text));

    regexp = Tcl_GetRegExpFromObj(interp, word("(E)(x)?Y"), TCL_REG_ADVANCED | TCL_REG_NOCASE);
    show_matches(regexp, Tcl_RegExpExecObj(interp, regexp, word(text), 0, -1, 0));
    show_matches(regexp, Tcl_RegExpExecObj(interp, regexp, word(text), 2, -1, 0));
    show_matches(regexp, Tcl_RegExpExecObj(interp, regexp, word(text), 4, -1, 0));
    regexp = Tcl_GetRegExpFromObj(interp, word("^a\\(b\\)$"), TCL_REG_BASIC);
    for (int flags = 0; flags < 3; flags++) show_matches(regexp, Tcl_RegExpExecObj(interp, regexp, word("ab"), 0, -1, flags));

    Tcl_RegExpInfo info;
    regexp = Tcl_GetRegExpFromObj(interp, word("password:"), TCL_REG_ADVANCED | TCL_REG_CANMATCH);
    INT(Tcl_RegExpExecObj(interp, regexp, word("enter passw"), 0, -1, 0));
    Tcl_RegExpGetInfo(regexp, &info);
    INT(info.extendStart);
    INT(Tcl_GetRegExpFromObj(interp, word("a{2,1}"), TCL_REG_ADVANCED) == NULL);
    CODE(TCL_ERROR);
}
