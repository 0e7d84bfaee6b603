# Each folder is also a project of its own, for an installed symblock.
add_subdirectory(jit)
add_subdirectory(mpc)
add_subdirectory(tracker)
add_custom_target(symblock_examples)
add_dependencies(symblock_examples jit mpc tracker)
