/* Encodings and compression. */
#include "check.h"

static void show_bytes(const char *bytes, int length) {
    for (int i = 0; i < length; i++) printf("%02x", (unsigned char)bytes[i]);
    puts("");
}

static int flip_case(ClientData data, const char *source, int length, int flags, Tcl_EncodingState *state, char *target,
                     int room, int *read, int *written, int *characters) {
    int count = length < room ? length : room;
    for (int i = 0; i < count; i++) target[i] = source[i] ^ 0x20;
    *read = *written = *characters = count;
    return count < length ? TCL_CONVERT_NOSPACE : TCL_OK;
}

static void note_free(ClientData data) {
    puts("encoding freed");
}

static void encodings(void) {
    char buffer[32];
    int read, written, characters;
    Tcl_DString string;
    Tcl_EncodingState state;
    Tcl_Encoding utf8 = Tcl_GetEncoding(interp, "utf-8"), latin, wide = Tcl_GetEncoding(interp, "unicode");
    CODE(Tcl_GetEncodingFromObj(interp, word("iso8859-1"), &latin));
    INT(Tcl_GetEncoding(interp, "absent") == NULL);
    CODE(TCL_ERROR);
    printf("%s %s\n", Tcl_GetEncodingName(latin), Tcl_GetEncodingName(NULL));

    TEXT(Tcl_ExternalToUtfDString(latin, "caf\xe9", -1, &string));
    Tcl_DStringFree(&string);
    TEXT(Tcl_ExternalToUtfDString(wide, "a\0\xac\x20\0\0", -1, &string));
    Tcl_DStringFree(&string);
    Tcl_UtfToExternalDString(wide, "a\xe2\x82\xac", -1, &string);
    show_bytes(Tcl_DStringValue(&string), Tcl_DStringLength(&string) + 2);
    Tcl_DStringFree(&string);

    INT(Tcl_ExternalToUtf(NULL, utf8, "a\0b\xe2\x82", 5, TCL_ENCODING_START, &state, buffer, 32, &read, &written, &characters));
    printf("%d %d ", read, characters);
    show_bytes(buffer, written + 1);
    INT(Tcl_UtfToExternal(NULL, latin, "a\xe2\x82\xac", -1, TCL_ENCODING_STOPONERROR, NULL, buffer, 32, &read, &written, NULL));
    printf("%d %d\n", read, written);
    INT(Tcl_UtfToExternal(NULL, latin, "too long for it", -1, 0, NULL, buffer, 5, NULL, NULL, NULL));

    Tcl_Encoding own = Tcl_CreateEncoding(&(Tcl_EncodingType){"flipped", flip_case, flip_case, note_free, NULL, 1});
    run("list [encoding convertto flipped aBc] [expr {{flipped} in [encoding names]}]");
    run("set f [open data w+]; fconfigure $f -encoding flipped; puts -nonewline $f text; seek $f 0; list [read $f] [close $f]");
    Tcl_FreeEncoding(own);
    CODE(Tcl_SetSystemEncoding(interp, "cp1252"));
    run("encoding system");
    Tcl_SetSystemEncoding(interp, "utf-8");
    TEXT(Tcl_GetEncodingNameFromEnvironment(&string));
    Tcl_DStringFree(&string);
    INT(Tcl_SetEncodingSearchPath(word("/one /two")));
    Tcl_SetDefaultEncodingDir("/zero");
    TEXT(Tcl_GetDefaultEncodingDir());
    OBJECT(Tcl_GetEncodingSearchPath());
    Tcl_FreeEncoding(utf8);
    Tcl_FreeEncoding(latin);
    Tcl_FreeEncoding(wide);
}

static void compression(void) {
    Tcl_ZlibStream stream;
    Tcl_Obj *header = keep(Tcl_NewObj()), *packed = keep(Tcl_NewObj()), *name;
    printf("%x %x\n", Tcl_ZlibCRC32(Tcl_ZlibCRC32(0, NULL, 0), (unsigned char *)"abc", 3),
           Tcl_ZlibAdler32(Tcl_ZlibAdler32(0, NULL, 0), (unsigned char *)"abc", 3));
    Tcl_ZlibDeflate(interp, TCL_ZLIB_FORMAT_GZIP, word("some data"), TCL_ZLIB_COMPRESS_BEST, word("filename a.txt"));
    CODE(Tcl_ZlibInflate(interp, TCL_ZLIB_FORMAT_AUTO, Tcl_GetObjResult(interp), 0, header));
    Tcl_DictObjGet(NULL, header, word("filename"), &name);
    OBJECT(name);
    CODE(Tcl_ZlibInflate(interp, TCL_ZLIB_FORMAT_ZLIB, word("not compressed"), 0, NULL));

    Tcl_ZlibStreamInit(interp, TCL_ZLIB_STREAM_DEFLATE, TCL_ZLIB_FORMAT_ZLIB, TCL_ZLIB_COMPRESS_DEFAULT, NULL, &stream);
    Tcl_ZlibStreamPut(stream, word("a"), TCL_ZLIB_NO_FLUSH);
    Tcl_ZlibStreamPut(stream, word("bc"), TCL_ZLIB_FINALIZE);
    Tcl_ZlibStreamGet(stream, packed, -1);
    printf("%x\n", Tcl_ZlibStreamChecksum(stream));
    Tcl_ZlibStreamClose(stream);
    Tcl_ZlibStreamInit(NULL, TCL_ZLIB_STREAM_INFLATE, TCL_ZLIB_FORMAT_ZLIB, 0, NULL, &stream);
    Tcl_ZlibStreamPut(stream, packed, TCL_ZLIB_FINALIZE);
    release(packed);
    packed = keep(Tcl_NewObj());
    Tcl_ZlibStreamGet(stream, packed, -1);
    printf("%s %d\n", text_of(packed), Tcl_ZlibStreamEof(stream));
    Tcl_ZlibStreamClose(stream);
    release(packed);
    release(header);
}

static void test(void) {
    encodings();
    compression();
}
