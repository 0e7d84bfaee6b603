#include "codegen/target/target.h"

#include <stddef.h>

const Target *target_of(TargetKind kind) {
#define TARGET_ADDRESS(KIND, name) &KIND##_TARGET,
    static const Target *const ALL[] = {TARGETS(TARGET_ADDRESS)};
    return ALL[kind];
}

const Target *target_numbered(int public_number) {
    for (TargetKind kind = 0; kind < TARGET_COUNT; kind++)
        if (target_of(kind)->public_number == public_number) return target_of(kind);
    return NULL;
}

bool target_runs_here(const Target *target) {
    return !target->runs_here || target->runs_here();
}

const Target *target_of_host(void) {
    TargetKind kind = 0;
    while (kind + 1 < TARGET_COUNT && !target_runs_here(target_of(kind))) kind++;
    return target_of(kind);
}

int real_bytes(RealType type) {
    return type == REAL_F64 ? 8 : 4;
}

int target_lanes(const Target *target, RealType type) {
    return target->vector_bytes / real_bytes(type);
}
