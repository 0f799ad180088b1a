cmake_minimum_required(VERSION 3.25)
project(Stepscope VERSION 1.1.0 LANGUAGES CXX
        DESCRIPTION "Explore why first-order optimisation methods converge or blow up")

include(GNUInstallDirs)
include(packaging/cmake/BuildOptions.cmake)

add_subdirectory(core)
if(STEPSCOPE_FUZZ)
    add_subdirectory(tests/fuzz)
    return()
endif()

find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Svg PrintSupport)
find_package(QCustomPlotQt6 REQUIRED)
find_package(GIF 5.1 REQUIRED)
add_subdirectory(ui)
add_subdirectory(app)
if(WIN32)
    include(packaging/cmake/Windows.cmake)
else()
    include(packaging/cmake/Install.cmake)
endif()

if(BUILD_TESTING)
    enable_testing()
    add_subdirectory(tests)
endif()
