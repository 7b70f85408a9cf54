/* Tcl_BooleanObj(3): booleans in objects. */
#include "check.h"

static void note_free(Tcl_Obj *object) {
    puts("old representation freed");
}

static const Tcl_ObjType noted = {"noted", note_free, NULL, NULL, NULL};

static void test(void) {
    /* The parentheses call the function itself, which Tcl's own header hides behind a macro. */
    for (int given = -1; given <= 5; given++) {
        Tcl_Obj *object = (Tcl_NewBooleanObj)(given);
        printf("%d: count %d, type %s, rep %ld, ", given, object->refCount, type_of(object), object->internalRep.longValue);
        OBJECT(object);
    }

    Tcl_Obj *object = keep(fresh("some text"));
    object->typePtr = &noted;
    (Tcl_SetBooleanObj)(object, 9);
    INT(object->bytes == NULL);
    INT(object->internalRep.longValue);
    TEXT(type_of(object));
    OBJECT(object);
    Tcl_SetBooleanObj(object, 0);
    OBJECT(object);
    keep(object);
    PANICS((Tcl_SetBooleanObj)(object, 1));
    release(object);
    release(object);

    EACH(text, "0", "false", "no", "off", "1", "true", "yes", "on", "F", "Ye", "OFF", "5", "-1", "0x0", "0.0", "0.5",
         "1e100", "100000000000000000000", " 1 ", "o", "", "maybe", "NaN", "089") {
        int value = -77;
        object = word(text);
        show_code(text, Tcl_GetBooleanFromObj(interp, object, &value));
        printf("  value %d, text <%s>\n", value, text_of(object));
    }

    int value;
    object = word("true");
    object->typePtr = &noted;
    INT(Tcl_GetBooleanFromObj(NULL, object, &value));
    TEXT(type_of(object));
    INT(Tcl_GetBooleanFromObj(NULL, word("maybe"), &value));
}
