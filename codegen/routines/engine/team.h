// Threads that share out numbered tasks. They live for one product, so nothing is left to go
// stale in a forked child, and the caller alone finishes the work if none can be started.
#pragma once

#include "codegen/routines/libc.h"

enum { MAX_THREADS = 256, SPINS_BEFORE_YIELD = 2000 };

typedef void TaskBody(const void *data, i64 task, i64 thread);

/// Tasks are drawn by ticket. Tickets run on from one batch to the next; those from `first` up to
/// `limit` belong to the present batch.
typedef struct {
    i64 size, started, joined, dismissed;
    TaskBody *body;
    const void *data;
    i64 first, limit, drawn, done, leader_ticket;
    usize members[MAX_THREADS];
} Team;

static void wait_a_little(i64 spins) {
    if (spins < SPINS_BEFORE_YIELD)
        pause();
    else
        sched_yield();
}

/// Runs the task of this ticket and draws the next.
static i64 redeem(Team *crew, i64 ticket, i64 thread) {
    crew->body(crew->data, ticket - crew->first, thread);
    atomic_add(&crew->done, 1);
    return atomic_add(&crew->drawn, 1);
}

static void *team_member(void *data) {
    Team *crew = data;
    i64 thread = atomic_add(&crew->joined, 1) + 1;
    i64 ticket = atomic_add(&crew->drawn, 1);
    for (i64 spins = 0; atomic_load(&crew->dismissed) == 0; spins++) {
        if (ticket < atomic_load(&crew->limit)) {
            ticket = redeem(crew, ticket, thread);
            spins = 0;
        } else {
            wait_a_little(spins);
        }
    }
    return NULL;
}

/// Linux may queue a new thread behind its creator for milliseconds, while other CPUs idle. Barring
/// the creator's CPU for a moment moves it at once. Any step may fail; that only loses the haste.
static void send_elsewhere(usize thread) {
    byte allowed[CPU_SET_BYTES];
    byte others[CPU_SET_BYTES];
    i64 here = sched_getcpu();
    if (here < 0 || here >= 8 * CPU_SET_BYTES || sched_getaffinity(0, CPU_SET_BYTES, allowed) != 0)
        return;
    memcpy(others, allowed, CPU_SET_BYTES);
    others[here / 8] = (byte)((i64)others[here / 8] & (255 - (1 << here % 8)));
    pthread_setaffinity_np(thread, CPU_SET_BYTES, others);
    pthread_setaffinity_np(thread, CPU_SET_BYTES, allowed);
}

/// A team that cannot grow stays as large as it is.
static void recruit(Team *crew) {
    usize *member = &crew->members[crew->started];
    if (pthread_create(member, NULL, team_member, crew) != 0) {
        crew->size = crew->started + 1;
        return;
    }
    send_elsewhere(*member);
    crew->started++;
}

/// `size` counts the calling thread. The others start with the first batch that can use them.
static void team_form(Team *crew, i64 size) {
    crew->size = size;
    crew->started = 0;
    crew->joined = 0;
    crew->dismissed = 0;
    crew->limit = 0;
    crew->drawn = 1;
    crew->done = 0;
    crew->leader_ticket = 0;
}

/// Calls body(data, task, thread) for each task below count, and returns when all have ended.
static noinline void team_run(Team *crew, TaskBody *body, const void *data, i64 count) {
    crew->body = body;
    crew->data = data;
    crew->first = atomic_add(&crew->limit, 0);
    i64 limit = crew->first + count;
    atomic_exchange(&crew->limit, limit);
    while (crew->started + 1 < min(crew->size, count)) recruit(crew);
    while (crew->leader_ticket < limit) crew->leader_ticket = redeem(crew, crew->leader_ticket, 0);
    for (i64 spins = 0; atomic_load(&crew->done) < limit; spins++) wait_a_little(spins);
}

/// Ends the other threads. The team can run again afterwards.
static bookkeeping void team_dismiss(Team *crew) {
    atomic_exchange(&crew->dismissed, 1);
    for (i64 i = 0; i < crew->started; i++) pthread_join(crew->members[i], NULL);
    team_form(crew, crew->size);
}
