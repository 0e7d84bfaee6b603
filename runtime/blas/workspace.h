/* One block of memory that is kept from product to product: BLAS's interface has no workspace, and
 * fresh pages would cost a good part of what a fast scheme saves. It takes no lock, so it is safe
 * across fork. */
#ifndef RUNTIME_BLAS_WORKSPACE_H
#define RUNTIME_BLAS_WORKSPACE_H

#include <stddef.h>

/* NULL, which makes a kernel allocate for itself, if the request is small, another thread has the
 * block, or it cannot grow. */
void *workspace_borrow(size_t bytes);
/* Takes NULL. */
void workspace_return(void *work);

#endif
