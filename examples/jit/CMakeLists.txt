cmake_minimum_required(VERSION 3.22)
project(jit C)
if(NOT TARGET symblock::symblock)
  find_package(symblock REQUIRED)
endif()

add_executable(jit jit.c)
target_link_libraries(jit PRIVATE symblock::symblock)
