/* File names, operations on files, and a file system written in C. */
#include "check.h"
#include <errno.h>
#include <sys/stat.h>
#include <utime.h>

static void names(void) {
    int count;
    const char **parts;
    Tcl_DString joined;
    Tcl_DStringInit(&joined);
    Tcl_SplitPath("/a//b/~c", &count, &parts);
    TEXT(parts[count - 1]);
    TEXT(Tcl_JoinPath(count, parts, &joined));
    Tcl_Free((char *)parts);
    Tcl_DStringFree(&joined);
    printf("%d %d\n", Tcl_GetPathType("/a"), Tcl_FSGetPathType(word("a")));
    OBJECT(Tcl_FSSplitPath(word("a/b c"), &count));
    OBJECT(Tcl_FSJoinPath(word("a /b c d"), 3));
    OBJECT(Tcl_FSJoinToPath(word("a"), 2, (Tcl_Obj *[]){word("b"), word("c")}));
    OBJECT(Tcl_FSGetNormalizedPath(interp, word("/absent/./a/../b")));
    TEXT(Tcl_FSGetNativePath(word("/absent/a")));
    INT(Tcl_FSEqualPaths(word("a/../b"), word("./b")));
    INT(!strcmp(Tcl_TranslateFileName(interp, "~", &joined), getenv("HOME")));
    Tcl_DStringFree(&joined);
    TEXT(Tcl_TranslateFileName(interp, "~no-such-user", &joined));
    CODE(TCL_ERROR);
    OBJECT(Tcl_FSPathSeparator(word("a")));
    OBJECT(Tcl_FSFileSystemInfo(word("a")));
    TEXT(Tcl_FSGetFileSystemForPath(word("a"))->typeName);
}

static void operations(void) {
    Tcl_Obj *culprit = NULL, *value, *found = keep(Tcl_NewObj());
    Tcl_StatBuf *status = Tcl_AllocStatBuf();
    must("file delete -force tree copy");
    INT(Tcl_FSCreateDirectory(word("tree")));
    INT(Tcl_Chdir("tree"));
    must("set f [open one w]; puts $f text; close $f");
    INT(Tcl_FSCopyFile(word("one"), word("two")));
    INT(Tcl_FSRenameFile(word("two"), word("three")));
    OBJECT(Tcl_FSLink(word("link"), word("one"), TCL_CREATE_SYMBOLIC_LINK));
    TEXT(text_of(value = Tcl_FSLink(word("link"), NULL, 0)));
    release(value);
    INT(Tcl_FSUtime(word("one"), &(struct utimbuf){100, 200}));
    Tcl_FSStat(word("link"), status);
    printf("%d %d %d\n", (int)Tcl_GetSizeFromStat(status), (int)Tcl_GetModificationTimeFromStat(status), Tcl_GetLinkCountFromStat(status));
    Tcl_FSLstat(word("link"), status);
    INT(S_ISLNK(Tcl_GetModeFromStat(status)));
    INT(Tcl_FSAccess(word("two"), F_OK) == -1 && Tcl_GetErrno() == ENOENT);
    CODE(Tcl_FSFileAttrsSet(interp, 2, word("one"), word("0640")));
    Tcl_FSFileAttrsGet(interp, 2, word("one"), &value);
    OBJECT(value);
    INT(Tcl_FSChdir(word("..")));
    CODE(Tcl_FSMatchInDirectory(interp, found, word("tree"), "t*", &(Tcl_GlobTypeData){TCL_GLOB_TYPE_FILE}));
    OBJECT(found);
    INT(Tcl_FSCreateDirectory(word("absent/folder")));
    INT(Tcl_FSDeleteFile(word("absent")));
    INT(Tcl_FSCopyFile(word("absent"), word("other")));
    INT(Tcl_FSRenameFile(word("absent"), word("other")));
    struct stat device;
    stat("/dev/null", &device);
    Tcl_Stat("/dev/null", status);
    INT(Tcl_GetDeviceTypeFromStat(status) == device.st_rdev);
    INT(Tcl_FSCopyDirectory(word("tree"), word("copy"), &culprit));
    INT(Tcl_FSDeleteFile(word("copy/one")));
    INT(Tcl_FSRemoveDirectory(word("tree"), 0, &culprit) == TCL_ERROR && Tcl_GetErrno() == EEXIST);
    release(culprit);
    INT(Tcl_FSRemoveDirectory(word("tree"), 1, &culprit));
    run("lsort [glob copy/*]");
    Tcl_Free((char *)status);
    release(found);
}

/* The folder /virtual holds one file, whose contents are in the native file "backing". */
static const Tcl_Filesystem virtual;

static int claims(Tcl_Obj *path, ClientData *data) {
    const char *name = text_of(Tcl_FSGetNormalizedPath(NULL, path));
    if (strncmp(name, "/virtual", 8)) return -1;
    *data = strcpy(Tcl_Alloc(strlen(name)), name + 8);
    return TCL_OK;
}

static void free_name(ClientData name) {
    Tcl_Free(name);
}

static ClientData copy_name(ClientData name) {
    return strcpy(Tcl_Alloc(strlen(name) + 1), name);
}

static int describe(Tcl_Obj *path, Tcl_StatBuf *status) {
    const char *name = Tcl_FSGetInternalRep(path, &virtual);
    *status = (Tcl_StatBuf){.st_mode = *name ? S_IFREG | 0444 : S_IFDIR | 0555, .st_size = 77};
    if (!*name || !strcmp(name, "/script")) return 0;
    Tcl_SetErrno(ENOENT);
    return -1;
}

static int check_access(Tcl_Obj *path, int mode) {
    return describe(path, &(Tcl_StatBuf){0});
}

static Tcl_Channel open_file(Tcl_Interp *interp, Tcl_Obj *path, int mode, int permissions) {
    return Tcl_OpenFileChannel(interp, "backing", "r", 0);
}

static int list(Tcl_Interp *interp, Tcl_Obj *found, Tcl_Obj *folder, const char *pattern, Tcl_GlobTypeData *types) {
    if (!pattern || (types && types->type & TCL_GLOB_TYPE_MOUNT) || !Tcl_StringMatch("script", pattern)) return TCL_OK;
    return Tcl_ListObjAppendElement(interp, found, Tcl_FSJoinToPath(folder, 1, (Tcl_Obj *[]){word("script")}));
}

static const Tcl_Filesystem virtual = {"virtual", sizeof virtual, TCL_FILESYSTEM_VERSION_1, claims, copy_name, free_name,
                                       .statProc = describe, .accessProc = check_access, .openFileChannelProc = open_file,
                                       .matchInDirectoryProc = list};

static void test(void) {
    names();
    operations();
    must("set f [open backing w]; puts $f {list sourced [info script]}; close $f");
    INT(Tcl_FSRegister("data", &virtual));
    TEXT(Tcl_FSData(&virtual));
    INT(Tcl_FSGetFileSystemForPath(word("/virtual/a")) == &virtual);
    EACH(script, "file system /virtual", "list [file isdirectory /virtual] [file size /virtual/script] [file exists /virtual/no]",
         "glob /virtual/s*", "source /virtual/script", "file copy -force /virtual/script copied; file size copied",
         "set home [pwd]; cd /virtual; set seen [list [pwd] [file exists script]]; cd $home; set seen") {
        run(script);
    }
    INT(Tcl_FSCopyFile(word("/virtual/script"), word("other")));
    INT(Tcl_FSUnregister(&virtual));
    INT(Tcl_FSUnregister(&virtual));
    run("file exists /virtual");
}
