// The functions of the C library that generated code calls, and their constants on Linux.
#pragma once

#include "codegen/routines/prelude.h"

extern void *malloc(usize bytes);
extern void *calloc(usize count, usize bytes);
extern void *aligned_alloc(usize alignment, usize bytes);
extern i32 posix_memalign(void **memory, usize alignment, usize bytes);
extern void free(void *memory);
extern void *memset(void *to, i32 value, usize bytes);
extern void *memcpy(void *to, const void *from, usize bytes);
extern void *memmove(void *to, const void *from, usize bytes);

enum { ADVISE_HUGE_PAGES = 14 };
extern i32 madvise(void *memory, usize bytes, i32 advice);

enum { CONF_PROCESSORS = 84, CONF_L1_BYTES = 188, CONF_L2_BYTES = 191, CONF_L3_BYTES = 194 };
extern i64 sysconf(i32 name);

// A pthread_t is a usize.
typedef void *ThreadStart(void *data);
extern i32 pthread_create(usize *thread, const void *attributes, ThreadStart *start, void *data);
extern i32 pthread_join(usize thread, void **result);
extern i32 sched_yield(void);

// A cpu_set_t is a bit for each CPU.
enum { CPU_SET_BYTES = 128 };
extern i32 sched_getcpu(void);
extern i32 sched_getaffinity(i32 process, usize bytes, byte *cpus);
extern i32 pthread_setaffinity_np(usize thread, usize bytes, const byte *cpus);
