cmake_minimum_required(VERSION 3.25)
project(OwnObjective LANGUAGES CXX)

find_package(Stepscope 1.0 REQUIRED)
add_executable(own_objective own_objective.cpp)
target_link_libraries(own_objective PRIVATE Stepscope::core)
