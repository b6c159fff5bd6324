# Gives the target `paretino` to a project that has add_subdirectory() of this folder.
cmake_minimum_required(VERSION 3.20)

set(PARETINO_TARGET "" CACHE STRING "Rust's name for the chip, such as thumbv7em-none-eabihf")
execute_process(
  COMMAND bash "${CMAKE_CURRENT_LIST_DIR}/build" ${PARETINO_TARGET}
  OUTPUT_VARIABLE library OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)

add_library(paretino INTERFACE)
target_include_directories(paretino INTERFACE "${CMAKE_CURRENT_LIST_DIR}")
target_link_libraries(paretino INTERFACE "${library}" m)
