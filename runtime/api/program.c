#include "runtime/api/program.h"

#include "runtime/api/status.h"
#include "runtime/request.h"
#include "symbolic/base/hash.h"

typedef struct {
    const char *text, *path; /* one of them */
    symblock_program *program;
} Parsing;

static void parse(Context *ctx, void *data) {
    Parsing *parsing = data;
    if (!parsing->text && !parsing->path) fail(ctx, FAILURE_INPUT, "the text or path is NULL");
    const Source *source = parsing->path ? request_read_source(ctx, parsing->path)
                                         : request_source_of(ctx, parsing->text);
    symblock_program *program = NEW(ctx, symblock_program);
    program->pool = ctx;
    atomic_init(&program->references, 1);
    program->parsed = program_parse(ctx, source);
    program->hash = hash_string(source->text);
    parsing->program = program;
}

static symblock_program *parse_and_keep(Parsing parsing, symblock_error *error) {
    Context *pool = context_new();
    if (!attempt(pool, parse, &parsing, error)) context_free(pool);
    return parsing.program;
}

symblock_program *symblock_parse(const char *text, symblock_error *error) {
    return parse_and_keep((Parsing){.text = text}, error);
}

symblock_program *symblock_parse_file(const char *path, symblock_error *error) {
    return parse_and_keep((Parsing){.path = path}, error);
}

symblock_program *program_retain(const symblock_program *program) {
    symblock_program *shared = (symblock_program *)program;
    atomic_fetch_add(&shared->references, 1);
    return shared;
}

void symblock_program_free(symblock_program *program) {
    if (program && atomic_fetch_sub(&program->references, 1) == 1) context_free(program->pool);
}

const char *symblock_kernel_name(const symblock_program *program, size_t index) {
    if (!program || index >= (size_t)program->parsed->kernels.count) return NULL;
    return program->parsed->kernels.items[index]->name;
}
