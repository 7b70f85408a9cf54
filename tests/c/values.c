/* Objects, their types, numbers, strings and byte arrays. */
#include "check.h"

static int point_from_any(Tcl_Interp *interp, Tcl_Obj *object);

static void free_point(Tcl_Obj *object) {
    printf("free point %ld\n", object->internalRep.longValue);
}

static void print_point(Tcl_Obj *object) {
    object->bytes = Tcl_Alloc(32);
    object->length = sprintf(object->bytes, "point %ld", object->internalRep.longValue);
}

static const Tcl_ObjType point = {"point", free_point, NULL, print_point, point_from_any};

static int point_from_any(Tcl_Interp *interp, Tcl_Obj *object) {
    long x;
    if (sscanf(Tcl_GetString(object), "point %ld", &x) != 1) {
        Tcl_SetObjResult(interp, fresh("not a point"));
        return TCL_ERROR;
    }
    if (object->typePtr && object->typePtr->freeIntRepProc) object->typePtr->freeIntRepProc(object);
    object->typePtr = &point;
    object->internalRep.longValue = x;
    return TCL_OK;
}

static void types(void) {
    EACH(name, "boolean", "double", "list", "bytecode", "procbody", "bytearray", "int", "dict", "string", "wideInt", "point") {
        printf("%s %d\n", name, Tcl_GetObjType(name) != NULL);
    }
    Tcl_RegisterObjType(&point);
    INT(Tcl_GetObjType("point") == &point);
    Tcl_Obj *names = keep(Tcl_NewObj());
    CODE(Tcl_AppendAllObjTypes(interp, names));
    Tcl_SetVar2Ex(interp, "names", NULL, names, 0);
    release(names);
    run("lsort $names");

    Tcl_Obj *object = keep(fresh("point 3"));
    CODE(Tcl_ConvertToType(interp, object, Tcl_GetObjType("list")));
    CODE(Tcl_ConvertToType(interp, object, &point));
    object->internalRep.longValue = 4;
    Tcl_InvalidateStringRep(object);
    OBJECT(Tcl_DuplicateObj(object));
    Tcl_SetVar2Ex(interp, "p", NULL, object, 0);
    release(object);
    run("lindex $p 1");
    CODE(Tcl_ConvertToType(interp, word("line"), &point));
    CODE(Tcl_ConvertToType(interp, word("{"), Tcl_GetObjType("list")));

    /* Tk learns the numeric types from an object on its stack. */
    Tcl_Obj local = {.refCount = -12345, .bytes = "0.0", .length = 3};
    Tcl_GetDoubleFromObj(NULL, &local, &local.internalRep.doubleValue);
    TEXT(type_of(&local));
    INT(local.refCount);
}

static void numbers(void) {
    Tcl_Obj *made[] = {Tcl_NewObj(), fresh("1"), Tcl_NewIntObj(-5), Tcl_NewLongObj(1L << 62), Tcl_NewWideIntObj(INT64_MIN),
                       Tcl_NewDoubleObj(1e300), Tcl_NewDoubleObj(2), Tcl_NewListObj(0, NULL), Tcl_NewDictObj(),
                       Tcl_DbNewLongObj(1, "", 0), Tcl_NewByteArrayObj((unsigned char *)"a", 1)};
    for (size_t i = 0; i < sizeof made / sizeof *made; i++) {
        printf("%d %d ", made[i]->refCount, made[i]->bytes != NULL);
        show_object(type_of(made[i]), made[i]);
    }
    EACH(text, "3", "4294967295", "4294967296", "18446744073709551615", "18446744073709551616", "1.5", "x") {
        int narrow = 0;
        Tcl_WideInt wide = 0;
        double real = 0;
        Tcl_Obj *object = word(text);
        int codes = Tcl_GetIntFromObj(NULL, object, &narrow);
        INT(Tcl_GetWideIntFromObj(NULL, object, &wide));
        CODE(Tcl_GetDoubleFromObj(interp, object, &real));
        printf("%d %d %lld %g %s\n", codes, narrow, (long long)wide, real, type_of(object));
    }
    Tcl_Obj *object = Tcl_NewObj();
    Tcl_SetDoubleObj(object, 0.1);
    TEXT(text_of(object));
    Tcl_SetWideIntObj(object, 1LL << 40);
    INT(object->refCount);
    OBJECT(object);
    char buffer[TCL_DOUBLE_SPACE];
    Tcl_PrintDouble(NULL, 1e21, buffer);
    TEXT(buffer);
}

static int list_types(ClientData data, Tcl_Interp *interp, int objc, Tcl_Obj *const objv[]) {
    for (int i = 1; i < objc; i++) Tcl_AppendElement(interp, type_of(objv[i]));
    return TCL_OK;
}

/* Python and SQLite go by the types of what scripts give them. */
static void types_from_scripts(void) {
    Tcl_CreateObjCommand(interp, "types", list_types, NULL, NULL);
    run("apply {n {types 4711 text [expr {$n + 1}] [expr {$n / 2.}] [expr {$n << 70}] [list $n] [dict create a $n]}} 5");
    run("types [expr true] [binary format c 1]");
}

static void strings(void) {
    int length;
    Tcl_Obj *text = keep(Tcl_NewStringObj("abcdef", 3));
    Tcl_AppendToObj(text, "\xc3\xa9!", -1);
    Tcl_AppendStringsToObj(text, "1", "2", "3", "4", "5", "6", "7", NULL);
    for (int i = 0; i < 3; i++) Tcl_AppendObjToObj(text, text);
    Tcl_AppendToObj(text, Tcl_GetString(text) + 1, 2);
    TEXT(Tcl_GetStringFromObj(text, &length));
    INT(length);
    Tcl_UniChar *units = Tcl_GetUnicodeFromObj(text, &length);
    INT(Tcl_GetCharLength(text));
    INT(Tcl_GetUniChar(text, 3));
    OBJECT(Tcl_GetRange(text, 2, 4));
    OBJECT(Tcl_NewUnicodeObj(units, 5));
    INT(units[length]);
    Tcl_SetObjLength(text, 2);
    Tcl_AppendUnicodeToObj(text, (Tcl_UniChar[]){0x20ac, 'x', 0}, -1);
    OBJECT(text);
    OBJECT(Tcl_GetRange(text, 1, 2));
    INT(Tcl_AttemptSetObjLength(text, 1000));
    memset(Tcl_GetString(text), 'z', 1000);
    INT(Tcl_GetCharLength(text));
    Tcl_SetUnicodeObj(text, (Tcl_UniChar[]){'a', 0}, 2);
    INT(strlen(Tcl_GetString(text)));
    Tcl_SetStringObj(text, NULL, 0);
    Tcl_AppendLimitedToObj(text, "a long sentence", -1, 9, NULL);
    Tcl_AppendLimitedToObj(text, "\xc3\xa9\xc3\xa9\xc3\xa9", -1, 4, "~");
    Tcl_AppendLimitedToObj(text, "fits", -1, 4, NULL);
    OBJECT(text);
    OBJECT(Tcl_ConcatObj(3, (Tcl_Obj *[]){word(" a b "), word(""), word("c")}));

    OBJECT(Tcl_ObjPrintf("%d %5ld %x %c %s %.2s %-4s| %*d %% %u", -1, 1L << 40, 255, 0x20ac, "s", "abc", "l", 3, 7, 8));
    OBJECT(Tcl_ObjPrintf("%g %g %g %g %g %g %g %g %.1f %e %.*s", 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 2, "xyz"));
    Tcl_AppendPrintfToObj(text, " %03d", 7);
    CODE(Tcl_AppendFormatToObj(interp, text, " %s=%x", 2, (Tcl_Obj *[]){word("k"), word("17")}));
    CODE(Tcl_AppendFormatToObj(interp, text, " %d", 1, (Tcl_Obj *[]){word("k")}));
    OBJECT(text);
    OBJECT(Tcl_Format(interp, "%2$s %1$s", 2, (Tcl_Obj *[]){word("a"), word("b")}));
    keep(text);
    PANICS(Tcl_SetStringObj(text, "x", 1));
    release(text);
    release(text);
    PANICS(Tcl_Panic("%s %d", "custom", 3));
}

static void bytes(void) {
    int length;
    Tcl_Obj *original = keep(Tcl_NewByteArrayObj((unsigned char *)"\0\xff" "a", 3));
    Tcl_Obj *copy = keep(Tcl_DuplicateObj(original));
    Tcl_GetByteArrayFromObj(copy, NULL)[2] = 'b';
    Tcl_SetByteArrayLength(copy, 4)[3] = 'c';
    Tcl_AppendObjToObj(copy, original);
    INT(copy->bytes == NULL);
    unsigned char *data = Tcl_GetByteArrayFromObj(copy, &length);
    for (int i = 0; i < length; i++) printf("%02x", data[i]);
    INT(strlen(Tcl_GetString(original)));
    Tcl_SetByteArrayObj(copy, (unsigned char *)"xyz", 2);
    OBJECT(copy);
    INT(Tcl_GetByteArrayFromObj(word("\xe2\x82\xac"), NULL)[0]);
    release(original);
    release(copy);
}

static void choices(void) {
    static const char *const fruit[] = {"apple", "apricot", "banana", NULL};
    static const struct { const char *name; double weight; } weights[] = {{"light", 1}, {"heavy", 9}, {NULL, 0}};
    int index = -1;
    EACH(text, "apple", "b", "ap", "cherry", "") {
        CODE(Tcl_GetIndexFromObj(interp, word(text), fruit, "fruit", 0, &index));
        INT(index);
    }
    CODE(Tcl_GetIndexFromObj(interp, word("b"), fruit, "fruit", TCL_EXACT, &index));
    Tcl_Obj *words[] = {word("weigh it"), word("h")};
    CODE(Tcl_GetIndexFromObjStruct(interp, words[1], weights, sizeof *weights, "weight", 0, &index));
    INT(index);
    Tcl_WrongNumArgs(interp, 2, words, "?unit?");
    CODE(TCL_ERROR);
    Tcl_WrongNumArgs(interp, 1, words + 1, NULL);
    CODE(TCL_ERROR);
}

static void test(void) {
    types();
    numbers();
    types_from_scripts();
    strings();
    bytes();
    choices();
}
