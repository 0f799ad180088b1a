# What Stepscope::core links to. The build and the installed package configuration both read this.
find_package(Threads REQUIRED)
find_package(TBB REQUIRED)
find_package(hwy REQUIRED)
find_package(LibArchive REQUIRED)
find_package(ZLIB REQUIRED)
find_package(NLopt REQUIRED CONFIG PATH_SUFFIXES nlopt)

if(NOT TARGET qd::qd)
    find_library(QD_LIBRARY qd REQUIRED)
    find_path(QD_INCLUDE_DIR qd/qd_real.h REQUIRED)
    add_library(qd::qd UNKNOWN IMPORTED GLOBAL)
    set_target_properties(qd::qd PROPERTIES
        IMPORTED_LOCATION ${QD_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${QD_INCLUDE_DIR})
endif()
