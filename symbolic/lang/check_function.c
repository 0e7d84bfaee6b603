/* Calls of user functions. An argument is a value, which the body may use many times. */
#include "symbolic/lang/checker.h"

#include "symbolic/base/text.h"

#include <string.h>

/* Of a long chain of calls, an error names the outermost and the few innermost. */
enum { MAX_NOTES = 3 };

typedef struct {
    Checker *checker;
    Syntax *body;
    const Expr *value;
} Application;

static void check_body(Context *ctx, void *data) {
    (void)ctx;
    Application *application = data;
    application->value = check_expression(application->checker, application->body);
}

static _Noreturn void fail_in_call(const Checker *checker, Failure failure, const Syntax *call) {
    Context *ctx = checker->ctx;
    const char *message = string_format(ctx, "%s", context_message(ctx));
    int notes = 0;
    for (const char *at = message; (at = strstr(at, ": note: ")); at++) notes++;
    if (failure == FAILURE_MEMORY || !strstr(message, ": error: ") ||
        (checker->arguments && notes >= MAX_NOTES))
        fail(ctx, failure, "%s", message);
    const char *note = string_format(ctx, "in this call of %s", call->name);
    fail(ctx, failure, "%s\n%s", message, place_message(ctx, call->place, "note", note));
}

const Expr *check_application(Checker *checker, Syntax *node) {
    const Expr **arguments = NEW_ARRAY(checker->ctx, const Expr *, node->children.count);
    for (int a = 1; a < node->children.count; a++)
        arguments[a - 1] = build_shared(checker, check_expression(checker, child(node, a)));
    const Expr *const *outer = checker->arguments;
    Application application = {checker, child(node, 0)};
    checker->arguments = arguments;
    Failure failure = context_try(checker->ctx, check_body, &application);
    checker->arguments = outer;
    if (failure) fail_in_call(checker, failure, node);
    return application.value;
}
