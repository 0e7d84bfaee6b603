// A contest: several ways to do one job, timed in turn on the same operands.
#ifndef BENCH_CONTEST_H
#define BENCH_CONTEST_H

#include <functional>
#include <string>
#include <vector>

// Calls one way of doing the job that many times.
using Run = std::function<void(long times)>;

// The loop is compiled around the call, so that nothing of the harness stands between two calls.
template <class Call> Run repeated(const Call &call) {
    return [call](long times) {
        while (times--) call();
    };
}

struct Side {
    std::string name;
    std::function<Run()> prepare; // compiles and allocates; may throw
    bool may_be_inexact = false;  // its entry-wise error is reported, but cannot fail it
};

// Operands, and the sides that work on them.
struct Job {
    Job() = default;
    Job(const Job &) = delete;
    virtual ~Job() = default;
    // Puts back what calls overwrite. Before a check it also spoils what they must write.
    virtual void reset(bool before_check) = 0;
    // Of the result of one call after a reset. Throws if that is wrong beyond doubt.
    virtual double error() = 0;

    double flops = 0;
    double peak_scale = 1;   // 2 if they are in f32
    double tolerance = 1e-9; // of the error
    // The first is the baseline. Where several share a name, the fastest stands for them.
    std::vector<Side> rivals;
    std::vector<Side> entrants;
};

struct Figure {
    std::string name;
    double value;
};

// How an entrant did.
struct Outcome {
    std::string failure; // empty if it and its rivals were right
    double seconds = 0;
    std::vector<Figure> figures;
};

struct Effort {
    int rounds;     // 0: as many as fit in the time
    double seconds; // for all rounds
};

// An outcome for each of the job's entrants. Rivals take one turn a round, whatever their number.
std::vector<Outcome> hold_contest(Job &job, int threads, Effort effort);

#endif
