/* The parser, and evaluation of its tokens. */
#include "check.h"

static Tcl_Parse parse;

static void show_tokens(const char *what, int code) {
    show_code(what, code);
    if (code != TCL_OK) {
        printf("  error type %d, incomplete %d, at <%s>\n", parse.errorType, parse.incomplete, parse.term);
        return;
    }
    for (int i = 0; i < parse.numTokens; i++) {
        Tcl_Token *token = &parse.tokenPtr[i];
        printf(" %d/%d<%.*s>", token->type, token->numComponents, token->size, token->start);
    }
    puts("");
    Tcl_FreeParse(&parse);
}

static void test(void) {
    const char *end;
    EACH(text, "# note\n  set a {b c}; next", "puts \"x $a(i$j) [f [g]]\\n\" ${b c}$ {*}$list {*}{p {q r}} {} \"\"", "a {b\\\n  c} $d()",
         "a b c d e f g h i j k l m\n", "", " ;x", "x {*}{} {*}\"a\\tb\" {*}{a\\ b} {*}", "a {b", "a \"b", "a [b", "a $b(", "a {b}c", "a ${b") {
        int code = Tcl_ParseCommand(interp, text, -1, 0, &parse);
        if (code == TCL_OK) {
            printf("%d words in <%.*s> after <%.*s>\n", parse.numWords, parse.commandSize, parse.commandStart,
                   parse.commentSize, parse.commentSize ? parse.commentStart : "");
        }
        show_tokens(text, code);
        INT(Tcl_CommandComplete(text));
    }
    show_tokens("nested", Tcl_ParseCommand(interp, "a b] c", -1, 1, &parse));
    INT(parse.commandSize);
    show_tokens("unclosed", Tcl_ParseCommand(interp, " ", -1, 1, &parse));
    INT(parse.incomplete);
    show_tokens("dollars", Tcl_ParseCommand(interp, "a$ $$b \"$-$\" {$-$} $", -1, 0, &parse));
    EACH(text, "1 + 2 * $x", "-(3) ? \"a$b\" : max(1, [f], {c})", "!$a && yes || rand()", "\"text\" eq \"$v\"") {
        show_tokens(text, Tcl_ParseExpr(interp, text, -1, &parse));
    }
    CODE(Tcl_ParseExpr(interp, "1 +", -1, &parse));
    show_tokens("braces", Tcl_ParseBraces(interp, "{a {b}\\\n c}rest", -1, &parse, 0, &end));
    TEXT(end);
    Tcl_ParseVarName(interp, "$a(b)rest", -1, &parse, 0);
    show_tokens("appended", Tcl_ParseQuotedString(interp, "\"c$d\"rest", -1, &parse, 1, &end));
    TEXT(end);
    show_tokens("dollar", Tcl_ParseVarName(interp, "$ a", -1, &parse, 0));

    must("set a(b) element; set k b");
    TEXT(Tcl_ParseVar(interp, "$a($k)rest", &end));
    TEXT(end);
    TEXT(Tcl_ParseVar(interp, "$absent", &end));
    CODE(TCL_ERROR);
    Tcl_ParseCommand(interp, "\"<$a($k)\\t[list 1 2]>$\" [break]", -1, 0, &parse);
    int count = parse.tokenPtr->numComponents;
    CODE(Tcl_EvalTokensStandard(interp, parse.tokenPtr + 1, count));
    Tcl_Obj *value = Tcl_EvalTokens(interp, parse.tokenPtr + 1, count);
    printf("%d <%s>\n", value->refCount, text_of(value));
    release(value);
    Tcl_FreeParse(&parse);
}
