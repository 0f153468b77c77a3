cmake_minimum_required(VERSION 3.25)
project(panelfleet VERSION 0.2.0 LANGUAGES C CXX
  DESCRIPTION "Fleet manager for commercial displays")

option(PANELFLEET_TESTS "Build the tests" OFF)
option(PANELFLEET_WERROR "Treat warnings as errors" OFF)
set(PANELFLEET_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 23)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Parsing Asio, Protobuf and their like is most of the cost of a file, so each library is compiled
# as one unit. Names in unnamed namespaces must therefore differ within a folder.
set(CMAKE_UNITY_BUILD ON CACHE BOOL "Compile each library as one unit")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

if(PANELFLEET_SANITIZE)
  add_compile_options(-fsanitize=${PANELFLEET_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${PANELFLEET_SANITIZE})
  # With this macro, Protobuf's headers lay out maps otherwise than its packaged library does.
  add_compile_options(-U__SANITIZE_THREAD__)
  # Asio orders its own threads with locks too, so its unsupported fences need no warning.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-tsan>)
endif()

find_package(Threads REQUIRED)
find_package(Boost 1.81 CONFIG REQUIRED)
find_package(Protobuf REQUIRED)
find_package(spdlog REQUIRED)

# Gives a target every source file of the current folder, and the project's warnings.
function(panelfleet_sources target)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp *.hpp)
  target_sources(${target} PRIVATE ${sources})
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
    -Wno-missing-field-initializers $<$<BOOL:${PANELFLEET_WERROR}>:-Werror>)
endfunction()

# Makes the current folder the library panelfleet::NAME. The other arguments say what it links.
function(panelfleet_library name)
  add_library(panelfleet_${name} STATIC)
  add_library(panelfleet::${name} ALIAS panelfleet_${name})
  panelfleet_sources(panelfleet_${name})
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR PARENT_PATH parent)
  target_include_directories(panelfleet_${name} PUBLIC ${parent})
  target_link_libraries(panelfleet_${name} ${ARGN})
endfunction()

# Adds each subfolder that has a CMakeLists.txt.
function(panelfleet_subfolders)
  file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory(${folder})
  endforeach()
endfunction()

add_subdirectory(proto)
add_subdirectory(storage)
add_subdirectory(agent)
add_subdirectory(deploy)

if(PANELFLEET_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
