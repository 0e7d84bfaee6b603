// Everything that the harness measures. A row is one entrant of a contest, and is named
// GROUP/CASE/tTHREADS/ENTRANT.
#ifndef BENCH_ROWS_H
#define BENCH_ROWS_H

#include "contest.h"
#include "libraries.h"

#include <memory>

struct Contest {
    std::string name; // GROUP/CASE/tTHREADS
    int threads;
    double seconds; // for its rounds, unless the fewest take longer
    std::vector<std::string> entrants;
    std::function<std::unique_ptr<Job>()> set_up; // with those entrants, in order
};

struct Equipment {
    std::vector<Library> peers;
    std::vector<std::string> scheme_files;
};

// The equipment must outlive them.
std::vector<Contest> all_contests(const Equipment &equipment);

#endif
