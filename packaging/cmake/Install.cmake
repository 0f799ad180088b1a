include(CMakePackageConfigHelpers)

set(packaging ${PROJECT_SOURCE_DIR}/packaging)
set(application_id org.stepscope.Stepscope)
set(package_config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Stepscope)
set(documents ${CMAKE_INSTALL_DATADIR}/doc/stepscope)

install(TARGETS stepscope)
install(FILES ${packaging}/desktop/${application_id}.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
install(FILES ${packaging}/desktop/${application_id}.metainfo.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/metainfo)
install(FILES resources/icons/stepscope.svg RENAME ${application_id}.svg
        DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
install(FILES ${packaging}/desktop/copyright DESTINATION ${documents})
install(DIRECTORY ${packaging}/example DESTINATION ${documents})

# Debian wants these two compressed, and without a time stamp.
foreach(name stepscope.1 changelog)
    add_custom_command(OUTPUT ${name}.gz DEPENDS ${packaging}/desktop/${name}
                       COMMAND gzip -9nc ${packaging}/desktop/${name} > ${name}.gz)
endforeach()
add_custom_target(compressed_documents ALL DEPENDS stepscope.1.gz changelog.gz)
add_dependencies(stepscope compressed_documents)
install(FILES ${PROJECT_BINARY_DIR}/stepscope.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/changelog.gz DESTINATION ${documents})

# The library, with the headers that a caller needs and that later releases keep working.
set(public_headers
    analysis/{absolute_stability,limit,lyapunov,order,outlook,report,worst_case,zero_stability}
    base/{input_error,lazy,memory,numbers,parameter,settings,task,text}
    experiment/plan formula/course method/{catalogue,iteration,method,row} numerics/{evaluation,geometry,polynomial}
    objective/{catalogue,objective,problem} solver/{solver,step_search,stepper})
foreach(group ${public_headers})
    string(REGEX MATCHALL "[a-z_]+" names ${group})
    list(POP_FRONT names folder)
    list(TRANSFORM names REPLACE ".+" "core/${folder}/\\0.h")
    install(FILES ${names} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/stepscope/core/${folder})
endforeach()
install(TARGETS stepscope_core EXPORT StepscopeTargets)
install(EXPORT StepscopeTargets NAMESPACE Stepscope:: DESTINATION ${package_config_dir})
write_basic_package_version_file(StepscopeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${packaging}/cmake/StepscopeConfig.cmake ${packaging}/cmake/CoreDependencies.cmake
              ${PROJECT_BINARY_DIR}/StepscopeConfigVersion.cmake
        DESTINATION ${package_config_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME stepscope)
set(CPACK_PACKAGE_CONTACT "Stepscope developers <maintainers@stepscope.example>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "explorer for the stability of first-order optimisation methods")
set(CPACK_PACKAGE_DESCRIPTION
"Stepscope treats gradient descent, Nesterov's method and their relatives as
variable step-size multistep methods for the gradient flow. It shows their
convergence, root moduli and stability regions as parameters are dragged, and
exports figures and CSV.")
set(CPACK_STRIP_FILES ON)
# A .deb needs the libraries of the release that it was built on, so its name says which that is.
cmake_host_system_information(RESULT system QUERY DISTRIB_INFO)
set(CPACK_DEBIAN_PACKAGE_VERSION ${PROJECT_VERSION}+${system_ID}${system_VERSION_ID})
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Loaded at run time, so they cannot be found from the binary.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "fonts-cmu, fonts-dejavu-core, fonts-lmodern, hicolor-icon-theme, qt6-qpa-plugins")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "libarchive-dev, libbz2-dev, libhdf5-dev, libhwy-dev, liblzma-dev, libnlopt-dev, libqd-dev, libtbb-dev, zlib1g-dev")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS qt6-wayland)
include(CPack)
