/* Which format a matrix file has. */
#include "runtime/matrix/matrix.h"

#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static const size_t MAX_NPY_BYTES = (size_t)1 << 40;
static const size_t MAX_TEXT_BYTES = (size_t)1 << 30;
static const size_t MAX_PIPED_BYTES = (size_t)1 << 27;

static const char *extension_of(const char *path) {
    const char *slash = strrchr(path, '/');
    const char *dot = strrchr(slash ? slash : path, '.');
    return dot ? dot : "";
}

static bool is_named_npy(const char *path) {
    return strcasecmp(extension_of(path), ".npy") == 0;
}

static size_t limit_for(const char *path) {
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) return MAX_PIPED_BYTES;
    return is_named_npy(path) ? MAX_NPY_BYTES : MAX_TEXT_BYTES;
}

static void refuse_other_formats(Context *ctx, const char *path, Bytes content) {
    static const char *const OTHERS[][2] = {
        {"PK\3\4", "a zip archive, such as .npz or .xlsx"},
        {"\x1f\x8b", "compressed with gzip"},
        {"MATLAB 5.0 MAT", "a binary MAT-file"},
        {"MATLAB 7.3 MAT", "a binary MAT-file"},
        {"\x89HDF", "an HDF5 file"},
        {"%%MatrixMarket", "a Matrix Market file"},
    };
    for (int i = 0; i < COUNT_OF(OTHERS); i++)
        if (strncmp(content.bytes, OTHERS[i][0], strlen(OTHERS[i][0])) == 0)
            fail(ctx, FAILURE_INPUT, "%s: error: this is %s; save the matrix as .npy or CSV", path,
                 OTHERS[i][1]);
}

Matrix matrix_read(Context *ctx, const char *path) {
    Bytes content = file_read(ctx, path, limit_for(path));
    refuse_other_formats(ctx, path, content);
    if (npy_recognise(content) || is_named_npy(path)) return npy_decode(ctx, path, content);
    return csv_decode(ctx, path, content);
}

FileStyle matrix_style_for(Context *ctx, const char *path) {
    static const struct {
        const char *extension;
        char separator;
    } STYLES[] = {{".npy", 0},   {".csv", ','}, {".tsv", '\t'},
                  {".txt", ' '}, {".dat", ' '}, {"", ','}};
    for (int i = 0; i < COUNT_OF(STYLES); i++)
        if (strcasecmp(extension_of(path), STYLES[i].extension) == 0)
            return (FileStyle){STYLES[i].separator};
    fail(ctx, FAILURE_INPUT, "cannot write %s: name an output .npy, .csv, .tsv, .txt or .dat",
         path);
}

Bytes matrix_encode(Context *ctx, const Matrix *matrix) {
    return matrix->style.separator ? csv_encode(ctx, matrix) : npy_encode(ctx, matrix);
}
