# What Stepscope::core links to. The build and the installed package configuration both read this.
find_package(Threads REQUIRED)
find_package(TBB REQUIRED)
find_package(hwy REQUIRED)
find_package(LibArchive REQUIRED)
find_package(ZLIB REQUIRED)
find_package(BZip2 REQUIRED)
find_package(LibLZMA REQUIRED)
find_package(NLopt REQUIRED CONFIG PATH_SUFFIXES nlopt)

# QD and GMP have no CMake package, and the one for HDF5 works only in a project that has C among its languages.
function(stepscope_import name header)
    if(NOT TARGET ${name}::${name})
        find_library(${name}_LIBRARY NAMES ${name}_serial ${name} REQUIRED)
        find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${name}/serial REQUIRED)
        add_library(${name}::${name} UNKNOWN IMPORTED GLOBAL)
        set_target_properties(${name}::${name} PROPERTIES
            IMPORTED_LOCATION ${${name}_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${${name}_INCLUDE_DIR})
    endif()
endfunction()
stepscope_import(qd qd/qd_real.h)
stepscope_import(gmp gmp.h)
stepscope_import(gmpxx gmpxx.h)
stepscope_import(hdf5 hdf5.h)
