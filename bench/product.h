// The job C = op(A) op(B) + beta C.
#ifndef BENCH_PRODUCT_H
#define BENCH_PRODUCT_H

#include "kernel.h"
#include "libraries.h"

// RELU is normal with zeros for negative entries; INTEGERS have two digits.
enum class Entries { UNIFORM, POSITIVE, NORMAL, RELU, INTEGERS };
enum class Scaling { NONE, ROWS, COLUMNS, LINES, INNER, OUTLIERS };

struct Product {
    int m, k, n;
    bool single = false, by_columns = false, transpose_a = false, transpose_b = false;
    int padding = 0; // added to each leading dimension
    double beta = 0;
    Entries entries = Entries::UNIFORM;
    Scaling scaling = Scaling::NONE;
    bool find_worst_entry = false; // else the error is that of a sample
};

// How symblock is asked to do it.
struct Entrant {
    std::string name;
    std::string scheme = "auto";
    symblock_options options = SYMBLOCK_OPTIONS_INIT;
    bool unbound = false;
    bool allocates = false; // it is passed no workspace
};

struct Rivals {
    std::vector<const Library *> libraries;
    bool xsmm = false;
    bool blasfeo = true; // where it is present, in f64 on one thread
};

// Errors are entry-wise, relative to |A||B| + |beta C|, against sums in long double.
std::unique_ptr<Job> product_job(const Product &product, int threads, const Rivals &rivals,
                                 const std::vector<Entrant> &entrants);

#endif
