stepscope_sources(sources)
add_library(stepscope_ui STATIC ${sources})
set_target_properties(stepscope_ui PROPERTIES AUTOMOC ON AUTOGEN_ORIGIN_DEPENDS OFF)
target_compile_definitions(stepscope_ui PUBLIC STEPSCOPE_VERSION="${PROJECT_VERSION}")
target_link_libraries(stepscope_ui
    PUBLIC Stepscope::core Qt6::Widgets
    PRIVATE Qt6::Svg QCustomPlotQt6::QCustomPlotQt6 GIF::GIF)
stepscope_unite_folders(stepscope_ui plots/figure_plot.cpp)
stepscope_precompile(stepscope_ui <QApplication> <QBoxLayout> <QDialog> <QEvent> <QLabel> <QPainter> <QTimer>)

set(resources ${PROJECT_SOURCE_DIR}/resources)
file(GLOB_RECURSE resource_files CONFIGURE_DEPENDS ${resources}/*)
qt_add_resources(stepscope_ui resources PREFIX / BASE ${resources} FILES ${resource_files})
