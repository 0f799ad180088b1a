stepscope_sources(sources)
add_executable(stepscope ${sources})
target_link_libraries(stepscope PRIVATE stepscope_ui)
stepscope_unite_folders(stepscope)
