/* One reader for each format. A reader checks the form of a file; draft_admit checks its sense. */
#ifndef SYMBOLIC_SCHEME_FORMATS_READERS_H
#define SYMBOLIC_SCHEME_FORMATS_READERS_H

#include "symbolic/scheme/draft.h"
#include "symbolic/scheme/formats/formats.h"
#include "symbolic/scheme/formats/scanner.h"

SchemeLevels read_notation(Scanner *scanner);
Draft read_yacas(Scanner *scanner);
Draft read_exp(Scanner *scanner);
Draft read_benson(Scanner *scanner);
Draft read_bini(Scanner *scanner);
Draft read_sms(Scanner *scanner, SchemeFiles *files);
Draft read_mathematica(Scanner *scanner);
Draft read_maple(Scanner *scanner);
const Scheme *read_json(Context *ctx, const Source *source);

/* Reads a scheme file's text, and notes its path. */
const Source *read_source(Context *ctx, const char *path, SchemeFiles *files);
/* Draft.result, from a map that takes the blocks of C', n x m, to the products. */
LinearMap result_from_transposed(Context *ctx, const LinearMap *by_product, int m, int n);

#endif
