pkg_check_modules(CUNIT REQUIRED IMPORTED_TARGET cunit)

file(GLOB sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${sources})
target_link_libraries(test_support PUBLIC symblock_runtime PkgConfig::CUNIT)
set_source_files_properties(support/test.c PROPERTIES COMPILE_DEFINITIONS
  "SOURCE_ROOT=\"${PROJECT_SOURCE_DIR}\";BUILD_ROOT=\"${PROJECT_BINARY_DIR}\"")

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
  endif()
  add_test(NAME ${group}/${name} COMMAND test_${group} ${name})
  set_tests_properties(${group}/${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 600)
endforeach()
