/* Whole files in and out; declared in source.h. */
#include "symbolic/base/source.h"
#include "symbolic/base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    const char *path;
    size_t limit;
    int descriptor;
    Text content;
} FileReading;

static _Noreturn void fail_on(Context *ctx, const char *verb, const char *path, int error) {
    fail(ctx, FAILURE_INPUT, "cannot %s %s: %s", verb, path, strerror(error));
}

static void require_within_limit(Context *ctx, const FileReading *reading, size_t length) {
    if (length > reading->limit)
        fail(ctx, FAILURE_LIMIT, "%s is larger than the limit of %zu bytes", reading->path,
             reading->limit);
}

static void read_to_end(Context *ctx, void *data) {
    FileReading *reading = data;
    Text *content = &reading->content;
    struct stat status;
    if (fstat(reading->descriptor, &status) == 0 && S_ISREG(status.st_mode)) {
        require_within_limit(ctx, reading, (size_t)status.st_size);
        content->capacity = (size_t)status.st_size + 1;
        content->bytes = context_allocate(ctx, content->capacity, 1);
    }
    for (;;) {
        char block[1 << 14];
        ssize_t count = read(reading->descriptor, block, sizeof block);
        if (count == 0) return;
        if (count < 0 && errno == EINTR) continue;
        if (count < 0) fail_on(ctx, "read", reading->path, errno);
        require_within_limit(ctx, reading, content->length + (size_t)count);
        text_add_bytes(content, block, (size_t)count);
    }
}

Bytes file_read(Context *ctx, const char *path, size_t limit) {
    FileReading reading = {path, limit, open(path, O_RDONLY | O_CLOEXEC), {.ctx = ctx}};
    if (reading.descriptor < 0) fail_on(ctx, "read", path, errno);
    Failure failure = context_try(ctx, read_to_end, &reading);
    close(reading.descriptor);
    if (failure) fail(ctx, failure, "%s", context_message(ctx));
    return (Bytes){text_string(&reading.content), reading.content.length};
}

/* Closes the descriptor, and returns 0 or an errno. */
static int write_and_close(int descriptor, Bytes content, bool to_disk) {
    int error = 0;
    for (size_t done = 0; done < content.length && !error;) {
        ssize_t count = write(descriptor, content.bytes + done, content.length - done);
        if (count >= 0) done += (size_t)count;
        if (count < 0 && errno != EINTR) error = errno;
    }
    if (!error && to_disk && fsync(descriptor) != 0 && errno != EINVAL) error = errno;
    if (close(descriptor) != 0 && !error) error = errno;
    return error;
}

/* A device or a pipe must be written to, not replaced. */
static void write_through(Context *ctx, const char *path, Bytes content) {
    int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    int error = descriptor < 0 ? errno : write_and_close(descriptor, content, false);
    if (error) fail_on(ctx, "write", path, error);
}

static int create_beside(Context *ctx, const char *path, const char **name) {
    static atomic_uint serial;
    int descriptor = -1;
    do {
        *name = string_format(ctx, "%s.%d-%u.tmp", path, getpid(), atomic_fetch_add(&serial, 1));
        descriptor = open(*name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    } while (descriptor < 0 && errno == EEXIST);
    return descriptor;
}

/* A new content, complete on disk under a temporary name. */
typedef struct {
    const char *target;
    const char *temporary; /* NULL while there is no such file */
} Staged;

typedef struct {
    const FileContent *files;
    Staged *staged;
    int count;
} Writing;

/* Leaves staged->target NULL for what is no regular file. */
static void stage(Context *ctx, FileContent file, Staged *staged) {
    struct stat old;
    bool exists = stat(file.path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) return;
    if (exists && access(file.path, W_OK) != 0) fail_on(ctx, "write", file.path, errno);
    char *resolved = exists ? realpath(file.path, NULL) : NULL; /* a symbolic link stays one */
    staged->target = resolved ? context_own(ctx, resolved, free) : file.path;
    const char *temporary = NULL;
    int descriptor = create_beside(ctx, staged->target, &temporary);
    if (descriptor < 0) fail_on(ctx, "write", file.path, errno);
    staged->temporary = temporary;
    if (exists) fchmod(descriptor, old.st_mode & 0777);
    int error = write_and_close(descriptor, file.content, true);
    if (error) fail_on(ctx, "write", file.path, error);
}

/* Renames come last, since they alone change an old file and they hardly ever fail. */
static void write_all(Context *ctx, void *data) {
    const Writing *writing = data;
    const FileContent *files = writing->files;
    Staged *staged = writing->staged;
    for (int i = 0; i < writing->count; i++) stage(ctx, files[i], &staged[i]);
    for (int i = 0; i < writing->count; i++)
        if (!staged[i].target) write_through(ctx, files[i].path, files[i].content);
    for (int i = 0; i < writing->count; i++) {
        if (staged[i].temporary && rename(staged[i].temporary, staged[i].target) != 0)
            fail_on(ctx, "write", files[i].path, errno);
        staged[i].temporary = NULL;
    }
}

void files_write_atomically(Context *ctx, const FileContent *files, int count) {
    Writing writing = {files, NEW_ARRAY(ctx, Staged, count), count};
    Failure failure = context_try(ctx, write_all, &writing);
    for (int i = 0; i < count; i++)
        if (writing.staged[i].temporary) unlink(writing.staged[i].temporary);
    if (failure) fail(ctx, failure, "%s", context_message(ctx));
}

void file_write_atomically(Context *ctx, const char *path, Bytes content) {
    files_write_atomically(ctx, &(FileContent){path, content}, 1);
}
