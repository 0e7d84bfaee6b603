/* Names in emitted C. Exports and externs come first, then users' names, then other locals; the
 * file's own definitions make way for all of those. */
#include "codegen/backend/c_writer.h"

#include <ctype.h>
#include <string.h>

/* Words of C and C++, and the macros and types of the headers that emitted code includes. */
static const char RESERVED[] =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t"
    " char32_t class co_await co_return co_yield compl concept const const_cast consteval constexpr"
    " constinit continue decltype default delete do double dynamic_cast else enum explicit export"
    " extern false float for friend goto if inline int long mutable namespace new noexcept not"
    " not_eq nullptr operator or or_eq private protected public register reinterpret_cast requires"
    " restrict return short signed sizeof static static_assert static_cast struct switch template"
    " this thread_local throw true try typedef typeid typename typeof typeof_unqual union unsigned"
    " using virtual void volatile wchar_t while xor xor_eq linux unix i386 NULL offsetof size_t"
    " int32_t int64_t uint8_t alloca BIG_ENDIAN BYTE_ORDER LITTLE_ENDIAN PDP_ENDIAN DECIMAL_DIG"
    " EXIT_FAILURE EXIT_SUCCESS NFDBITS WCONTINUED WEXITED WNOHANG WNOWAIT WSTOPPED WUNTRACED ";

static const char *const RESERVED_PREFIXES[] = {
    "INT8_",   "INT16_",   "INT32_",      "INT64_",   "INT_FAST",   "INT_LEAST",
    "INTMAX_", "INTPTR_",  "UINT",        "SIZE_MAX", "SIZE_WIDTH", "PTRDIFF_",
    "WCHAR_",  "WINT_",    "SIG_ATOMIC_", "FLT_",     "DBL_",       "LDBL_",
    "FD_",     "RAND_MAX", "MB_CUR_MAX",  "_",
};

/* Macros of headers that a program may include before the emitted file. */
static const char FOREIGN_MACROS[] =
    " I complex imaginary errno EOF NAN INFINITY stdin stdout stderr ";

/* What those headers or the compiler declare. A local may hide these; a definition may not. */
static const char LIBRARY[] =
    " main abort abs aligned_alloc atexit atof atoi atol bcmp bcopy bsearch bzero calloc div div_t"
    " drand48 ecvt exit fcvt ffs fork free gcvt getenv index initstate isalnum isalpha isdigit"
    " islower isspace isupper labs ldiv llabs malloc memchr memcmp memcpy memmove memset mkstemp"
    " posix_memalign printf pselect ptrdiff_t putchar putenv puts qsort rand rand_r random realloc"
    " realpath rindex scanf select setenv setstate srand srandom strcat strchr strcmp strcpy strlen"
    " strtod strtol system timespec timeval tolower toupper uint ulong ushort valloc ";

/* The same, also with f or l appended. */
static const char MATHEMATICS[] =
    " acos acosh asin asinh atan atan2 atanh cabs cacos carg casin catan cbrt ccos ceil cexp cimag"
    " clog conj copysign cos cosh cpow cproj creal csin csqrt ctan drem erf erfc exp exp10 exp2 "
    "expm1"
    " fabs fdim finite floor fma fmax fmin fmod frexp gamma hypot ilogb isinf isnan j0 j1 jn ldexp"
    " lgamma log log10 log1p log2 logb lrint lround modf nan nearbyint nextafter pow pow10 "
    "remainder"
    " remquo rint round scalb scalbn signbit significand sin sincos sinh sqrt tan tanh tgamma trunc"
    " y0 y1 yn ";

static bool is_listed(const char *list, const char *name, size_t length) {
    for (const char *at = list; (at = strchr(at + 1, *name));)
        if (at[-1] == ' ' && strncmp(at, name, length) == 0 && at[length] == ' ') return true;
    return false;
}

static bool is_upper_case(const char *name) {
    return !strpbrk(name, "abcdefghijklmnopqrstuvwxyz");
}

static bool has_reserved_prefix(const char *name) {
    for (int i = 0; i < COUNT_OF(RESERVED_PREFIXES); i++)
        if (strncmp(name, RESERVED_PREFIXES[i], strlen(RESERVED_PREFIXES[i])) == 0) return true;
    return false;
}

static bool is_reserved(const char *name) {
    return is_listed(RESERVED, name, strlen(name)) || is_listed(FOREIGN_MACROS, name, strlen(name));
}

bool ir_is_free_in_c(const char *name) {
    return !is_reserved(name) && !has_reserved_prefix(name);
}

static bool is_in_library(const char *name) {
    size_t length = strlen(name);
    return is_listed(LIBRARY, name, length) || is_listed(MATHEMATICS, name, length) ||
           (length > 1 && strchr("fl", name[length - 1]) &&
            is_listed(MATHEMATICS, name, length - 1));
}

/* A spelling that underscores at its end can make legal. */
static const char *stem_of(CWriter *writer, const IrSymbol *symbol) {
    const char *name = ir_spelling(writer->ctx, symbol);
    bool legal = *name && !isdigit((unsigned char)*name) && !has_reserved_prefix(name);
    return legal ? name : string_format(writer->ctx, "v%s", name);
}

static const char *new_name(CWriter *writer, const char *stem, const Target *target) {
    Text name = {.ctx = writer->ctx};
    text_add(&name, "%s", stem);
    if (target) text_add(&name, "_%s", target->name);
    if (is_upper_case(stem))
        for (char *at = name.bytes; *at; at++)
            if (*at >= 'a' && *at <= 'z') *at = (char)(*at - 'a' + 'A');
    while (table_get(&writer->taken, name.bytes) || is_reserved(name.bytes) ||
           is_in_library(name.bytes))
        text_add(&name, "_");
    table_add(writer->ctx, &writer->taken, name.bytes);
    return name.bytes;
}

bool c_provide(CWriter *writer, const char *stem, const Target *target, const char **name) {
    const char *key = target ? string_format(writer->ctx, "%s %s", stem, target->name) : stem;
    void **known = table_slot(writer->ctx, &writer->provided, key, strlen(key));
    bool is_new = !*known;
    if (is_new) *known = (void *)new_name(writer, stem, target);
    *name = *known;
    return is_new;
}

static const char *name_local(CWriter *writer, const IrSymbol *local, Table *chosen, Table *used) {
    void **known = table_slot(writer->ctx, chosen, local->name, strlen(local->name));
    if (!*known) {
        const char *name = stem_of(writer, local);
        while (is_reserved(name) || table_get(&writer->linked, name) || table_get(used, name))
            name = string_format(writer->ctx, "%s_", name);
        *known = (void *)name;
        table_add(writer->ctx, used, name);
        table_add(writer->ctx, &writer->taken, name);
    }
    return *known;
}

/* Locals that are spelled alike get one name, so they hide each other just as in the IR. */
void c_name_locals(CWriter *writer, const IrSymbol *function) {
    Table chosen = {0}, used = {0};
    writer->local_names = NEW_ARRAY(writer->ctx, const char *, function->locals.count);
    for (int users = 1; users >= 0; users--)
        for (int i = 0; i < function->locals.count; i++)
            if ((*function->locals.items[i]->name == '$') == users)
                writer->local_names[i] =
                    name_local(writer, function->locals.items[i], &chosen, &used);
}

void c_check_export(Context *ctx, const IrSymbol *function) {
    const char *name = ir_spelling(ctx, function);
    bool is_system_name = *name == '_' || (has_reserved_prefix(name) && is_upper_case(name));
    if (is_system_name || is_listed(RESERVED, name, strlen(name)) || is_in_library(name))
        fail(ctx, FAILURE_INPUT,
             "'%s' already has a meaning in C, so it cannot name a function; rename the kernel",
             name);
}

static void name_linked(CWriter *writer, const IrSymbol *symbol) {
    const char *name = ir_spelling(writer->ctx, symbol);
    if (symbol->is_export) c_check_export(writer->ctx, symbol);
    writer->symbol_names[symbol->index] = name;
    table_add(writer->ctx, &writer->linked, name);
    table_add(writer->ctx, &writer->taken, name);
}

const char *c_name_symbol(CWriter *writer, const IrSymbol *symbol) {
    return new_name(writer, stem_of(writer, symbol), symbol->target);
}

void c_name_symbols(CWriter *writer, IrSymbols symbols) {
    for (int i = 0; i < symbols.count; i++)
        if (symbols.items[i]->is_export || symbols.items[i]->is_extern)
            name_linked(writer, symbols.items[i]);
    for (int i = 0; i < symbols.count; i++) c_name_locals(writer, symbols.items[i]);
    for (int i = 0; i < symbols.count; i++) {
        const char **name = &writer->symbol_names[symbols.items[i]->index];
        if (!*name) *name = c_name_symbol(writer, symbols.items[i]);
    }
}

const char *c_name(const CWriter *writer, const IrSymbol *symbol) {
    return (symbol->kind == IR_SYMBOL_LOCAL ? writer->local_names
                                            : writer->symbol_names)[symbol->index];
}

const char *c_field_name(CWriter *writer, const IrSymbol *field) {
    return is_reserved(field->name) ? string_format(writer->ctx, "%s_", field->name) : field->name;
}

const char *c_comment(CWriter *writer, const IrSymbol *symbol) {
    if (!symbol->comment) return NULL;
    const char *key = string_format(writer->ctx, "%s: %s", symbol->name, symbol->comment);
    return table_add(writer->ctx, &writer->said, key) ? symbol->comment : NULL;
}
