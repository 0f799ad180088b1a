# Installs the build, then builds and runs the example and the callers of each release against that alone.
file(REMOVE_RECURSE ${WORK})
foreach(step
        "--install;${BUILD};--prefix;${WORK}/prefix"
        "-S;${WORK}/prefix/share/doc/stepscope/example;-B;${WORK}/build;-G;${GENERATOR};-DCMAKE_PREFIX_PATH=${WORK}/prefix"
        "--build;${WORK}/build"
        "-S;${CMAKE_CURRENT_LIST_DIR}/../library;-B;${WORK}/callers;-G;${GENERATOR};-DCMAKE_PREFIX_PATH=${WORK}/prefix"
        "--build;${WORK}/callers"
        "-E;env;${WORK}/callers/caller_1_0")
    execute_process(COMMAND ${CMAKE_COMMAND} ${step} COMMAND_ERROR_IS_FATAL ANY)
endforeach()
execute_process(COMMAND ${WORK}/build/own_objective OUTPUT_VARIABLE output COMMAND_ERROR_IS_FATAL ANY)
if(NOT output STREQUAL "x = 2, f = 1\n")
    message(FATAL_ERROR "The example printed: ${output}")
endif()

# Every installed header must compile with only the others that are installed.
file(GLOB_RECURSE headers ${WORK}/prefix/include/stepscope/*.h)
list(TRANSFORM headers REPLACE ".+" "#include \"\\0\"\n")
file(WRITE ${WORK}/headers.cpp ${headers})
execute_process(COMMAND ${COMPILER} -std=c++20 -fsyntax-only -I${WORK}/prefix/include/stepscope ${WORK}/headers.cpp
                COMMAND_ERROR_IS_FATAL ANY)
