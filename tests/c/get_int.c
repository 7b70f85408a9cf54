/* Tcl_GetInt(3): conversion of strings to integers, doubles and booleans. */
#include "check.h"

static void test(void) {
    EACH(text, "12", "+12", "-12", "  12", "12 ", "0x1F", "-0X1f", "017", "0o17", "0b101", "0", "4294967295",
         "-4294967295", "4294967296", "99999999999999999999", "", " ", "1.5", "1e3", "12x", "0x", "089", "1 2", "- 1") {
        int value = -77;
        show_code(text, Tcl_GetInt(interp, text, &value));
        INT(value);
    }
    EACH(text, "1.5", " -1.5e2", "+.5", "5.", "5", "1e-2", "1E+2", "0x10", "010", "Inf", "-inf", "1e999",
         "123456789012345678901234567890", "NaN", ".", "e5", "1e", "1e+", "", "1.5x", "089") {
        double value = -77;
        show_code(text, Tcl_GetDouble(interp, text, &value));
        REAL(value);
    }
    EACH(text, "0", "false", "no", "off", "1", "true", "yes", "on", "f", "fal", "n", "of", "t", "y", "YES", "Off", "tRu",
         "o", "5", "00", "1.0", " 1", "true ", "", "yess") {
        int value = -77;
        show_code(text, Tcl_GetBoolean(interp, text, &value));
        INT(value);
    }

    int whole = 1;
    double real = 1;
    INT(Tcl_GetInt(NULL, "x", &whole));
    INT(Tcl_GetDouble(NULL, "x", &real));
    INT(Tcl_GetBoolean(NULL, "x", &whole));
    INT(Tcl_GetInt(NULL, "7", &whole));
    REAL(whole + real);
    Tcl_SetResult(interp, "untouched", TCL_STATIC);
    CODE(Tcl_GetInt(interp, "7", &whole));
}
