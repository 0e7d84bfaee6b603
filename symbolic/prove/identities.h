/* Theorems that give a determinant or an inverse another value. */
#ifndef SYMBOLIC_PROVE_IDENTITIES_H
#define SYMBOLIC_PROVE_IDENTITIES_H

#include "symbolic/entry/lambda.h"
#include "symbolic/prove/domain.h"

/* Wherever the guard holds, the symbol equals the value, which does not mention it. */
typedef struct {
    Lambda value;
    Guard guard;
} Identity;
typedef LIST(Identity) Identities;

/* Of a symbol without parameters. They rest on the needs of the domain that mention no index. */
Identities identities_of(Algebra *algebra, const Domain *domain, const Symbol *symbol);
Sum identity_apply(Algebra *algebra, Identity identity, const Symbol *symbol, Sum sum);

#endif
