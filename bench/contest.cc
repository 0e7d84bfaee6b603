#include "contest.h"

#include "peak.h"

#include <algorithm>
#include <ctime>
#include <stdexcept>

namespace {

// A batch is calls between two readings of the clock; a turn is one side's batches in a round.
constexpr double BATCH_SECONDS = 2e-4, TURN_SECONDS = 5e-3;
// Threads that wake up may share a CPU until the scheduler has parted them.
constexpr double THREADED_TURN_SECONDS = 4e-2;
// A call this long gains nothing from a warm-up, so the checked call counts as its first turn.
constexpr double LONG_CALL_SECONDS = 0.75;
// Past this length of a round, two rounds must do.
constexpr double LONG_ROUND_SECONDS = 45;
constexpr int FEWEST_ROUNDS = 3, MOST_ROUNDS = 21;

double read_clock(clockid_t clock = CLOCK_MONOTONIC) {
    timespec now{};
    clock_gettime(clock, &now);
    return double(now.tv_sec) + 1e-9 * double(now.tv_nsec);
}

// Waits until the idle threads of the side before have stopped spinning.
void settle() {
    const timespec nap{0, 5'000'000};
    for (int naps = 0; naps < 200; naps++) {
        double used = read_clock(CLOCK_PROCESS_CPUTIME_ID);
        nanosleep(&nap, nullptr);
        if (read_clock(CLOCK_PROCESS_CPUTIME_ID) - used < 0.05e-9 * double(nap.tv_nsec)) return;
    }
}

double median(std::vector<double> values) {
    std::sort(values.begin(), values.end());
    return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

struct Player {
    const Side *side;
    Run run;
    std::string failure;
    double error = 0;
    long calls = 1;            // in a batch
    std::vector<double> turns; // seconds a call, for each round

    double time_batch() const {
        double start = read_clock();
        run(calls);
        return read_clock() - start;
    }

    void check(Job &job) {
        run = side->prepare();
        job.reset(true);
        settle();
        turns = {time_batch()};
        error = job.error();
        if (!(error <= job.tolerance) && !side->may_be_inexact)
            throw std::runtime_error("wrong result");
    }

    void warm_up() {
        bool is_long = turns[0] > LONG_CALL_SECONDS;
        turns.clear();
        if (is_long || time_batch() > LONG_CALL_SECONDS / 10) return;
        // The lesser of two, lest one interruption leave the batch too short.
        while (std::min(time_batch(), time_batch()) < BATCH_SECONDS) calls *= 2;
    }

    void take_turn(Job &job, int threads) {
        job.reset(false);
        if (threads > 1) settle();
        std::vector<double> batches;
        double end = read_clock() + (threads > 1 ? THREADED_TURN_SECONDS : TURN_SECONDS);
        do batches.push_back(time_batch() / double(calls));
        while (read_clock() < end);
        turns.push_back(median(batches));
    }
};

// Returns the CPU's peak, as measured around each round, if the job counts its operations.
double play(std::vector<Player *> players, Job &job, int threads, Effort effort) {
    std::vector<double> peaks;
    bool all_long = true;
    for (const Player *player : players) all_long &= player->turns[0] > LONG_CALL_SECONDS;
    double end = read_clock() + effort.seconds, round_seconds = 0;
    for (Player *player : players) {
        round_seconds += player->turns[0];
        if (!all_long) player->warm_up();
    }
    int fewest = round_seconds > LONG_ROUND_SECONDS ? 2 : FEWEST_ROUNDS;
    for (int done = all_long;; done++) {
        if (job.flops > 0 && threads > 1) settle();
        peaks.push_back(job.flops > 0 ? job.peak_scale * measure_peak(threads) : 0);
        bool has_time = done < MOST_ROUNDS && read_clock() + round_seconds < end;
        if (effort.rounds ? done >= effort.rounds : done >= fewest && !has_time)
            return median(peaks);
        // A steady drift of the machine's speed cancels over two rounds.
        std::reverse(players.begin(), players.end());
        for (Player *player : players) player->take_turn(job, threads);
    }
}

std::vector<double> ratios(const Player &entrant, const Player &rival) {
    std::vector<double> found = rival.turns;
    for (size_t round = 0; round < found.size(); round++) found[round] /= entrant.turns[round];
    return found;
}

// For each name, the fastest rival of that name.
std::vector<const Player *> strongest(const std::vector<Player> &rivals) {
    std::vector<const Player *> best;
    for (const Player &rival : rivals)
        if (best.empty() || best.back()->side->name != rival.side->name)
            best.push_back(&rival);
        else if (median(rival.turns) < median(best.back()->turns))
            best.back() = &rival;
    return best;
}

Outcome judge(const Job &job, const Player &entrant, const std::vector<const Player *> &rivals,
              double peak) {
    if (!entrant.failure.empty()) return {entrant.failure};
    Outcome outcome{"", median(entrant.turns), {{"rounds", double(entrant.turns.size())}}};
    if (rivals.empty()) return outcome;
    std::vector<Figure> &figures = outcome.figures;
    std::vector<double> speedups = ratios(entrant, *rivals[0]);
    auto [lowest, highest] = std::minmax_element(speedups.begin(), speedups.end());
    figures.insert(figures.end(), {{"speedup", median(speedups)},
                                   {"lowest", *lowest},
                                   {"highest", *highest},
                                   {"error", entrant.error},
                                   {"baseline_error", rivals[0]->error}});
    if (job.flops > 0)
        figures.insert(figures.end(), {{"gflops", 1e-9 * job.flops / outcome.seconds},
                                       {"peak", 1e-9 * peak},
                                       {"of_peak", job.flops / outcome.seconds / peak}});
    for (size_t i = 1; i < rivals.size(); i++)
        figures.push_back({"vs_" + rivals[i]->side->name, median(ratios(entrant, *rivals[i]))});
    return outcome;
}

std::vector<Player> check_all(Job &job, const std::vector<Side> &sides) {
    std::vector<Player> players;
    for (const Side &side : sides) {
        players.push_back({&side});
        try {
            players.back().check(job);
        } catch (const std::exception &error) {
            players.back().failure = side.name + ": " + error.what();
        }
    }
    return players;
}

} // namespace

std::vector<Outcome> hold_contest(Job &job, int threads, Effort effort) {
    std::vector<Player> rivals = check_all(job, job.rivals);
    std::vector<Player *> players;
    for (Player &rival : rivals) {
        if (!rival.failure.empty()) throw std::runtime_error(rival.failure);
        players.push_back(&rival);
    }
    std::vector<Player> entrants = check_all(job, job.entrants);
    for (Player &entrant : entrants)
        if (entrant.failure.empty()) players.push_back(&entrant);
    double peak = play(players, job, threads, effort);

    std::vector<Outcome> outcomes;
    outcomes.reserve(entrants.size());
    for (const Player &entrant : entrants)
        outcomes.push_back(judge(job, entrant, strongest(rivals), peak));
    return outcomes;
}
