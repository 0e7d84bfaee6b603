/* Compiles a formula at run time, for the sizes at hand, and runs it. */
#include <stdio.h>
#include <symblock.h>

int main(void) {
    const char *text = "kernel gram\n"
                       "size m, n\n"
                       "in A[m, n]\n"
                       "out G[n, n] symmetric\n"
                       "G = A' * A + eye(n)\n";
    double a[3][2] = {{1, 2}, {3, 4}, {5, 6}}, g[2][2];
    symblock_size sizes[] = {{"m", 3}, {"n", 2}};
    symblock_error error;
    symblock_program *program = symblock_parse(text, &error);
    symblock_kernel *gram =
        program ? symblock_compile(program, NULL, sizes, 2, NULL, &error) : NULL;
    symblock_program_free(program);
    if (!gram) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    const void *operands[] = {a, g};
    int status = symblock_run(gram, NULL, NULL, operands, NULL, NULL);
    if (status == SYMBLOCK_OK) printf("%g %g\n%g %g\n", g[0][0], g[0][1], g[1][0], g[1][1]);
    symblock_kernel_free(gram);
    return status != SYMBLOCK_OK;
}
