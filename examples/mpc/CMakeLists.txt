cmake_minimum_required(VERSION 3.22)
project(mpc C)
if(NOT COMMAND symblock_add_kernel)
  find_package(symblock REQUIRED)
endif()

add_executable(mpc mpc.c)
symblock_add_kernel(mpc controller.sb --size N=40,nx=4,nu=2)
