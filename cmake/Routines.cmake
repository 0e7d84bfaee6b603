# The fixed routines. Their text goes into the library as routines.c. Each is also compiled alone,
# into an object that nothing links, so that the C compiler checks it.
set(folder ${PROJECT_SOURCE_DIR}/codegen/routines)
file(GLOB_RECURSE routines CONFIGURE_DEPENDS ${folder}/*.h)
add_custom_command(OUTPUT routines.c DEPENDS ${routines} cmake/EmbedRoutines.cmake
  COMMAND ${CMAKE_COMMAND} -DROOT=${folder} -DOUTPUT=routines.c
          -P ${PROJECT_SOURCE_DIR}/cmake/EmbedRoutines.cmake VERBATIM)

if(PROJECT_IS_TOP_LEVEL)
  add_library(symblock_routines OBJECT)
  foreach(routine IN LISTS routines)
    file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${routine})
    file(CONFIGURE OUTPUT ${name}.c CONTENT "#include \"${name}\"\n")
    target_sources(symblock_routines PRIVATE ${PROJECT_BINARY_DIR}/${name}.c)
  endforeach()
  target_include_directories(symblock_routines PRIVATE ${PROJECT_SOURCE_DIR})
endif()
