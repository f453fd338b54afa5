# A project of its own: copy this folder, and build it against an installed popnetcod.
cmake_minimum_required(VERSION 3.25)
project(popnetcod_examples LANGUAGES CXX)

find_package(popnetcod 1.2 REQUIRED)

foreach(example IN ITEMS my_popnetcod relay_file compare_coding flood_defence delay_window auction)
  string(REPLACE _ - program ${example})
  add_executable(${program} ${example}.cpp)
  target_link_libraries(${program} PRIVATE popnetcod::popnetcod)
endforeach()
