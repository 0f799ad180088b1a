# What the program needs on Windows beyond its code. `packaging/dev windows` uses this.
enable_language(RC)
set(windows ${PROJECT_SOURCE_DIR}/packaging/windows)

set(icon ${PROJECT_SOURCE_DIR}/resources/icons/stepscope.svg)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${icon})
foreach(size 16 24 32 48 64 256)
    execute_process(COMMAND rsvg-convert -w ${size} -o ${PROJECT_BINARY_DIR}/icon-${size}.png ${icon} COMMAND_ERROR_IS_FATAL ANY)
    list(APPEND icon_sizes --raw=${PROJECT_BINARY_DIR}/icon-${size}.png)
endforeach()
execute_process(COMMAND icotool --create -o ${PROJECT_BINARY_DIR}/stepscope.ico ${icon_sizes} COMMAND_ERROR_IS_FATAL ANY)
configure_file(${windows}/stepscope.rc.in stepscope.rc @ONLY)
add_library(windows_resources OBJECT ${PROJECT_BINARY_DIR}/stepscope.rc)
# The compiler's options are not for the resource compiler.
set_target_properties(windows_resources PROPERTIES COMPILE_OPTIONS "")

set_target_properties(stepscope PROPERTIES WIN32_EXECUTABLE ON)
target_link_libraries(stepscope PRIVATE windows_resources)
# MinGW's own start-up code calls `main`, so Qt's is not needed.
set_target_properties(stepscope PROPERTIES qt_no_entrypoint ON)
qt_import_plugins(stepscope INCLUDE Qt6::QOffscreenIntegrationPlugin)

add_executable(console_launcher ${windows}/console_launcher.cpp)
set_target_properties(console_launcher PROPERTIES OUTPUT_NAME stepscope SUFFIX .com)
target_link_libraries(console_launcher PRIVATE windows_resources)

# Windows lacks the fonts of the figures, so they lie beside the program.
file(STRINGS ${PROJECT_SOURCE_DIR}/packaging/desktop/fonts.txt fonts)
file(COPY ${fonts} DESTINATION ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/fonts)
