cmake_minimum_required(VERSION 3.20)
project(shapes LANGUAGES C CXX)

add_library(shapes STATIC library/shapes.cpp)
target_include_directories(shapes PUBLIC library)
target_compile_definitions(shapes PUBLIC SHAPES_MAX_SIDES=12)
set_target_properties(shapes PROPERTIES POSITION_INDEPENDENT_CODE ON)

find_package(ferrule CONFIG REQUIRED)
ferrule_add_module(core MODULE shapes._core HEADERS library/shapes.hpp DESTINATION shapes)
target_link_libraries(core PRIVATE shapes)
