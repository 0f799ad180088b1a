find_package(Qt6 REQUIRED COMPONENTS Test)
find_package(rapidcheck REQUIRED)

# One program holds every test. It is told which to run, and each is named after its path.
file(GLOB_RECURSE tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
add_library(test_support OBJECT support/core_support.cpp support/data_support.cpp support/window_driver.cpp)
target_link_libraries(test_support PUBLIC stepscope_ui Qt6::Test rapidcheck)
# Tests spend their time in the product, so optimising them would only slow the build.
target_compile_options(test_support PUBLIC -O0)
stepscope_precompile(test_support <QApplication> <QSignalSpy> <QTest> <rapidcheck.h>
    ${PROJECT_SOURCE_DIR}/core/view/view.h)

add_executable(stepscope_tests support/main.cpp ${tests})
target_link_libraries(stepscope_tests PRIVATE test_support)
# Of each template, the linker keeps the first copy that it meets. That must be the product's optimised one.
target_link_options(stepscope_tests PRIVATE
    "LINKER:--whole-archive,$<TARGET_FILE:stepscope_core>,$<TARGET_FILE:stepscope_ui>,--no-whole-archive")
if(STEPSCOPE_QUICK_BUILD)
    target_precompile_headers(stepscope_tests REUSE_FROM test_support)
    # The header was compiled for a library, with -fPIC. Under a program's -fPIE, GCC cannot use it.
    set_target_properties(stepscope_tests PROPERTIES POSITION_INDEPENDENT_CODE OFF)
    target_compile_options(stepscope_tests PRIVATE -fPIC)
endif()
set_target_properties(stepscope_tests PROPERTIES AUTOMOC ON AUTOGEN_ORIGIN_DEPENDS OFF)
# Each unit instantiates the templates of Qt Test and RapidCheck anew, so there are only a few.
set_target_properties(stepscope_tests PROPERTIES UNITY_BUILD ${STEPSCOPE_QUICK_BUILD} UNITY_BUILD_MODE GROUP)
if(STEPSCOPE_QUICK_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC takes a source inside a unit for a header. The build for lint still gives this warning where it is true.
    target_compile_options(stepscope_tests PRIVATE -Wno-subobject-linkage)
endif()
foreach(source ${tests})
    set(group window)
    if(source MATCHES "^core/[a-f]")
        set(group analysis)
    elseif(source MATCHES "^core/")
        set(group numerics)
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()

set(environment QT_QPA_PLATFORM=offscreen QT_LOGGING_RULES=default.warning=false)
if(WIN32)
    # Wine shows the root of the file system as the drive Z.
    set(drive Z:)
    set(STEPSCOPE_TEST_PYTHON "" CACHE FILEPATH "A Python for Windows with NumPy, or nothing to skip the tests that need it")
    set_target_properties(stepscope_tests PROPERTIES CROSSCOMPILING_EMULATOR wine)
    target_link_libraries(stepscope_tests PRIVATE windows_resources)
    qt_import_plugins(stepscope_tests INCLUDE Qt6::QOffscreenIntegrationPlugin)
    list(APPEND environment QT_FORCE_STDERR_LOGGING=1 QT_QPA_FONTDIR=${drive}${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/fonts)
    # Wine hands on Qt's variables only if they have this prefix.
    list(TRANSFORM environment PREPEND WINE)
    set(python wine ${STEPSCOPE_TEST_PYTHON})
else()
    # A system locale with a decimal comma, which must change no number.
    set(locales ${CMAKE_CURRENT_BINARY_DIR}/locales)
    add_custom_command(OUTPUT ${locales}/de_DE.UTF-8/LC_NUMERIC
        COMMAND ${CMAKE_COMMAND} -E make_directory ${locales}
        COMMAND localedef -i de_DE -f UTF-8 ${locales}/de_DE.UTF-8)
    add_custom_target(test_locales ALL DEPENDS ${locales}/de_DE.UTF-8/LC_NUMERIC)
    list(APPEND environment STEPSCOPE_LOCALES=${locales})
    set(STEPSCOPE_TEST_PYTHON /usr/bin/python3 CACHE FILEPATH "A Python with NumPy, for the tests")
    set(python ${STEPSCOPE_TEST_PYTHON})
endif()
list(APPEND environment STEPSCOPE_SOURCE_DIR=${drive}${PROJECT_SOURCE_DIR} STEPSCOPE_PROGRAM=${drive}$<TARGET_FILE:stepscope>)
if(STEPSCOPE_TEST_PYTHON)
    list(APPEND environment STEPSCOPE_PYTHON=${drive}${STEPSCOPE_TEST_PYTHON})
endif()

foreach(source ${tests})
    string(REGEX REPLACE "_test.cpp$" "" name ${source})
    add_test(NAME ${name} COMMAND stepscope_tests ${name})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}")
    if(name MATCHES "design|lazy|solver|study|sweep|kernels|jobs|window|ui/export")
        set_tests_properties(${name} PROPERTIES LABELS threads)
    endif()
endforeach()

# python_test(NAME TARGET) runs a module, a class or a method of tests/python. ctest lists one that is skipped.
function(python_test name target)
    add_test(NAME python/${name} COMMAND ${python} -B -m unittest -v ${target}
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/python)
    set_tests_properties(python/${name} PROPERTIES SKIP_REGULAR_EXPRESSION "OK .skipped"
        ENVIRONMENT "${environment};PYTHONPATH=${drive}${PROJECT_SOURCE_DIR}/app/python")
    if(NOT STEPSCOPE_TEST_PYTHON)
        set_tests_properties(python/${name} PROPERTIES DISABLED ON)
    endif()
endfunction()
python_test(objective objective_test)
python_test(package package_test.Package)
python_test(code code_test)
python_test(with_pytorch package_test.AutomaticGradients.test_pytorch)
python_test(with_jax package_test.AutomaticGradients.test_jax)

add_test(NAME app/installed_library COMMAND ${CMAKE_COMMAND} -DBUILD=${PROJECT_BINARY_DIR} -DGENERATOR=${CMAKE_GENERATOR}
         -DCOMPILER=${CMAKE_CXX_COMPILER} -DWORK=${CMAKE_CURRENT_BINARY_DIR}/installed
         -P ${CMAKE_CURRENT_SOURCE_DIR}/app/installed_library.cmake)
# The C++ library is installed only on Linux.
set_tests_properties(app/installed_library PROPERTIES LABELS release-only DISABLED $<BOOL:${WIN32}>)

# Lint builds the tools below, so that they cannot rot. Unlike the tests, they are optimised.
add_library(tool_support OBJECT EXCLUDE_FROM_ALL support/window_driver.cpp)
target_link_libraries(tool_support PUBLIC stepscope_ui Qt6::Test)
add_executable(bench_solver EXCLUDE_FROM_ALL bench/bench_solver.cpp)
target_link_libraries(bench_solver PRIVATE Stepscope::core)
add_executable(bench_window EXCLUDE_FROM_ALL bench/bench_window.cpp)
add_executable(draw_pictures EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/packaging/draw_pictures.cpp)
foreach(tool bench_window draw_pictures)
    target_link_libraries(${tool} PRIVATE tool_support)
endforeach()
file(GLOB fuzzers CONFIGURE_DEPENDS fuzz/*.cpp)
add_library(compile_checks OBJECT EXCLUDE_FROM_ALL ${fuzzers} ${PROJECT_SOURCE_DIR}/packaging/example/own_objective.cpp)
target_link_libraries(compile_checks PRIVATE Stepscope::core)
add_custom_target(tools DEPENDS bench_solver bench_window draw_pictures compile_checks)
# The test of the installed library builds these. Here they only get the compile commands that lint needs.
add_library(library_callers OBJECT EXCLUDE_FROM_ALL library/caller_1_0.cpp)
target_link_libraries(library_callers PRIVATE Stepscope::core)
