/* The engine for large dense products: any tensor product of schemes, its sums formed while
 * packing, over generated tiles or BLAS leaves, on several threads and within a memory cap. */
#ifndef CODEGEN_ENGINE_ENGINE_H
#define CODEGEN_ENGINE_ENGINE_H

#include "codegen/emit/integer.h"
#include "codegen/engine/catalogue.h"

/* Names of IR functions, both NULL if the engine would decline every such product:
 *
 *   i64 workspace(i64 m, i64 n, i64 k, i64 cap)
 *       Bytes, at most cap; 0 if the engine declines this shape. It never falls as a size grows.
 *   bool multiply(const Product *p, byte *work, i64 cap)
 *       False, with nothing written, if it declines: BLAS is as fast, the cap is too small, or the
 *       guard forbids the scheme and the leaves are BLAS's. See product.h. */
typedef struct {
    const char *workspace, *multiply;
    const char *description;
    double flops, nanoseconds; /* of a product of bound sizes; else negative, and 0 */
    double growth;             /* the most of any scheme that it may use */
    Appetite appetite;         /* by which `workspace` answers */
} Engine;

/* The engine for products of this shape; for parts of a product, leave the sizes unknown.
 * `transposed` says that the caller computes C' = B' A', so that a named scheme turns with it. */
Engine engine_define(const Emitter *emitter, Affine m, Affine n, Affine k, Affine cap,
                     bool transposed);

#endif
