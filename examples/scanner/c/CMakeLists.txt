cmake_minimum_required(VERSION 3.13)
include($ENV{PICO_SDK_PATH}/external/pico_sdk_import.cmake)
project(scanner C CXX ASM)
pico_sdk_init()

# Write these with: afe gen ../scanner.yaml --lang c --out afe
add_executable(scanner main.c afe/afe_scanner.c afe/afe_ad9826.c)
target_include_directories(scanner PRIVATE afe)
target_link_libraries(scanner pico_stdlib hardware_dma hardware_pio)

# The UART's pins are those of the bus.
pico_enable_stdio_uart(scanner 0)
pico_enable_stdio_usb(scanner 1)
pico_add_extra_outputs(scanner)
