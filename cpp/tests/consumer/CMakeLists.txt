cmake_minimum_required(VERSION 3.20)
project(consumer LANGUAGES CXX)

find_package(ehlcore REQUIRED)
add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE ehlcore::ehlcore)
add_executable(released_consumer released_main.cpp)
target_link_libraries(released_consumer PRIVATE ehlcore::ehlcore)

if(TARGET ehlcore::mpi)
  add_executable(mpi_consumer mpi_main.cpp)
  target_link_libraries(mpi_consumer PRIVATE ehlcore::mpi)
endif()
