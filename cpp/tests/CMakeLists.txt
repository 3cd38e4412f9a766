add_library(test_support STATIC support.cpp)
target_include_directories(test_support PUBLIC ../src)
target_link_libraries(test_support PUBLIC ehlcore)

file(GLOB tests CONFIGURE_DEPENDS *_test.cpp)
foreach(source IN LISTS tests)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
  foreach(isa IN LISTS EHLCORE_INSTRUCTION_SETS)
    add_test(NAME ${name}.${isa} COMMAND ${name})
    set_tests_properties(${name}.${isa} PROPERTIES
      ENVIRONMENT EHLCORE_ISA=${isa} SKIP_RETURN_CODE 77 TIMEOUT 300)
  endforeach()
endforeach()

if(EHLCORE_MPI)
  add_executable(across_ranks across_ranks.cpp)
  target_link_libraries(across_ranks PRIVATE test_support ehlcore::mpi)
  foreach(ranks 1 2 3 4 8)
    add_test(NAME across_ranks.${ranks}
             COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:across_ranks>)
    # The last setting keeps MPICH from spinning when there are more ranks than cores.
    set_tests_properties(across_ranks.${ranks} PROPERTIES
      TIMEOUT 300 ENVIRONMENT "OMP_NUM_THREADS=1;MPIR_CVAR_ENABLE_HEAVY_YIELD=1")
  endforeach()
endif()

# Installs the CMake package, and builds and runs a program against it.
set(prefix ${CMAKE_CURRENT_BINARY_DIR}/prefix)
add_test(NAME package.install
         COMMAND ${CMAKE_COMMAND} --install ${PROJECT_BINARY_DIR} --prefix ${prefix})
add_test(NAME package.consume
         COMMAND ${CMAKE_CTEST_COMMAND} --build-and-test ${CMAKE_CURRENT_SOURCE_DIR}/consumer
                 ${CMAKE_CURRENT_BINARY_DIR}/consumer --build-generator ${CMAKE_GENERATOR}
                 --build-options -DCMAKE_PREFIX_PATH=${prefix}
                                 -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}
                                 -DCMAKE_CXX_FLAGS=${CMAKE_CXX_FLAGS}
                 --test-command consumer)
set_tests_properties(package.install PROPERTIES FIXTURES_SETUP package)
set_tests_properties(package.consume PROPERTIES FIXTURES_REQUIRED package FIXTURES_SETUP consumer)
add_test(NAME package.released_program COMMAND ${CMAKE_CURRENT_BINARY_DIR}/consumer/released_consumer)
set_tests_properties(package.released_program PROPERTIES FIXTURES_REQUIRED consumer)
if(EHLCORE_MPI)
  add_test(NAME package.consume_across_ranks
           COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2
                   ${CMAKE_CURRENT_BINARY_DIR}/consumer/mpi_consumer)
  set_tests_properties(package.consume_across_ranks PROPERTIES FIXTURES_REQUIRED consumer TIMEOUT 60)
endif()
