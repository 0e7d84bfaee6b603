// Offers each row to Google Benchmark, which selects and reports. The timing is the contest's own,
// as sides must take turns.
#include "rows.h"
#include "symblock.h"

#include <benchmark/benchmark.h>
#include <cstdio>
#include <cstdlib>
#include <glob.h>
#include <regex.h>
#include <stdexcept>

namespace {

struct Settings {
    int rounds = 0;
    double effort = 1;
    Equipment equipment;
    std::string command;
};

void print_help() {
    std::puts("symblock_bench times symblock beside BLAS; docs/benchmarks.md has the method.\n"
              "  --benchmark_filter=REGEX  of rows, named GROUP/CASE/tTHREADS/ENTRANT; the groups\n"
              "      are jit, small, filters, robotics, shapes, structured, accuracy,\n"
              "      variants, schemes, large\n"
              "  --rounds=N        exactly N rounds for each row\n"
              "  --effort=X        X times the usual time for the rounds past the fewest\n"
              "  --peers=PREFIX    also time the scipy-openblas32 and mkl that pip put there\n"
              "  --schemes=FOLDER  also time each scheme file in it\n");
    benchmark::PrintDefaultHelp();
}

bool ends_with(const std::string &text, const std::string &end) {
    return text.size() >= end.size() &&
           text.compare(text.size() - end.size(), end.size(), end) == 0;
}

// An .sms triple counts once.
std::vector<std::string> scheme_files(const std::string &folder) {
    std::vector<std::string> files;
    glob_t found{};
    glob((folder + "/*").c_str(), GLOB_MARK, nullptr, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        std::string path = found.gl_pathv[i];
        if (!ends_with(path, "/") && !ends_with(path, "_R.sms") && !ends_with(path, "_P.sms"))
            files.push_back(path);
    }
    globfree(&found);
    return files;
}

// False if the flag is unknown, or its value is of no use.
bool apply_flag(Settings &settings, const std::string &word) {
    size_t equals = word.find('=');
    if (equals == std::string::npos) return false;
    std::string name = word.substr(0, equals), value = word.substr(equals + 1);
    Equipment &equipment = settings.equipment;
    if (name == "--peers") equipment.peers = load_peers(value);
    if (name == "--peers") return !equipment.peers.empty();
    if (name == "--schemes") equipment.scheme_files = scheme_files(value);
    if (name == "--schemes") return !equipment.scheme_files.empty();

    char *end = nullptr;
    double number = std::strtod(value.c_str(), &end);
    if (*end || !(number > 0 && number <= 1000)) return false;
    if (name == "--effort") settings.effort = number;
    if (name == "--rounds") settings.rounds = int(number);
    return name == "--effort" || (name == "--rounds" && settings.rounds == number);
}

bool is_selected(const std::string &row) {
    std::string filter = benchmark::GetBenchmarkFilter();
    bool negated = !filter.empty() && filter[0] == '-';
    regex_t pattern;
    if (filter.empty() || filter == "all" ||
        regcomp(&pattern, filter.c_str() + negated, REG_EXTENDED | REG_NOSUB))
        return true;
    bool matches = !regexec(&pattern, (row + "/iterations:1/manual_time").c_str(), 0, nullptr, 0);
    regfree(&pattern);
    return matches != negated;
}

// The first row of a contest holds it for all its selected rows, which then collect their outcomes.
class Referee {
  public:
    explicit Referee(const Settings &chosen) : settings(chosen) {
    }

    void report(benchmark::State &state, const Contest &contest, const std::string &row) {
        if (!waiting.count(row)) hold(contest, row);
        Outcome outcome = waiting.extract(row).mapped();
        if (!outcome.failure.empty()) {
            any_failed = true;
            state.SkipWithError(outcome.failure.c_str());
        }
        while (state.KeepRunning()) state.SetIterationTime(outcome.seconds);
        for (const Figure &figure : outcome.figures) state.counters[figure.name] = figure.value;
    }

    bool any_failed = false;

  private:
    void hold(const Contest &contest, const std::string &asking) {
        std::vector<std::string> rows;
        std::vector<size_t> places;
        for (size_t i = 0; i < contest.entrants.size(); i++) {
            std::string row = contest.name + "/" + contest.entrants[i];
            if (row != asking && !is_selected(row)) continue;
            rows.push_back(row);
            places.push_back(i);
        }
        try {
            system_blas().set_threads(contest.threads);
            std::unique_ptr<Job> job = contest.set_up();
            std::vector<Side> all = std::exchange(job->entrants, {});
            for (size_t place : places) job->entrants.push_back(all.at(place));
            std::vector<Outcome> outcomes = hold_contest(
                *job, contest.threads, {settings.rounds, contest.seconds * settings.effort});
            for (size_t i = 0; i < rows.size(); i++) waiting[rows[i]] = outcomes[i];
        } catch (const std::exception &error) {
            for (const std::string &row : rows) waiting[row] = {error.what()};
        }
    }

    const Settings &settings;
    std::map<std::string, Outcome> waiting;
};

std::string cpu_name() {
    char line[512], name[512] = "unknown";
    FILE *file = std::fopen("/proc/cpuinfo", "r");
    if (!file) return name;
    while (std::fgets(line, sizeof line, file))
        if (std::sscanf(line, "model name : %511[^\n]", name) == 1) break;
    std::fclose(file);
    return name;
}

void describe(const Library &library) {
    bool has_core = !library.core.empty();
    benchmark::AddCustomContext("blas_" + library.name,
                                library.version + (has_core ? ", core " + library.core : ""));
    if (has_core && is_narrow(library.core))
        benchmark::AddCustomContext("WARNING_" + library.name,
                                    "ITS " + library.core +
                                        " KERNELS ARE NARROWER THAN THIS CPU, " +
                                        "SO SPEED-UPS OVER IT ARE TOO HIGH; see OPENBLAS_CORETYPE");
}

int run(int count, char **words) {
    Settings settings;
    for (int i = 1; i < count; i++) settings.command += std::string(" ") + words[i];
    benchmark::Initialize(&count, words, print_help);
    for (int i = 1; i < count; i++)
        if (!apply_flag(settings, words[i])) {
            std::fprintf(stderr, "symblock_bench: cannot use %s; see --help\n", words[i]);
            return 2;
        }
    benchmark::AddCustomContext("command", "symblock_bench" + settings.command);
    benchmark::AddCustomContext("cpu", cpu_name());
    benchmark::AddCustomContext("symblock", symblock_version());
    benchmark::AddCustomContext("libxsmm", xsmm_version());
    describe(system_blas());
    for (const Library &peer : settings.equipment.peers) describe(peer);

    Referee referee(settings);
    const std::vector<Contest> contests = all_contests(settings.equipment);
    for (const Contest &contest : contests)
        for (const std::string &entrant : contest.entrants) {
            std::string row = contest.name + "/" + entrant;
            auto report = [&, row](benchmark::State &state) {
                referee.report(state, contest, row);
            };
            benchmark::RegisterBenchmark(row.c_str(), report)
                ->Iterations(1)
                ->UseManualTime()
                ->Unit(benchmark::kMicrosecond);
        }
    bool ran = benchmark::RunSpecifiedBenchmarks() > 0;
    benchmark::Shutdown();
    return ran && !referee.any_failed ? 0 : 1;
}

} // namespace

int main(int count, char **words) try {
    return run(count, words);
} catch (const std::exception &error) {
    std::fprintf(stderr, "symblock_bench: %s\n", error.what());
    return 1;
}
