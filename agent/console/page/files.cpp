#include "page/files.hpp"

#include <array>

// Makes `name` a C string with the content of `file`.
// NOLINTBEGIN(bugprone-macro-parentheses): `name` is declared, and is no expression.
#define EMBED(name, file)                                                               \
  asm(".pushsection .rodata\n" #name ": .incbin \"" file "\"\n.byte 0\n.popsection\n"); \
  extern "C" [[gnu::visibility("hidden")]] const char name[]
// NOLINTEND(bugprone-macro-parentheses)

// NOLINTBEGIN(modernize-avoid-c-arrays): only the assembler knows their sizes.
EMBED(panelfleet_index_html, PAGE_SOURCES "/index.html");
EMBED(panelfleet_icon_svg, PAGE_SOURCES "/icon.svg");
EMBED(panelfleet_app_js, PAGE_OUTPUT "/app.js");
EMBED(panelfleet_app_css, PAGE_OUTPUT "/app.css");
EMBED(panelfleet_help_html, PAGE_OUTPUT "/help.html");
// NOLINTEND(modernize-avoid-c-arrays)

namespace panelfleet::console {

std::span<const PageFile> page_files() {
  static const std::array<PageFile, 5> files{{
      {.path = "/", .type = "text/html; charset=utf-8", .content = panelfleet_index_html},
      {.path = "/icon.svg", .type = "image/svg+xml", .content = panelfleet_icon_svg},
      {.path = "/app.js", .type = "text/javascript; charset=utf-8", .content = panelfleet_app_js},
      {.path = "/app.css", .type = "text/css; charset=utf-8", .content = panelfleet_app_css},
      {.path = "/help.html", .type = "text/html; charset=utf-8", .content = panelfleet_help_html},
  }};
  return files;
}

}  // namespace panelfleet::console
