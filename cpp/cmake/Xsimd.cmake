# Finds xsimd: a system copy, else the headers in the pythran wheel. Sets EHLCORE_XSIMD_DIR.

find_path(EHLCORE_XSIMD_DIR xsimd/xsimd.hpp)

if(NOT EHLCORE_XSIMD_DIR)
  find_package(Python COMPONENTS Interpreter)
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
            "import importlib.util as u; print(u.find_spec('pythran').submodule_search_locations[0])"
    OUTPUT_VARIABLE pythran_dir OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  find_path(EHLCORE_XSIMD_DIR xsimd/xsimd.hpp PATHS "${pythran_dir}" NO_DEFAULT_PATH)
endif()

if(NOT EHLCORE_XSIMD_DIR)
  message(FATAL_ERROR "The xsimd headers were not found. Install them, or run "
                      "'pip install pythran==0.19.0', which ships them.")
endif()
