/* Tcl_ExprLongObj(3) and Tcl_ExprLong(3): expressions. */
#include "check.h"

static void test(void) {
    must("set x 6; set word yes; proc twice n {expr {2 * $n}}");
    EACH(text, "$x * 7", "[twice $x] + 1", "7.9", "-7.9", "0.0", "0x10", "$word", "{off}", "{abc}", "2**64 - 1", "2**70",
         "1e30", "1 / 0", "1 +", "$missing", "[error boom {} {MY CODE}]", "0.0 / 0", "", "{}") {
        long whole = -77;
        double real = -77;
        int truth = -77;
        Tcl_Obj *expression = word(text), *value = NULL;
        printf("--- %s\n", text);
        CODE(Tcl_ExprLongObj(interp, expression, &whole));
        CODE(Tcl_ExprDoubleObj(interp, expression, &real));
        CODE(Tcl_ExprBooleanObj(interp, expression, &truth));
        CODE(Tcl_ExprObj(interp, expression, &value));
        printf("%ld %g %d <%s>\n", whole, real, truth, text_of(value));
        if (value) release(value);
    }

    EACH(text, "$x + 0.5", "", "{abc}") {
        long whole = -77;
        double real = -77;
        int truth = -77;
        CODE(Tcl_ExprLong(interp, text, &whole));
        CODE(Tcl_ExprDouble(interp, text, &real));
        CODE(Tcl_ExprBoolean(interp, text, &truth));
        CODE(Tcl_ExprString(interp, text));
        printf("%ld %g %d\n", whole, real, truth);
    }

    /* The caller owns one reference to the value, and the interpreter's result is left alone. */
    Tcl_Obj *value;
    Tcl_SetObjResult(interp, fresh("earlier"));
    CODE(Tcl_ExprObj(interp, word("[twice 4] * 1.5"), &value));
    INT(value->refCount);
    TEXT(type_of(value));
    release(value);
}
