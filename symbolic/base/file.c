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
} Reading;

static _Noreturn void fail_on(Context *ctx, const char *verb, const char *path, int error) {
    fail(ctx, FAILURE_INPUT, "cannot %s %s: %s", verb, path, strerror(error));
}

static void require_within_limit(Context *ctx, const Reading *reading, size_t length) {
    if (length > reading->limit)
        fail(ctx, FAILURE_LIMIT, "%s is larger than the limit of %zu bytes", reading->path,
             reading->limit);
}

static void read_to_end(Context *ctx, void *data) {
    Reading *reading = data;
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
    Reading reading = {path, limit, open(path, O_RDONLY | O_CLOEXEC), {.ctx = ctx}};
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

void file_write_atomically(Context *ctx, const char *path, Bytes content) {
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) {
        write_through(ctx, path, content);
        return;
    }
    char *resolved = exists ? realpath(path, NULL) : NULL; /* a symbolic link stays one */
    const char *target = resolved ? context_own(ctx, resolved, free) : path;
    const char *temporary = NULL;
    int descriptor = create_beside(ctx, target, &temporary);
    if (descriptor < 0) fail_on(ctx, "write", path, errno);
    if (exists) fchmod(descriptor, old.st_mode & 0777);
    int error = write_and_close(descriptor, content, true);
    if (!error && rename(temporary, target) != 0) error = errno;
    if (error) {
        unlink(temporary);
        fail_on(ctx, "write", path, error);
    }
}
