/* Lists and dicts, as objects and as strings. */
#include "check.h"

static void lists(void) {
    int count;
    Tcl_Obj **elements, *element, *list = keep(Tcl_NewObj());
    CODE(Tcl_ListObjGetElements(interp, list, &count, &elements));
    INT(count);
    EACH(text, "a", "b c", "", "{") Tcl_ListObjAppendElement(interp, list, fresh(text));
    CODE(Tcl_ListObjAppendList(interp, list, word("1 2.5 x")));
    OBJECT(list);
    Tcl_ListObjGetElements(interp, list, &count, &elements);
    for (int i = 0; i < count; i++) OBJECT(elements[i]);
    Tcl_ListObjIndex(interp, list, 4, &element);
    INT(element == elements[4]);
    Tcl_ListObjIndex(interp, list, 7, &element);
    OBJECT(element);
    Tcl_ListObjIndex(interp, list, -1, &element);
    OBJECT(element);

    Tcl_Obj *copy = keep(Tcl_DuplicateObj(list));
    CODE(Tcl_ListObjReplace(interp, list, 1, 3, 2, elements + 5));
    OBJECT(list);
    CODE(Tcl_ListObjReplace(interp, list, -4, 0, 1, (Tcl_Obj *[]){fresh("first")}));
    CODE(Tcl_ListObjReplace(interp, list, 99, 99, 1, (Tcl_Obj *[]){fresh("last")}));
    CODE(Tcl_ListObjReplace(interp, list, 2, 2, 0, NULL));
    OBJECT(list);
    OBJECT(copy);
    Tcl_SetListObj(copy, 2, (Tcl_Obj *[]){list, Tcl_NewIntObj(1)});
    OBJECT(copy);
    PANICS(Tcl_ListObjAppendElement(NULL, list, copy));
    release(copy);
    release(list);
    CODE(Tcl_ListObjLength(interp, word("a {b"), &count));
    CODE(Tcl_ListObjAppendElement(interp, word("{a}b"), word("c")));

    /* Elements that a script made are objects too, and stay where they are. */
    Tcl_EvalEx(interp, "set n 1; set made [list [expr {$n + 1}] [expr {$n * 1.5}] [string index abc $n]]", -1, 0);
    Tcl_ListObjIndex(interp, Tcl_GetObjResult(interp), 2, &element);
    Tcl_ListObjGetElements(interp, Tcl_GetObjResult(interp), &count, &elements);
    printf("%s %s %d\n", type_of(elements[0]), type_of(elements[1]), element == elements[2]);
    run("set made");
}

static void dicts(void) {
    int size, done;
    Tcl_DictSearch search;
    Tcl_Obj *key, *value, *dict = keep(Tcl_NewDictObj());
    EACH(text, "z", "y", "x", "y") Tcl_DictObjPut(interp, dict, word(text), Tcl_NewIntObj(*text));
    CODE(Tcl_DictObjRemove(interp, dict, word("z")));
    CODE(Tcl_DictObjRemove(interp, dict, word("absent")));
    Tcl_Obj *path[] = {word("p"), word("q"), word("r")};
    CODE(Tcl_DictObjPutKeyList(interp, dict, 3, path, fresh("deep")));
    OBJECT(dict);
    Tcl_Obj *copy = keep(Tcl_DuplicateObj(dict));
    CODE(Tcl_DictObjRemoveKeyList(interp, dict, 3, path));
    CODE(Tcl_DictObjRemoveKeyList(interp, dict, 2, path + 1));
    CODE(Tcl_DictObjPutKeyList(interp, dict, 2, (Tcl_Obj *[]){word("x"), word("k")}, word("v")));
    OBJECT(dict);
    OBJECT(copy);
    Tcl_DictObjSize(interp, dict, &size);
    INT(size);
    Tcl_DictObjGet(interp, dict, word("x"), &value);
    OBJECT(value);
    Tcl_DictObjGet(interp, dict, word("w"), &value);
    OBJECT(value);
    release(copy);
    release(dict);

    dict = word("a 1 b 2 c 3");
    for (Tcl_DictObjFirst(interp, dict, &search, &key, &value, &done); !done; Tcl_DictObjNext(&search, &key, &value, &done)) {
        printf("%s=%s\n", text_of(key), text_of(value));
    }
    Tcl_DictObjDone(&search);
    Tcl_DictObjFirst(interp, dict, &search, NULL, NULL, &done);
    Tcl_DictObjDone(&search);
    Tcl_DictObjNext(&search, &key, &value, &done);
    INT(done);
    CODE(Tcl_DictObjFirst(interp, word("a"), &search, &key, &value, &done));
    CODE(Tcl_DictObjSize(interp, word("{"), &size));
}

static void list_strings(void) {
    int count, flags;
    const char **words;
    CODE(Tcl_SplitList(interp, " #a {b c} \"d\\te\" f\\ g {} ", &count, &words));
    for (int i = 0; i <= count; i++) TEXT(words[i]);
    char *merged = Tcl_Merge(count, words), *joined = Tcl_Concat(count, words);
    TEXT(merged);
    TEXT(joined);
    Tcl_Free(merged);
    Tcl_Free(joined);
    Tcl_Free((char *)words);
    CODE(Tcl_SplitList(interp, "a \"b", &count, &words));

    EACH(text, "plain", "", "a b", "#x", "a{", "$a\n", "a\\", "a]", "{a}") {
        int options[] = {0, TCL_DONT_USE_BRACES, TCL_DONT_QUOTE_HASH};
        for (int i = 0; i < 3; i++) {
            char *quoted = Tcl_Alloc(Tcl_ScanElement(text, &flags) + 1);
            int length = Tcl_ConvertElement(text, quoted, flags | options[i]);
            printf("%d:%s ", length, quoted);
            Tcl_Free(quoted);
        }
        puts("");
    }
    INT(Tcl_StringMatch("abc", "a*[b-d]"));
    INT(Tcl_StringCaseMatch("ABC", "a?c", 0));
    INT(Tcl_StringCaseMatch("ABC", "a?c", TCL_MATCH_NOCASE));
}

static void dicts_left_alone(void) {
    int done;
    Tcl_DictSearch search;
    Tcl_Obj *value, *dict = word("a  1  b  {x  y}");
    CODE(Tcl_DictObjRemove(interp, dict, word("absent")));
    CODE(Tcl_DictObjPutKeyList(interp, dict, 2, (Tcl_Obj *[]){word("a"), word("k")}, word("v")));
    CODE(Tcl_DictObjRemoveKeyList(interp, dict, 2, (Tcl_Obj *[]){word("absent"), word("k")}));
    OBJECT(dict);

    /* A copy's values are shared with the original, and must say so. */
    dict = keep(Tcl_NewDictObj());
    Tcl_DictObjPut(interp, dict, fresh("key"), fresh("value"));
    Tcl_Obj *copy = keep(Tcl_DuplicateObj(dict));
    Tcl_DictObjFirst(interp, copy, &search, NULL, &value, &done);
    INT(Tcl_IsShared(value));
    Tcl_DictObjDone(&search);
    release(copy);
    release(dict);
}

static void test(void) {
    lists();
    dicts();
    list_strings();
    dicts_left_alone();
}
