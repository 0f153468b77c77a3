find_program(ESBUILD esbuild REQUIRED)
find_program(CMARK cmark REQUIRED)
find_file(CHART_JS chart.mjs PATHS /usr/share/javascript/chart.js REQUIRED)

file(GLOB_RECURSE page_sources CONFIGURE_DEPENDS *.ts *.css)
set(bundles ${CMAKE_CURRENT_BINARY_DIR}/app.js ${CMAKE_CURRENT_BINARY_DIR}/app.css)
add_custom_command(OUTPUT ${bundles} DEPENDS ${page_sources} ${CHART_JS}
  COMMAND ${ESBUILD} app=${CMAKE_CURRENT_SOURCE_DIR}/main.ts
    app=${CMAKE_CURRENT_SOURCE_DIR}/styles/main.css --outdir=${CMAKE_CURRENT_BINARY_DIR}
    --bundle --minify --target=es2022 --log-level=warning --alias:chart.js=${CHART_JS}
  COMMENT "Bundling the console's page" VERBATIM)

set(guide ${PROJECT_SOURCE_DIR}/docs/guides/troubleshooting.md)
set(help ${CMAKE_CURRENT_BINARY_DIR}/help.html)
add_custom_command(OUTPUT ${help} DEPENDS ${guide} COMMAND ${CMARK} ${guide} > ${help}
  COMMENT "Making the console's help" VERBATIM)

# A library of its own, so that a change to the page recompiles one small file.
panelfleet_library(page)
target_sources(panelfleet_page PRIVATE ${bundles} ${help})
target_compile_definitions(panelfleet_page PRIVATE
  PAGE_SOURCES="${CMAKE_CURRENT_SOURCE_DIR}" PAGE_OUTPUT="${CMAKE_CURRENT_BINARY_DIR}")
file(GLOB copied *.html *.svg)
set_source_files_properties(files.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON OBJECT_DEPENDS "${bundles};${help};${copied}")

# For tests/lint-web, which may use another build folder than the one that tsconfig.json names.
file(CONFIGURE OUTPUT tsconfig.json CONTENT [[{
  "extends": "${CMAKE_CURRENT_SOURCE_DIR}/tsconfig.json", "include": ["${CMAKE_CURRENT_SOURCE_DIR}"],
  "compilerOptions": {"paths": {"messages": ["${PROJECT_BINARY_DIR}/proto/messages.d.ts"]}}}]])
