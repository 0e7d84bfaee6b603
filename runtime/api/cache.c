/* symblock_compile, and the cache behind it. One lock guards the cache; it is never held while a
 * kernel is compiled or freed, so a hit does not wait for either. */
#include "runtime/api/kernel.h"
#include "runtime/api/status.h"
#include "runtime/verbose.h"

#include <pthread.h>

enum { BUCKETS = 1024, DEFAULT_LIMIT = 256 };

/* A compilation under way, on its thread's stack. Others who want the same wait for it. */
typedef struct Reservation Reservation;
struct Reservation {
    const Key *key;
    Reservation *next;
};

static struct {
    pthread_mutex_t lock;
    pthread_cond_t reservation_ended;
    Reservation *reservations;
    symblock_kernel *buckets[BUCKETS];
    TAILQ_HEAD(, symblock_kernel) oldest_first;
    size_t count, limit;
} cache = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER,
           .oldest_first = TAILQ_HEAD_INITIALIZER(cache.oldest_first), .limit = DEFAULT_LIMIT};

static void lock(void) {
    pthread_mutex_lock(&cache.lock);
}

static void unlock(void) {
    pthread_mutex_unlock(&cache.lock);
}

/* The threads that were compiling or waiting do not exist in the child. */
static void resume_in_child(void) {
    cache.reservations = NULL;
    pthread_cond_init(&cache.reservation_ended, NULL);
    unlock();
}

__attribute__((constructor)) static void prepare_for_forks(void) {
    pthread_atfork(lock, unlock, resume_in_child);
}

static symblock_kernel **bucket_of(const Key *key) {
    return &cache.buckets[key->hash % BUCKETS];
}

/* A new reference, or NULL. */
static symblock_kernel *find(const Key *key) {
    symblock_kernel *kernel = *bucket_of(key);
    while (kernel && !key_matches(&kernel->key, key)) kernel = kernel->next_in_bucket;
    if (!kernel) return NULL;
    TAILQ_REMOVE(&cache.oldest_first, kernel, by_age);
    TAILQ_INSERT_TAIL(&cache.oldest_first, kernel, by_age);
    atomic_fetch_add(&kernel->references, 1);
    return kernel;
}

static void insert(symblock_kernel *kernel) {
    symblock_kernel **bucket = bucket_of(&kernel->key);
    kernel->next_in_bucket = *bucket;
    *bucket = kernel;
    TAILQ_INSERT_TAIL(&cache.oldest_first, kernel, by_age);
    cache.count++;
    atomic_fetch_add(&kernel->references, 1);
}

/* Hands over the cache's reference to the oldest kernel, or NULL if it is within its limit. */
static symblock_kernel *take_excess(void) {
    lock();
    symblock_kernel *kernel = cache.count > cache.limit ? TAILQ_FIRST(&cache.oldest_first) : NULL;
    if (kernel) {
        symblock_kernel **link = bucket_of(&kernel->key);
        while (*link != kernel) link = &(*link)->next_in_bucket;
        *link = kernel->next_in_bucket;
        TAILQ_REMOVE(&cache.oldest_first, kernel, by_age);
        cache.count--;
    }
    unlock();
    return kernel;
}

static void evict_excess(void) {
    for (symblock_kernel *kernel = take_excess(); kernel; kernel = take_excess()) {
        verbose("evicted %s from the cache", kernel->key.name);
        symblock_kernel_free(kernel);
    }
}

static bool is_reserved(const Key *key) {
    for (const Reservation *reservation = cache.reservations; reservation;
         reservation = reservation->next)
        if (key_matches(reservation->key, key)) return true;
    return false;
}

/* The cached kernel, or NULL with the reservation in force. */
static symblock_kernel *find_or_reserve(Reservation *reservation) {
    lock();
    symblock_kernel *kernel = find(reservation->key);
    while (!kernel && is_reserved(reservation->key)) {
        pthread_cond_wait(&cache.reservation_ended, &cache.lock);
        kernel = find(reservation->key);
    }
    if (!kernel) {
        reservation->next = cache.reservations;
        cache.reservations = reservation;
    }
    unlock();
    return kernel;
}

/* The kernel is NULL if its compilation failed. */
static void end_reservation(const Reservation *reservation, symblock_kernel *kernel) {
    lock();
    Reservation **link = &cache.reservations;
    while (*link != reservation) link = &(*link)->next;
    *link = reservation->next;
    if (kernel) insert(kernel);
    pthread_cond_broadcast(&cache.reservation_ended);
    unlock();
}

symblock_kernel *symblock_compile(const symblock_program *program, const char *name,
                                  const symblock_size *sizes, size_t size_count,
                                  const symblock_options *options, symblock_error *error) {
    Key key;
    if (!key_init(&key, program, name, sizes, size_count, options, error)) return NULL;
    Reservation reservation = {&key};
    symblock_kernel *kernel = find_or_reserve(&reservation);
    if (kernel) {
        report_success(error);
        return kernel;
    }
    kernel = kernel_build(&key, error);
    end_reservation(&reservation, kernel);
    evict_excess();
    return kernel;
}

size_t symblock_set_cache_limit(size_t kernels) {
    lock();
    size_t former = cache.limit;
    cache.limit = kernels;
    unlock();
    evict_excess();
    return former;
}
