option(BUILD_TESTING "Build the tests and benchmarks" OFF)
option(STEPSCOPE_WERROR "Treat warnings as errors" OFF)
option(STEPSCOPE_FUZZ "Build only the core and its libFuzzer targets (needs Clang)" OFF)
option(STEPSCOPE_QUICK_BUILD "Compile each folder as one unit, with precompiled headers" ON)
set(STEPSCOPE_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize=")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Told that the language is C++20, the moc of Qt 6.4 tries to parse <concepts> and fails.
set(CMAKE_AUTOMOC_COMPILER_PREDEFINES OFF)

# Fused multiply-adds appear only where the kernels ask for them, so a seed gives the same data everywhere.
add_compile_options(-ffp-contract=off -fno-semantic-interposition)
# Designated initialisers leave out what has a default, on purpose.
add_compile_options(-Wall -Wextra -Wpedantic -Wnon-virtual-dtor -Woverloaded-virtual -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12 reports impossible overlaps and sizes inside std::string.
    add_compile_options(-Wno-restrict -Wno-stringop-overflow)
endif()
if(WIN32)
    # The parsers' limits on nesting assume the stack that Linux gives. Units of many files need more sections.
    add_link_options(LINKER:--stack,8388608)
    add_compile_options(-Wa,-mbig-obj)
    add_compile_definitions(LIBARCHIVE_STATIC LZMA_API_STATIC)
    # Debian's Qt links no plugins unless it is told to, and without them no window opens.
    set(QT_SKIP_AUTO_PLUGIN_INCLUSION OFF)
endif()
if(STEPSCOPE_WERROR)
    add_compile_options(-Werror)
endif()

if(STEPSCOPE_SANITIZE)
    add_compile_options(-fsanitize=${STEPSCOPE_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${STEPSCOPE_SANITIZE})
endif()
if(STEPSCOPE_FUZZ)
    add_compile_options(-fsanitize=fuzzer-no-link)
endif()

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    # With a base directory, every checkout shares one cache.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1
        CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime ${CCACHE})
endif()

# Every source below the calling folder, so that a new method or view needs no edit of the build.
function(stepscope_sources variable)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)
    set(${variable} ${sources} PARENT_SCOPE)
endfunction()

set(STEPSCOPE_STANDARD_HEADERS <algorithm> <array> <chrono> <cmath> <complex> <condition_variable> <filesystem>
    <functional> <list> <map> <memory> <mutex> <numeric> <optional> <span> <string> <variant> <vector>)

# Most of the time to compile a small file goes into its headers, so these two share that work.
function(stepscope_precompile target)
    if(STEPSCOPE_QUICK_BUILD)
        target_precompile_headers(${target} PRIVATE ${STEPSCOPE_STANDARD_HEADERS} ${ARGN})
        # Otherwise Clang writes the time into the file, and ccache never sees the same one twice.
        target_compile_options(${target} PRIVATE "$<$<CXX_COMPILER_ID:Clang>:SHELL:-Xclang -fno-pch-timestamp>")
    endif()
endfunction()

# The sources of each folder become one unit, but for those named. So names in their unnamed namespaces must differ.
function(stepscope_unite_folders target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${STEPSCOPE_QUICK_BUILD} UNITY_BUILD_MODE GROUP)
    file(GLOB_RECURSE sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
    list(REMOVE_ITEM sources ${ARGN} "")
    foreach(source ${sources})
        get_filename_component(folder ${source} DIRECTORY)
        string(MAKE_C_IDENTIFIER "in_${folder}" group)
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endforeach()
endfunction()
