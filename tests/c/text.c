/* Dynamic strings, UTF-8, memory and Tcl_Preserve. */
#include "check.h"

static void dynamic_strings(void) {
    Tcl_DString string;
    Tcl_DStringInit(&string);
    Tcl_DStringAppendElement(&string, "#first");
    Tcl_DStringAppendElement(&string, "#second");
    Tcl_DStringStartSublist(&string);
    Tcl_DStringStartSublist(&string);
    Tcl_DStringAppendElement(&string, "#a b");
    Tcl_DStringEndSublist(&string);
    Tcl_DStringEndSublist(&string);
    Tcl_DStringAppend(&string, " x\\ ", -1);
    Tcl_DStringAppendElement(&string, "");
    Tcl_DStringAppend(&string, " ", 1);
    TEXT(Tcl_DStringAppendElement(&string, "#c"));
    for (int i = 0; i < 6; i++) Tcl_DStringAppend(&string, Tcl_DStringValue(&string), Tcl_DStringLength(&string));
    INT(Tcl_DStringLength(&string));
    TEXT(Tcl_DStringValue(&string) + Tcl_DStringLength(&string) - 10);
    Tcl_DStringSetLength(&string, 8);
    Tcl_DStringResult(interp, &string);
    INT(Tcl_DStringLength(&string));
    Tcl_AppendResult(interp, " more", NULL);
    Tcl_DStringGetResult(interp, &string);
    TEXT(Tcl_DStringValue(&string));
    CODE(TCL_OK);
    Tcl_DStringFree(&string);
}

static void characters(void) {
    char buffer[16];
    const char *text = "a\xc3\xa9\xe2\x82\xac\xc0\x80z\xc3\xa9";
    Tcl_UniChar unit = 0;
    int codes[] = {0, 'a', 0xe9, 0x20ac, 0xd83d, 0x1f600, -1}, read;
    for (int i = 0; i < 7; i++) {
        int length = Tcl_UniCharToUtf(codes[i], buffer);
        for (int at = 0; at < length; at++) printf("%02x", (unsigned char)buffer[at]);
        puts("");
    }
    EACH(source, text, "\xf0\x9f\x98\x80!", "\xc3", "\xe2\x82!", "\xff") {
        for (const char *at = source; *at;) {
            int width = Tcl_UtfToUniChar(at, &unit);
            printf("%x/%d ", unit, width);
            at += width;
        }
        INT(Tcl_NumUtfChars(source, -1));
    }
    for (int at = 0; at <= 8; at++) printf("%d ", (int)(Tcl_UtfPrev(text + at, text) - text));
    INT(Tcl_UtfNext(text + 3) - text);
    INT(Tcl_NumUtfChars(text, 3));
    INT(Tcl_UtfAtIndex(text, 3) - text);
    INT(Tcl_UniCharAtIndex(text, 2));
    INT(Tcl_UtfFindFirst(text, 0xe9) - text);
    INT(Tcl_UtfFindLast(text, 0xe9) - text);
    INT(Tcl_UtfFindFirst(text, 'q') == NULL);
    for (int length = 1; length <= 3; length++) INT(Tcl_UtfCharComplete(text + 3, length));
    INT(Tcl_UtfNcmp("a\xc3\xa9x", "a\xc3\xa9y", 2));
    INT(Tcl_UtfNcmp("a\xc0\x80", "ab", 2) < 0);
    INT(Tcl_UtfNcasecmp("\xc3\x89z", "\xc3\xa9Y", 2));
    EACH(escape, "\\n", "\\x41g", "\\u20acx", "\\101", "\\\n     \t      y", "\\q", "\\") {
        int length = Tcl_UtfBackslash(escape, &read, buffer);
        printf("%d %d <%.*s> %d\n", read, length, length, buffer, (unsigned char)Tcl_Backslash(escape, NULL));
    }
    strcpy(buffer, "\xc3\xa9tE \xc7\x86");
    INT(Tcl_UtfToUpper(buffer));
    TEXT(buffer);
    Tcl_UtfToTitle(buffer);
    TEXT(buffer);
    Tcl_UtfToLower(buffer);
    TEXT(buffer);
    printf("%x %x %x\n", Tcl_UniCharToUpper(0x1c6), Tcl_UniCharToTitle(0x1c6), Tcl_UniCharToLower(0x1c4));

    int (*classes[])(int) = {Tcl_UniCharIsAlnum, Tcl_UniCharIsAlpha, Tcl_UniCharIsControl, Tcl_UniCharIsDigit,
                             Tcl_UniCharIsGraph, Tcl_UniCharIsLower, Tcl_UniCharIsPrint, Tcl_UniCharIsPunct,
                             Tcl_UniCharIsSpace, Tcl_UniCharIsUpper, Tcl_UniCharIsWordChar};
    for (int i = 0; i < 11; i++) {
        int members = 0;
        for (int code = 0; code < 0x3000; code++) members += classes[i](code) != 0;
        INT(members);
    }

    Tcl_DString wide, narrow;
    Tcl_DStringInit(&wide);
    Tcl_DStringInit(&narrow);
    Tcl_UniChar *units = Tcl_UtfToUniCharDString(text, 6, &wide), upper[] = {'A', 0xc9, '*', 0};
    INT(Tcl_DStringLength(&wide));
    INT(Tcl_UniCharLen(units));
    TEXT(Tcl_UniCharToUtfDString(units, 3, &narrow));
    INT(Tcl_UniCharNcmp(units, upper, 2) > 0);
    INT(Tcl_UniCharNcasecmp(units, upper, 2));
    INT(Tcl_UniCharCaseMatch(units, upper, 1));
    Tcl_DStringFree(&wide);
    Tcl_DStringFree(&narrow);
}

static void note_free(char *block) {
    printf("freed %s\n", block);
}

static void memory(void) {
    char *block = strcpy(Tcl_AttemptAlloc(6), "block");
    block = Tcl_AttemptRealloc(Tcl_Realloc(block, 100000), 6);
    Tcl_EventuallyFree(block, note_free);
    Tcl_Preserve(block);
    Tcl_Preserve(block);
    Tcl_EventuallyFree(block, note_free);
    Tcl_Release(block);
    puts("released once");
    Tcl_Release(block);
    Tcl_Preserve(block);
    Tcl_EventuallyFree(block, TCL_DYNAMIC);
    TEXT(block);
    Tcl_Release(block);
    Tcl_Free(NULL);
    Tcl_Free(Tcl_Realloc(Tcl_Alloc(8), 0));
}

static void test(void) {
    dynamic_strings();
    characters();
    memory();
}
