include(CheckLanguage)
check_language(CXX)
if(CMAKE_CXX_COMPILER)
  enable_language(CXX)
  find_package(benchmark 1.7 QUIET)
else()
  unset(CMAKE_CXX_COMPILER CACHE) # so that one installed later is found
endif()
find_path(SYMBLOCK_XSMM_INCLUDE_DIR libxsmm.h)
find_library(SYMBLOCK_XSMM_LIBRARY xsmm)
find_package(Eigen3 3.4 QUIET NO_MODULE)
if(NOT (benchmark_FOUND AND Eigen3_FOUND AND SYMBLOCK_XSMM_INCLUDE_DIR AND SYMBLOCK_XSMM_LIBRARY))
  message(STATUS "C++, Google Benchmark, Eigen or libxsmm is missing; `make bench` installs them")
  return()
endif()

# One translation unit, as C++'s headers take far longer to compile and to lint than the harness.
# Under this name Clang's analyzer also looks into the files included.
file(GLOB sources CONFIGURE_DEPENDS *.cc)
list(FILTER sources EXCLUDE REGEX "/(expert|eigen|blasfeo|peak)\\.cc$")
list(TRANSFORM sources REPLACE ".+" "#include \"\\0\" // NOLINT(bugprone-suspicious-include)\n")
list(JOIN sources "" includes)
file(GENERATE OUTPUT UnifiedSource.cc CONTENT "${includes}")
configure_file(.clang-tidy . COPYONLY)
configure_file(../.clang-tidy .. COPYONLY)
add_executable(symblock_bench ${CMAKE_CURRENT_BINARY_DIR}/UnifiedSource.cc expert.cc eigen.cc
               blasfeo.cc peak.cc)
add_dependencies(symblock_bench symblock_cli)
set_target_properties(symblock_bench PROPERTIES CXX_STANDARD 17 CXX_EXTENSIONS OFF)
# The harness only calls what it times, so more would just make it slower to build.
target_compile_options(symblock_bench PRIVATE -O1)
target_compile_definitions(symblock_bench PRIVATE EXAMPLES="${PROJECT_SOURCE_DIR}/examples"
  SCRATCH="${CMAKE_CURRENT_BINARY_DIR}/emitted" SYMBLOCK_COMMAND="$<TARGET_FILE:symblock_cli>")
target_include_directories(symblock_bench SYSTEM PRIVATE ${SYMBLOCK_XSMM_INCLUDE_DIR})
target_link_libraries(symblock_bench PRIVATE symblock::symblock benchmark::benchmark Eigen3::Eigen
  ${SYMBLOCK_XSMM_LIBRARY} PkgConfig::SYMBLOCK_OPENBLAS Threads::Threads ${CMAKE_DL_LIBS})

# Hand-written rivals get the best that the compiler can do here, whatever the kind of build.
# Their short loops stay loops.
set_source_files_properties(expert.cc PROPERTIES COMPILE_OPTIONS "-O3;-march=native;-fno-builtin")
set_source_files_properties(peak.cc PROPERTIES COMPILE_OPTIONS
  "-O2;-march=native;-ffp-contract=fast")
set_source_files_properties(eigen.cc blasfeo.cc PROPERTIES COMPILE_OPTIONS
  "-O3;-march=native;-DNDEBUG;-Wno-unknown-warning-option;$<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>")

# Used when present; name its prefix in CMAKE_PREFIX_PATH.
find_path(SYMBLOCK_BLASFEO_INCLUDE_DIR blasfeo.h)
find_library(SYMBLOCK_BLASFEO_LIBRARY blasfeo)
if(SYMBLOCK_BLASFEO_INCLUDE_DIR AND SYMBLOCK_BLASFEO_LIBRARY)
  target_compile_definitions(symblock_bench PRIVATE HAS_BLASFEO)
  target_include_directories(symblock_bench SYSTEM PRIVATE ${SYMBLOCK_BLASFEO_INCLUDE_DIR})
  target_link_libraries(symblock_bench PRIVATE ${SYMBLOCK_BLASFEO_LIBRARY})
endif()
