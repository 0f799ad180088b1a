find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(tomlplusplus REQUIRED)
find_package(Boost 1.74 REQUIRED CONFIG)
include(${PROJECT_SOURCE_DIR}/packaging/cmake/CoreDependencies.cmake)

stepscope_sources(sources)
if(WIN32)
    list(FILTER sources EXCLUDE REGEX /core/platform/linux/)
else()
    list(FILTER sources EXCLUDE REGEX /core/platform/windows/)
endif()
add_library(stepscope_core STATIC ${sources})
add_library(Stepscope::core ALIAS stepscope_core)
set_target_properties(stepscope_core PROPERTIES EXPORT_NAME core)
target_compile_features(stepscope_core PUBLIC cxx_std_20)
target_include_directories(stepscope_core PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/stepscope>)
target_link_libraries(stepscope_core
    PUBLIC qd::qd Threads::Threads
    PRIVATE TBB::tbb hwy::hwy LibArchive::LibArchive ZLIB::ZLIB BZip2::BZip2 LibLZMA::LibLZMA
            gmpxx::gmpxx gmp::gmp hdf5::hdf5 NLopt::nlopt
            $<BUILD_INTERFACE:Eigen3::Eigen> $<BUILD_INTERFACE:Boost::headers>)
if(WIN32)
    # Static libraries do not name what they need themselves.
    target_link_libraries(hdf5::hdf5 INTERFACE ZLIB::ZLIB shlwapi)
    target_link_libraries(stepscope_core PRIVATE bcrypt)
endif()
# toml++ is used as headers only, in one file.
target_include_directories(stepscope_core SYSTEM PRIVATE
    $<TARGET_PROPERTY:tomlplusplus::tomlplusplus,INTERFACE_INCLUDE_DIRECTORIES>)
# Vectors of unknown size cannot live in arrays, and SSSE3 adds nothing for doubles.
target_compile_definitions(stepscope_core PRIVATE
    "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

if(BUILD_TESTING OR STEPSCOPE_FUZZ)
    target_compile_definitions(stepscope_core PRIVATE STEPSCOPE_CHECK_INVARIANTS)
endif()

file(GLOB rule_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/rules/*.rule)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${rule_files})
foreach(path ${rule_files})
    get_filename_component(key ${path} NAME_WE)
    file(READ ${path} text)
    string(APPEND rule_entries "parseLibraryRule(\"${key}\", R\"rule(${text})rule\"),\n")
endforeach()
file(CONFIGURE OUTPUT generated/rule_files.inc CONTENT "@rule_entries@" @ONLY)
file(GLOB script_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/proofs/*.py)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${script_files})
foreach(path ${script_files})
    get_filename_component(key ${path} NAME_WE)
    file(READ ${path} text)
    string(APPEND script_entries "{\"${key}\", R\"script(${text})script\"},\n")
endforeach()
file(CONFIGURE OUTPUT generated/script_files.inc CONTENT "@script_entries@" @ONLY)
# The Python package and the program must speak the same protocol, so both use this one file.
set(bridge ${PROJECT_SOURCE_DIR}/app/python/stepscope/_bridge.py)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${bridge})
file(READ ${bridge} text)
file(CONFIGURE OUTPUT generated/python_bridge.inc CONTENT "constexpr const char* bridgeCode = R\"code(@text@)code\";" @ONLY)
target_include_directories(stepscope_core PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

# Highway's sources include themselves. The others have heavy libraries or flags of their own, and seldom change.
file(GLOB apart RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} kernels/*.cpp)
stepscope_unite_folders(stepscope_core ${apart} base/thread_pool.cpp storage/experiment_reader.cpp
    method/flow/explicit_stepping.cpp numerics/eigenvalues.cpp numerics/polynomial.cpp numerics/sparse_eigenvalue.cpp)
stepscope_precompile(stepscope_core)
set_source_files_properties(${apart} base/thread_pool.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)

# Comparisons become SIMD only if they need not raise floating-point traps in order.
set_source_files_properties(kernels/term_kernels.cpp PROPERTIES COMPILE_OPTIONS "-fno-trapping-math;-ftree-vectorize")

if(STEPSCOPE_SANITIZE MATCHES "thread")
    # oneTBB's library is not instrumented, so its inline half must not be either.
    set_source_files_properties(base/thread_pool.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread)
endif()
