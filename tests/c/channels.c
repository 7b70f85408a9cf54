/* Using channels, and writing drivers and transformations. */
#include "check.h"
#include <ctype.h>
#include <errno.h>

/* A channel on a buffer in memory. */
static struct {
    char bytes[100];
    int position, length, fails;
    Tcl_Channel channel;
} memory;

static int close_memory(ClientData data, Tcl_Interp *interp) {
    printf("closed with <%.*s>\n", memory.length, memory.bytes);
    return 0;
}

static int read_memory(ClientData data, char *buffer, int room, int *error) {
    if (memory.fails == 2) Tcl_SetChannelError(memory.channel, fresh("-code 1 -level 0 -errorcode OWN {own words}"));
    if (memory.fails) return *error = EIO, -1;
    int count = memory.length - memory.position < room ? memory.length - memory.position : room;
    memcpy(buffer, memory.bytes + memory.position, count);
    memory.position += count;
    return count;
}

static int write_memory(ClientData data, const char *bytes, int count, int *error) {
    memcpy(memory.bytes + memory.length, bytes, count);
    memory.length += count;
    return count;
}

static int seek_memory(ClientData data, long offset, int whence, int *error) {
    return memory.position = offset + (whence == SEEK_SET ? 0 : whence == SEEK_CUR ? memory.position : memory.length);
}

static int set_option(ClientData data, Tcl_Interp *interp, const char *name, const char *value) {
    return strcmp(name, "-fails") ? Tcl_BadChannelOption(interp, name, "fails") : Tcl_GetInt(interp, value, &memory.fails);
}

static int get_option(ClientData data, Tcl_Interp *interp, const char *name, Tcl_DString *value) {
    if (name && strcmp(name, "-fails")) return Tcl_BadChannelOption(interp, name, "fails");
    if (!name) Tcl_DStringAppendElement(value, "-fails");
    Tcl_DStringAppendElement(value, memory.fails ? "yes" : "no");
    return TCL_OK;
}

static void ignore_watch(ClientData data, int mask) {}

static int no_handle(ClientData data, int direction, ClientData *handle) {
    return TCL_ERROR;
}

static const Tcl_ChannelType memory_type = {"memory", TCL_CHANNEL_VERSION_5, close_memory, read_memory, write_memory,
                                            seek_memory, set_option, get_option, ignore_watch, no_handle};

/* A transformation to upper case. Its data is the channel below. */
static int close_upper(ClientData below, Tcl_Interp *interp) {
    return Tcl_WriteRaw(below, "<end>", -1) < 0;
}

static int read_upper(ClientData below, char *buffer, int room, int *error) {
    int count = Tcl_ReadRaw(below, buffer, room);
    for (int i = 0; i < count; i++) buffer[i] = toupper(buffer[i]);
    *error = Tcl_GetErrno();
    return count;
}

static int write_upper(ClientData below, const char *bytes, int count, int *error) {
    return Tcl_WriteRaw(below, &(char){toupper(*bytes)}, 1);
}

static void watch_upper(ClientData below, int mask) {
    Tcl_ChannelWatchProc(Tcl_GetChannelType(below))(Tcl_GetChannelInstanceData(below), mask);
}

static const Tcl_ChannelType upper_type = {"upper", TCL_CHANNEL_VERSION_2, close_upper, read_upper, write_upper,
                                           NULL, NULL, NULL, watch_upper, no_handle};

static void note(ClientData text) {
    puts(text);
}

static void show_line(ClientData channel, int mask) {
    Tcl_Obj *line = Tcl_NewObj();
    printf("mask %d, length %d, ", mask, Tcl_GetsObj(channel, line));
    OBJECT(line);
    Tcl_DeleteChannelHandler(channel, show_line, channel);
    Tcl_SetVar(interp, "done", "1", TCL_GLOBAL_ONLY);
}

static void files(void) {
    char buffer[8] = "";
    Tcl_DString text;
    Tcl_DStringInit(&text);
    INT(Tcl_OpenFileChannel(interp, "absent/file", "r", 0) == NULL && Tcl_GetErrno() == ENOENT);
    CODE(TCL_ERROR);
    Tcl_Channel file = Tcl_OpenFileChannel(interp, "data", "w+", 0666);
    CODE(Tcl_SetChannelOption(interp, file, "-translation", "crlf"));
    CODE(Tcl_SetChannelOption(interp, file, "-odd", ""));
    INT(Tcl_WriteChars(file, "first \xc3\xa9", -1));
    INT(Tcl_WriteObj(file, word("\nsecond\n")) > 0);
    INT(Tcl_Write(file, "third and more", 9));
    INT(Tcl_OutputBuffered(file));
    INT(Tcl_Flush(file));
    INT(Tcl_Seek(file, 0, SEEK_SET));
    INT(Tcl_Gets(file, &text));
    Tcl_GetChannelOption(interp, file, "-translation", &text);
    printf("%lld %d\n", (long long)Tcl_Tell(file), Tcl_InputBuffered(file));
    INT(Tcl_Read(file, buffer, 3));
    INT(Tcl_Ungets(file, "SEC", 3, 0));
    Tcl_Obj *rest = fresh("before ");
    INT(Tcl_ReadChars(file, rest, -1, 1));
    OBJECT(rest);
    printf("%s %d %d %d\n", buffer, Tcl_Eof(file), Tcl_InputBlocked(file), Tcl_Gets(file, &text));
    INT(Tcl_TruncateChannel(file, 5));
    Tcl_SetChannelBufferSize(file, 100);
    Tcl_DStringFree(&text);
    Tcl_GetChannelOption(interp, file, NULL, &text);
    TEXT(Tcl_DStringValue(&text));
    Tcl_DStringFree(&text);
    TEXT(Tcl_ChannelName(Tcl_GetChannelType(file)));

    Tcl_RegisterChannel(interp, file);
    Tcl_RegisterChannel(NULL, file);
    Tcl_SetVar(interp, "file", Tcl_GetChannelName(file), 0);
    Tcl_CreateCloseHandler(file, note, "closing");
    printf("%d %d %d\n", Tcl_IsChannelShared(file), Tcl_IsChannelRegistered(interp, file), Tcl_GetChannelMode(file));
    run("seek $file 0; set text [read $file]; close $file; set text");
    const char *name = Tcl_GetChannelName(file);
    Tcl_CutChannel(file);
    INT(Tcl_IsChannelExisting(name));
    INT(strcmp(name, Tcl_GetVar(interp, "file", 0)));
    Tcl_SpliceChannel(file);
    INT(Tcl_GetChannelThread(file) == Tcl_GetCurrentThread());
    CODE(Tcl_UnregisterChannel(NULL, file));
    INT(Tcl_GetChannel(interp, "absent", NULL) == NULL);
    CODE(TCL_ERROR);
}

static void drivers(void) {
    memory.channel = Tcl_CreateChannel(&memory_type, "memory", &memory, TCL_READABLE | TCL_WRITABLE);
    Tcl_RegisterChannel(interp, memory.channel);
    EACH(script, "puts memory {one line}; seek memory 4; gets memory", "lrange [fconfigure memory] end-1 end", "fconfigure memory -odd",
         "fconfigure memory -fails 1; seek memory 0; fconfigure memory -fails", "read memory",
         "fconfigure memory -fails 2; read memory", "fconfigure memory -fails 0; chan names mem*") {
        run(script);
    }
    Tcl_Channel upper = Tcl_StackChannel(interp, &upper_type, memory.channel, TCL_READABLE | TCL_WRITABLE, memory.channel);
    INT(Tcl_GetTopChannel(memory.channel) == upper && Tcl_GetStackedChannel(upper) == memory.channel);
    INT(Tcl_GetChannel(interp, "memory", NULL) == memory.channel && Tcl_GetChannelInstanceData(memory.channel) == &memory);
    run("set line [gets memory]; puts -nonewline memory loud; flush memory; set line");
    CODE(Tcl_UnstackChannel(interp, upper));

    /* A host sends a script's output to itself this way. */
    Tcl_Channel output = Tcl_GetStdChannel(TCL_STDOUT);
    Tcl_SetStdChannel(memory.channel, TCL_STDOUT);
    INT(Tcl_IsStandardChannel(memory.channel));
    must("puts -nonewline { redirected}; flush stdout");
    Tcl_SetStdChannel(output, TCL_STDOUT);
    run("close memory");
    Tcl_ChannelOutputProc(Tcl_GetChannelType(output))(Tcl_GetChannelInstanceData(output), "direct\n", 7, &(int){0});
}

static void accept_client(ClientData data, Tcl_Channel client, char *address, int port) {
    Tcl_WriteChars(client, address, -1);
    Tcl_Close(NULL, client);
}

static void pipes_and_sockets(void) {
    Tcl_Channel from, to;
    ClientData handle;
    Tcl_CreatePipe(interp, &from, &to, 0);
    Tcl_SetChannelOption(interp, from, "-blocking", "0");
    Tcl_SetErrno(0);
    INT(Tcl_GetsObj(from, word("")) == -1 && Tcl_GetErrno() == EAGAIN);
    Tcl_SetChannelOption(interp, from, "-blocking", "1");
    Tcl_StackChannel(interp, &upper_type, from, TCL_READABLE, from);
    Tcl_CreateChannelHandler(from, TCL_READABLE, show_line, from);
    INT(Tcl_GetChannelHandle(to, TCL_READABLE, &handle));
    Tcl_GetChannelHandle(to, TCL_WRITABLE, &handle);
    Tcl_Channel copy = Tcl_MakeFileChannel((ClientData)(intptr_t)dup((intptr_t)handle), TCL_WRITABLE);
    Tcl_WriteChars(copy, "piped\n", -1);
    INT(Tcl_Read(copy, (char[1]){0}, 1) == -1 && Tcl_GetErrno() == EACCES);
    Tcl_Close(interp, copy);
    must("vwait done");
    INT(Tcl_DetachChannel(interp, to));
    Tcl_Close(interp, to);

    Tcl_Channel process = Tcl_OpenCommandChannel(interp, 3, (const char *[]){"tr", "a", "b"}, TCL_STDIN | TCL_STDOUT);
    Tcl_WriteChars(process, "banana\n", -1);
    CODE(Tcl_CloseEx(interp, process, TCL_CLOSE_WRITE));
    show_line(process, 0);
    CODE(Tcl_Close(interp, process));

    Tcl_Channel server = Tcl_OpenTcpServer(interp, 0, "127.0.0.1", accept_client, NULL);
    Tcl_RegisterChannel(interp, server);
    Tcl_VarEval(interp, "lindex [fconfigure ", Tcl_GetChannelName(server), " -sockname] 2", NULL);
    Tcl_Channel client = Tcl_OpenTcpClient(interp, atoi(Tcl_GetStringResult(interp)), "127.0.0.1", NULL, 0, 0);
    Tcl_CreateChannelHandler(client, TCL_READABLE, show_line, client);
    must("vwait done");
    Tcl_Close(interp, client);
}

static void test(void) {
    files();
    drivers();
    pipes_and_sockets();
    Tcl_SetErrno(EPIPE);
    TEXT(Tcl_ErrnoId());
    TEXT(Tcl_PosixError(interp));
    CODE(TCL_ERROR);
    printf("%s: %s\n", Tcl_SignalId(2), Tcl_SignalMsg(2));
    Tcl_PutEnv("FROM_C=a=b");
    run("set env(FROM_C)");

    /* No later channel takes the place of a standard one that the host has withdrawn. */
    Tcl_SetStdChannel(NULL, TCL_STDIN);
    must("open data");
    INT(Tcl_GetStdChannel(TCL_STDIN) == NULL);
}
