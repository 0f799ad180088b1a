cmake_minimum_required(VERSION 3.25)
project(ReleasedCaller LANGUAGES CXX)

find_package(Stepscope 1.0 REQUIRED)
add_executable(caller_1_0 caller_1_0.cpp)
target_link_libraries(caller_1_0 PRIVATE Stepscope::core)
