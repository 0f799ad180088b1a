find_package(Qt6 REQUIRED COMPONENTS Test)
find_package(rapidcheck REQUIRED)
set(CMAKE_AUTOMOC ON)

add_library(core_support STATIC support/core_support.cpp support/data_support.cpp)
target_link_libraries(core_support PUBLIC Stepscope::core Qt6::Test rapidcheck)
add_library(window_support STATIC support/window_driver.cpp)
target_link_libraries(window_support PUBLIC core_support stepscope_ui)

# A system locale with a decimal comma, which must change no number.
set(locales ${CMAKE_CURRENT_BINARY_DIR}/locales)
add_custom_command(OUTPUT ${locales}/de_DE.UTF-8/LC_NUMERIC
    COMMAND ${CMAKE_COMMAND} -E make_directory ${locales}
    COMMAND localedef -i de_DE -f UTF-8 ${locales}/de_DE.UTF-8)
add_custom_target(test_locales ALL DEPENDS ${locales}/de_DE.UTF-8/LC_NUMERIC)

set(environment QT_QPA_PLATFORM=offscreen QT_LOGGING_RULES=default.warning=false
    STEPSCOPE_SOURCE_DIR=${PROJECT_SOURCE_DIR} STEPSCOPE_PROGRAM=$<TARGET_FILE:stepscope> STEPSCOPE_LOCALES=${locales})

# Each *_test.cpp is a program of its own, named after its path.
file(GLOB_RECURSE tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
foreach(source ${tests})
    string(REGEX REPLACE "_test.cpp$" "" name ${source})
    string(MAKE_C_IDENTIFIER test_${name} target)
    add_executable(${target} ${source})
    if(name MATCHES "^ui/")
        target_link_libraries(${target} PRIVATE window_support)
    else()
        target_link_libraries(${target} PRIVATE core_support)
    endif()
    add_test(NAME ${name} COMMAND ${target})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}")
    if(name MATCHES "solver|study|sweep|kernels|jobs|window")
        set_tests_properties(${name} PROPERTIES LABELS threads)
    endif()
endforeach()

add_test(NAME app/installed_library COMMAND ${CMAKE_COMMAND} -DBUILD=${PROJECT_BINARY_DIR} -DGENERATOR=${CMAKE_GENERATOR}
         -DCOMPILER=${CMAKE_CXX_COMPILER} -DWORK=${CMAKE_CURRENT_BINARY_DIR}/installed
         -P ${CMAKE_CURRENT_SOURCE_DIR}/app/installed_library.cmake)
set_tests_properties(app/installed_library PROPERTIES LABELS release-only)

# The tools below are built with the tests, so that they cannot rot.
add_executable(bench_solver bench/bench_solver.cpp)
target_link_libraries(bench_solver PRIVATE Stepscope::core)
add_executable(bench_window bench/bench_window.cpp)
add_executable(draw_pictures ${PROJECT_SOURCE_DIR}/packaging/draw_pictures.cpp)
foreach(tool bench_window draw_pictures)
    target_link_libraries(${tool} PRIVATE window_support)
endforeach()
file(GLOB fuzzers CONFIGURE_DEPENDS fuzz/*.cpp)
add_library(compile_checks OBJECT ${fuzzers} ${PROJECT_SOURCE_DIR}/packaging/example/own_objective.cpp)
target_link_libraries(compile_checks PRIVATE Stepscope::core)
