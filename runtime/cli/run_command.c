#include "runtime/cli/command.h"
#include "runtime/cli/infer.h"
#include "runtime/host.h"
#include "runtime/matrix/matrix.h"
#include "symblock.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64 };

/* One operand: its file, and its entries, first as they were read, then as the kernel has them. */
typedef struct {
    const char *path; /* NULL if none was given */
    Matrix matrix;
    bool turned; /* the file has a row for a column, or the reverse */
} OperandFile;

typedef struct {
    Context *ctx;
    Invocation *call;
    const Kernel *kernel;
    const char **scalar_texts;
    OperandFile *slots;
} Execution;

static bool is_standard_stream(const char *path) {
    return strcmp(path, "-") == 0;
}

/* Where the value of NAME=VALUE goes. */
static const char **destination_of(const Execution *run, const char *name) {
    const Kernel *kernel = run->kernel;
    Text known = {.ctx = run->ctx};
    for (int i = 0; i < kernel->scalars.count; i++) {
        if (strcmp(kernel->scalars.items[i]->name, name) == 0) return &run->scalar_texts[i];
        text_add(&known, "%s, ", kernel->scalars.items[i]->name);
    }
    for (int i = 0; i < kernel->operands.count; i++) {
        if (strcmp(kernel->operands.items[i]->name, name) == 0) return &run->slots[i].path;
        text_add(&known, "%s, ", kernel->operands.items[i]->name);
    }
    fail(run->ctx, FAILURE_INPUT,
         "%s has no scalar or operand '%s'; it takes %sand sizes by --size", kernel->name, name,
         text_string(&known));
}

static void take_arguments(Execution *run) {
    Context *ctx = run->ctx;
    run->scalar_texts = NEW_ARRAY(ctx, const char *, run->kernel->scalars.count);
    run->slots = NEW_ARRAY(ctx, OperandFile, run->kernel->operands.count);
    for (int i = 1; i < run->call->arguments.count; i++) {
        const char *word = run->call->arguments.items[i], *equals = strchr(word, '=');
        if (!equals || equals == word || !equals[1])
            fail_usage(ctx, run->call, "expected NAME=FILE or NAME=NUMBER, not '%s'", word);
        const char *name = string_copy(ctx, word, (size_t)(equals - word));
        const char **destination = destination_of(run, name);
        if (*destination) fail_usage(ctx, run->call, "%s is given twice", name);
        *destination = equals + 1;
    }
}

static const double *read_scalars(const Execution *run) {
    double *scalars = NEW_ARRAY(run->ctx, double, run->kernel->scalars.count);
    for (int i = 0; i < run->kernel->scalars.count; i++) {
        const char *name = run->kernel->scalars.items[i]->name, *text = run->scalar_texts[i];
        if (!text)
            fail(run->ctx, FAILURE_INPUT, "the scalar %s is missing; add %s=NUMBER", name, name);
        char *end = NULL;
        errno = 0;
        scalars[i] = run->call->codegen.type == REAL_F32 ? strtof(text, &end) : strtod(text, &end);
        if (*end) fail(run->ctx, FAILURE_INPUT, "%s=%s: this is not a number", name, text);
        if (errno == ERANGE && isinf(scalars[i]))
            fail(run->ctx, FAILURE_INPUT, "%s=%s: this is too large for the type", name, text);
    }
    return scalars;
}

static Matrix transposed(Matrix matrix) {
    Matrix turned = matrix;
    turned.rows = matrix.cols, turned.row_step = matrix.col_step;
    turned.cols = matrix.rows, turned.col_step = matrix.row_step;
    return turned;
}

/* A list of numbers is a row or a column, whichever the operand is. */
static bool needs_turning(Context *ctx, const Operand *operand, const char *path, Matrix matrix) {
    bool is_row = !operand->is_column && affine_compare(operand->rows, affine_constant(1)) == 0;
    if (operand->is_column && matrix.style.separator == ',' && matrix.rows > 1 && matrix.cols == 2)
        fail(ctx, FAILURE_INPUT,
             "%s: error: %s is one column, but the file has two; if its commas are "
             "decimal ones, start it with the line 'sep=;'",
             path, operand->name);
    return operand->is_column ? matrix.rows == 1 : is_row && matrix.dimensions == 1;
}

static int dimensions_of(const Operand *operand) {
    return operand->is_number ? 0 : (operand->is_column ? 1 : 2) + operand->is_stack;
}

static void require_dimensions(Context *ctx, const Operand *operand, const char *path,
                               Matrix matrix) {
    const char *declaration = operand_declaration(ctx, operand);
    if (dimensions_of(operand) == 3 && matrix.style.separator)
        fail(ctx, FAILURE_INPUT,
             "%s: error: %s is a stack of matrices, which only a .npy file can hold", path,
             declaration);
    if (operand->is_stack ? matrix.dimensions != dimensions_of(operand) : matrix.dimensions == 3)
        fail(ctx, FAILURE_INPUT, "%s: error: the array has %d dimension%s, and %s has %d", path,
             matrix.dimensions, matrix.dimensions == 1 ? "" : "s", declaration,
             dimensions_of(operand));
}

/* A stack of columns is a table with one of them in each row. */
static GivenShape shape_in(const Operand *operand, const OperandFile *slot) {
    const Matrix *matrix = &slot->matrix;
    if (operand->is_stack && operand->is_column)
        return (GivenShape){operand, slot->path, matrix->cols, 1, matrix->rows};
    return (GivenShape){operand, slot->path, matrix->rows, matrix->cols, matrix_count(matrix)};
}

static _Noreturn void fail_on_missing(Context *ctx, const Operand *operand) {
    fail(ctx, FAILURE_INPUT, "the %s %s has no file; add %s=FILE",
         operand->access == ACCESS_OUT ? "output" : "input", operand->name, operand->name);
}

static GivenShapes read_inputs(Execution *run) {
    Context *ctx = run->ctx;
    GivenShapes shapes = {0};
    for (int i = 0; i < run->kernel->operands.count; i++) {
        const Operand *operand = run->kernel->operands.items[i];
        OperandFile *slot = &run->slots[i];
        if (!slot->path) fail_on_missing(ctx, operand);
        if (operand->access == ACCESS_OUT) {
            slot->matrix.dimensions = dimensions_of(operand);
            slot->matrix.style = matrix_style_for(ctx, slot->path);
            require_dimensions(ctx, operand, slot->path, slot->matrix);
            continue;
        }
        Matrix read = matrix_read(ctx, is_standard_stream(slot->path) ? "/dev/stdin" : slot->path);
        require_dimensions(ctx, operand, slot->path, read);
        slot->turned = !operand->is_stack && needs_turning(ctx, operand, slot->path, read);
        slot->matrix = slot->turned ? transposed(read) : read;
        PUSH(ctx, shapes, shape_in(operand, slot));
    }
    return shapes;
}

/* A kernel reads either triangle, so a file with only one of them would go wrong in silence. */
static bool warn_if_asymmetric(const char *name, const char *path, const Matrix *matrix) {
    for (int64_t i = 0; i < matrix->rows; i++)
        for (int64_t j = 0; j < i; j++) {
            double below = matrix_entry(matrix, i, j), above = matrix_entry(matrix, j, i);
            double scale =
                fabs(below) + fabs(matrix_entry(matrix, i, i)) + fabs(matrix_entry(matrix, j, j));
            if (!(fabs(below - above) > 1e-5 * scale)) continue;
            fprintf(stderr,
                    "%s: warning: %s is declared symmetric, but entry [%lld, %lld] is %g and its "
                    "mirror is %g\n",
                    path, name, (long long)i, (long long)j, below, above);
            return true;
        }
    return false;
}

/* Moves the slot's entries into an array of the kernel's type and layout. */
static void *lay_out(const Execution *run, const Operand *operand, OperandFile *slot) {
    Context *ctx = run->ctx;
    Matrix read = slot->matrix, *laid = &slot->matrix;
    bool is_table = operand->is_stack && operand->is_column;
    bool by_rows = is_table || run->call->codegen.layout == LAYOUT_ROW;
    laid->rows = (is_table ? operand->count : operand->rows).constant;
    laid->cols = (is_table ? operand->rows : operand->cols).constant;
    laid->count = operand->count.constant;
    laid->member_step = checked_multiply(ctx, laid->rows, laid->cols);
    laid->type = (EntryType){'f', real_bytes(run->call->codegen.type)};
    laid->row_step = by_rows ? laid->cols : 1;
    laid->col_step = by_rows ? 1 : laid->rows;
    int64_t bytes = checked_multiply(
        ctx, checked_multiply(ctx, matrix_count(laid), laid->member_step), laid->type.bytes);
    char *array = NEW_ARRAY(ctx, char, checked_add(ctx, bytes, CACHE_LINE));
    array += -(uintptr_t)array % CACHE_LINE;
    laid->entries = array;
    if (operand->access == ACCESS_OUT) return array;
    matrix_convert(ctx, &read, slot->path, array, laid->type.bytes, laid->row_step, laid->col_step);
    StructureKind structure = operand->structure.kind;
    if ((structure != STRUCTURE_SYMMETRIC && structure != STRUCTURE_SPD) || bytes == 0)
        return array;
    for (int64_t k = 0; k < matrix_count(laid); k++) {
        Matrix member = matrix_member(laid, k);
        const char *name = operand->is_stack
                               ? string_format(ctx, "%s[%lld]", operand->name, (long long)k)
                               : operand->name;
        if (warn_if_asymmetric(name, slot->path, &member)) break;
    }
    return array;
}

static void compute(const Execution *run, const double *scalars) {
    Context *ctx = run->ctx;
    const Kernel *kernel = run->kernel;
    CodegenOptions options = host_options(ctx, &run->call->codegen);
    void **operands = NEW_ARRAY(ctx, void *, kernel->operands.count);
    for (int i = 0; i < kernel->operands.count; i++)
        operands[i] = lay_out(run, kernel->operands.items[i], &run->slots[i]);
    const int64_t *leading_dimensions = host_leading_dimensions(ctx, kernel, options.layout);
    HostKernel code = host_compile(ctx, kernel, &options);
    int status = code.call(NULL, scalars, operands, leading_dimensions, NULL);
    if (status != KERNEL_OK)
        fail(ctx, FAILURE_INPUT, "%s returned %d: %s; no file was changed", kernel->name, status,
             symblock_status_string(status));
}

static void write_outputs(const Execution *run) {
    Context *ctx = run->ctx;
    LIST(FileContent) files = {0};
    Text printed = {.ctx = ctx};
    for (int i = 0; i < run->kernel->operands.count; i++) {
        if (run->kernel->operands.items[i]->access == ACCESS_IN) continue;
        const OperandFile *slot = &run->slots[i];
        Matrix saved = slot->turned ? transposed(slot->matrix) : slot->matrix;
        Bytes content = matrix_encode(ctx, &saved);
        if (is_standard_stream(slot->path))
            text_add_bytes(&printed, content.bytes, content.length);
        else
            PUSH(ctx, files, (FileContent){slot->path, content});
    }
    files_write_atomically(ctx, files.items, files.count);
    fwrite(text_string(&printed), 1, printed.length, stdout);
}

/* The same for every way to spell a file's name, whether the file exists yet or not. */
static const char *identity_of(Context *ctx, const char *path) {
    char *whole = realpath(path, NULL);
    if (whole) return context_own(ctx, whole, free);
    const char *name = basename(path);
    char *folder = realpath(string_format(ctx, "%.*s.", (int)(name - path), path), NULL);
    return folder ? string_format(ctx, "%s/%s", (char *)context_own(ctx, folder, free), name)
                  : path;
}

static void require_distinct_outputs(const Execution *run) {
    const Operand *const *operands = run->kernel->operands.items;
    const char **files = NEW_ARRAY(run->ctx, const char *, run->kernel->operands.count);
    for (int i = 0; i < run->kernel->operands.count; i++) {
        const char *path = run->slots[i].path;
        if (operands[i]->access == ACCESS_IN || is_standard_stream(path) ||
            strcmp(path, "/dev/null") == 0)
            continue;
        files[i] = identity_of(run->ctx, path);
        for (int j = 0; j < i; j++)
            if (files[j] && strcmp(files[i], files[j]) == 0)
                fail(run->ctx, FAILURE_INPUT, "%s and %s would both be written to %s",
                     operands[j]->name, operands[i]->name, path);
    }
}

static ExitStatus run_kernel(Context *ctx, Invocation *call) {
    Execution run = {ctx, call, load_kernel(ctx, call)};
    take_arguments(&run);
    const double *scalars = read_scalars(&run);
    GivenShapes shapes = read_inputs(&run);
    require_distinct_outputs(&run);
    Bindings sizes = infer_sizes(ctx, run.kernel, &shapes);
    run.kernel = kernel_bind(ctx, run.kernel, &sizes);
    compute(&run, scalars);
    write_outputs(&run);
    return EXIT_DONE;
}

const Command RUN_COMMAND = {
    .name = "run",
    .arguments = "FILE NAME=MATRIX... NAME=NUMBER...",
    .summary = "compile a kernel for the given matrix files, and run it",
    .details = "Give a .npy or CSV file for each operand, and a number for each scalar:\n"
               "  symblock run gemm.sb --kernel gemm A=a.npy B=b.csv alpha=2 beta=0 C=c.npy\n"
               "Sizes are inferred from the files; give any others with --size. An inout file is\n"
               "rewritten in place. If anything fails, no file is changed. The file name - stands\n"
               "for standard input or output.\n",
    .min_arguments = 1,
    .max_arguments = ANY_NUMBER,
    .shared = SHARED_KERNEL | SHARED_CODEGEN,
    .run = run_kernel,
};
