cmake_minimum_required(VERSION 3.22)
project(tracker C)
if(NOT COMMAND symblock_add_kernel)
  find_package(symblock REQUIRED)
endif()

add_executable(tracker tracker.c)
symblock_add_kernel(tracker filter.sb --size d=2)
