/* Hash tables with every kind of key, in Tcl's order of iteration. */
#include "check.h"

static void list_values(Tcl_HashTable *table) {
    Tcl_HashSearch search;
    for (Tcl_HashEntry *entry = Tcl_FirstHashEntry(table, &search); entry; entry = Tcl_NextHashEntry(&search)) {
        long value = (long)Tcl_GetHashValue(entry);
        printf("%ld ", value);
        if (value % 3 == 0) Tcl_DeleteHashEntry(entry);
    }
    INT(table->numEntries);
}

static Tcl_HashEntry *add(Tcl_HashTable *table, const void *key, long value) {
    int is_new;
    Tcl_HashEntry *entry = Tcl_CreateHashEntry(table, key, &is_new);
    if (!is_new) printf("%ld replaces %ld\n", value, (long)Tcl_GetHashValue(entry));
    Tcl_SetHashValue(entry, value);
    return entry;
}

static unsigned hash_last_digit(Tcl_HashTable *table, void *key) {
    return (uintptr_t)key % 10;
}

static int same_last_digit(void *key, Tcl_HashEntry *entry) {
    return (uintptr_t)key % 10 == (uintptr_t)entry->key.oneWordValue % 10;
}

static void test(void) {
    Tcl_HashTable strings, words, pairs, objects, custom;
    const Tcl_HashKeyType digits = {TCL_HASH_KEY_TYPE_VERSION, 0, hash_last_digit, same_last_digit, NULL, NULL};
    Tcl_InitHashTable(&strings, TCL_STRING_KEYS);
    Tcl_InitHashTable(&words, TCL_ONE_WORD_KEYS);
    Tcl_InitHashTable(&pairs, 3);
    Tcl_InitObjHashTable(&objects);
    Tcl_InitCustomHashTable(&custom, TCL_CUSTOM_PTR_KEYS, &digits);
    for (long i = 0; i < 60; i++) {
        char name[32];
        sprintf(name, "key n\xc2\xb0%ld", i * 37);
        add(&strings, name, i);
        add(&words, (void *)(0x7f1234560000 + i * 4136), i);
        add(&pairs, (int[]){i, -3 * i, 5}, i);
        add(&objects, word(name), i);
        if (i < 12) add(&custom, (void *)i, i);
    }
    TEXT(Tcl_GetHashKey(&strings, add(&strings, "key n\xc2\xb0" "37", 100)));
    TEXT(text_of(Tcl_GetHashKey(&objects, add(&objects, word("key n\xc2\xb0" "74"), 100))));
    INT(((int *)Tcl_GetHashKey(&pairs, Tcl_FindHashEntry(&pairs, ((int[]){2, -6, 5}))))[1]);
    INT(Tcl_FindHashEntry(&strings, "absent") == NULL);
    char *statistics = Tcl_HashStats(&strings);
    puts(statistics);
    Tcl_Free(statistics);

    Tcl_HashTable *tables[] = {&strings, &words, &pairs, &objects, &custom};
    for (int i = 0; i < 5; i++) {
        list_values(tables[i]);
        list_values(tables[i]);
        Tcl_DeleteHashTable(tables[i]);
    }
    PANICS(Tcl_FindHashEntry(&strings, "late"));
}
