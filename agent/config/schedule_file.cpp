#include "config/schedule_file.hpp"

#include "config/file.hpp"
#include "config/message_file.hpp"
#include "schedule/canonical.hpp"

namespace panelfleet::config {
namespace {

template <class Rule>
Expected<Rule> parse_canonical(std::string_view bytes, const std::filesystem::path& file) {
  Rule written;
  Expected<Rule> checked;
  const Expected<> parsed = parse_message(bytes, file, written, [&]() -> Expected<> {
    checked = schedule::canonical(written);
    if (!checked) return std::unexpected(checked.error());
    return {};
  });
  if (!parsed) return std::unexpected(parsed.error());
  return checked;
}

template <class Rule>
Expected<Rule> load_canonical(const std::filesystem::path& file) {
  const auto bytes = read_file(file);
  if (!bytes) return std::unexpected(bytes.error());
  return parse_canonical<Rule>(*bytes, file);
}

}  // namespace

Expected<v1::Schedule> load_schedule(const std::filesystem::path& file) {
  return load_canonical<v1::Schedule>(file);
}

Expected<v1::Policy> load_policy(const std::filesystem::path& file) {
  return load_canonical<v1::Policy>(file);
}

Expected<v1::Schedule> parse_schedule(std::string_view bytes, const std::filesystem::path& file) {
  return parse_canonical<v1::Schedule>(bytes, file);
}

Expected<v1::Policy> parse_policy(std::string_view bytes, const std::filesystem::path& file) {
  return parse_canonical<v1::Policy>(bytes, file);
}

}  // namespace panelfleet::config
