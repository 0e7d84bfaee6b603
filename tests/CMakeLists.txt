pkg_check_modules(CUNIT IMPORTED_TARGET cunit)
if(NOT CUNIT_FOUND)
  message(STATUS "CUnit is missing, so there are no tests; `make test` installs it")
  return()
endif()

# All that CTest needs.
add_custom_target(symblock_tests)
add_dependencies(symblock_tests symblock_product symblock_examples symblock_routines)

file(GLOB sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${sources})
target_link_libraries(test_support PUBLIC symblock_runtime PkgConfig::CUNIT)
set_source_files_properties(support/test.c PROPERTIES COMPILE_DEFINITIONS
  "SOURCE_ROOT=\"${PROJECT_SOURCE_DIR}\";BUILD_ROOT=\"${PROJECT_BINARY_DIR}\"")
set_source_files_properties(support/build.c PROPERTIES COMPILE_DEFINITIONS
  "SANITIZERS=\"${SYMBLOCK_SANITIZE}\"")

# No test sees the tuning or the schemes that the user has stored.
set(home ${CMAKE_CURRENT_BINARY_DIR}/home)
set(environment XDG_CACHE_HOME=${home}/cache XDG_CONFIG_HOME=${home}/config
                XDG_DATA_HOME=${home}/data)
# OpenBLAS's idle threads would spin on a core that another test can use.
list(APPEND environment OPENBLAS_THREAD_TIMEOUT=16)
# Up to GCC 13, ASan may misjudge where a loaded library's thread-local block lies, and its leak check
# then crashes. Leaks are still found without that guess.
list(APPEND environment ASAN_OPTIONS=intercept_tls_get_addr=0)

# A program for each folder, and a CTest test for each NAME_test.c in it.
file(GLOB suites CONFIGURE_DEPENDS */*/*_test.c)
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  cmake_path(GET folder FILENAME group)
  cmake_path(GET suite STEM name)
  if(NOT TARGET test_${group})
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.c)
    add_executable(test_${group} ${sources})
    target_link_libraries(test_${group} PRIVATE test_support)
    add_dependencies(symblock_tests test_${group})
  endif()
  add_test(NAME ${group}/${name} COMMAND test_${group} ${name})
  set_tests_properties(${group}/${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 600
                       ENVIRONMENT "${environment}")
endforeach()

# These spend their time in LLVM and in generated code, which sanitizers slow down but do not check.
# Other suites take the compiler down the same paths.
set_tests_properties(engine/products_test engine/guard_test solvers/routed_test solvers/calls_test
  solvers/engine_test programs/idioms_test programs/names_test plan/entry_test ir/linking_test
  ir/vectors_test cli/manual_test programs/random_bound_test programs/random_unbound_test
  programs/random_assumed_test programs/literals_test solvers/dense_test
  programs/pivots_test programs/residuals_test programs/straight_test
  programs/batches_test programs/functions_test programs/systems_test
  programs/accuracy_test plan/rounding_test plan/fusion_test plan/packing_test
  programs/shares_test programs/algorithms_test plan/in_place_test PROPERTIES LABELS generated)

# A libFuzzer program for each fuzz/NAME_fuzz.c. Other builds only compile them, so they cannot rot.
file(GLOB fuzzers CONFIGURE_DEPENDS fuzz/*_fuzz.c)
if(SYMBLOCK_FUZZ)
  add_custom_target(fuzzers)
  foreach(source IN LISTS fuzzers)
    cmake_path(GET source STEM name)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE symblock_runtime)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
    add_dependencies(fuzzers ${name})
  endforeach()
else()
  add_library(fuzzers OBJECT ${fuzzers})
  target_link_libraries(fuzzers PRIVATE symblock_runtime)
endif()

# Ahead of OpenBLAS, as a user would link it.
set_property(TARGET test_blas PROPERTY LINK_LIBRARIES symblock_blas symblock_shared test_support)

add_executable(pass_through drop_in/pass_through.c)
target_link_libraries(pass_through PRIVATE symblock_blas PkgConfig::SYMBLOCK_OPENBLAS)

# So that api/faults_test can fail the project's own allocations, and no other library's.
target_link_options(test_api PRIVATE
  LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=strdup,--wrap=context_allocate)

add_test(NAME structure COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/structure.sh ${PROJECT_SOURCE_DIR})
