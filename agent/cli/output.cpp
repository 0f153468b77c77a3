#include "cli/output.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <ctime>
#include <system_error>

#include "core/json.hpp"
#include "core/utf8.hpp"

namespace panelfleet::cli {
namespace {

// The length of the control character that `text` begins with, or 0: C0, C1, or one that reverses
// the direction of what follows.
size_t control_length(std::string_view text) {
  const auto between = [&](std::string_view first, std::string_view last) {
    const std::string_view start = text.substr(0, first.size());
    return first <= start && start <= last;
  };
  if (static_cast<unsigned char>(text[0]) < ' ' || text[0] == '\x7F') return 1;
  if (between("\xC2\x80", "\xC2\x9F")) return 2;
  if (!text.starts_with('\xE2')) return 0;
  text.remove_prefix(1);
  return between("\x80\xAA", "\x80\xAE") || between("\x81\xA6", "\x81\xA9") ? 3 : 0;
}

}  // namespace

std::string printable(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const size_t control = control_length(text);
    plain += control > 0 ? '?' : text.front();
    text.remove_prefix(std::max<size_t>(control, 1));
  }
  if (!is_utf8(plain)) {
    std::ranges::replace_if(plain, [](unsigned char c) { return c > 0x7F; }, '?');
  }
  return plain;
}

void print_stdout(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0) {
    return;
  }
  if (errno == EPIPE) {
    std::signal(SIGPIPE, SIG_DFL);
    std::raise(SIGPIPE);
  }
  throw std::system_error(errno, std::generic_category(), "cannot write the output");
}

void print_line(std::string_view line) { print_stdout(printable(line) + '\n'); }

void print_field(std::string_view label, const std::string& text) {
  if (!text.empty()) print_stdout(fmt::format("  {:<10} {}\n", label, printable(text)));
}

void print_json(const google::protobuf::Message& message) { print_stdout(to_json(message) + '\n'); }

void print_stderr(std::string_view line) { fmt::print(stderr, "{}\n", printable(line)); }

std::string local_time(WallTime time) {
  const std::time_t seconds =
      std::chrono::floor<std::chrono::seconds>(time).time_since_epoch().count();
  std::tm local{};
  localtime_r(&seconds, &local);
  return fmt::format("{:%Y-%m-%d %H:%M:%S}", local);
}

}  // namespace panelfleet::cli
