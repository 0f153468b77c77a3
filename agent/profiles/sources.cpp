#include "profiles/sources.hpp"

#include <fmt/format.h>
#include <google/protobuf/io/tokenizer.h>
#include <google/protobuf/text_format.h>

#include <algorithm>
#include <cctype>
#include <fstream>

#include "core/utf8.hpp"

namespace panelfleet::profiles {
namespace {

namespace fs = std::filesystem;
using google::protobuf::TextFormat;

struct FileText {
  std::string file;
  std::string text;
};

struct FirstError final : google::protobuf::io::ErrorCollector {
  void AddError(int at_line, int /*column*/, const std::string& message) override {
    if (!cause.empty()) return;
    line = std::max(at_line, 0) + 1;
    cause = message;
  }

  int line = 0;
  std::string cause;
};

void record_line_numbers(ProfileSource& source, const TextFormat::ParseInfoTree& locations) {
  const auto& fields = *v1::ProfileFile::descriptor();
  for (int i = 0; i < fields.field_count(); ++i) {
    const auto* field = fields.field(i);
    const int line = locations.GetLocation(field, field->is_repeated() ? 0 : -1).line;
    if (line >= 0) source.field_lines[field->name()] = line + 1;
  }
  for (int i = 0; i < source.content.setting_size(); ++i) {
    const int line = locations.GetLocation(fields.FindFieldByName("setting"), i).line;
    source.setting_lines.push_back(line >= 0 ? line + 1 : source.field_lines["setting"]);
  }
}

// Turns `framing: BENQ` into `framing: "BENQ"`.
void quote_bare_framing(std::string& text) {
  constexpr std::string_view field = "framing";
  char open = 0;  // What ends the string or comment that is being passed.
  for (size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (open != 0) {
      if (c == open) open = 0;
      if (c == '\\' && open != '\n') ++at;
    } else if (c == '#' || c == '"' || c == '\'') {
      open = c == '#' ? '\n' : c;
    } else if (text.compare(at, field.size(), field) == 0) {
      const size_t first = text.find_first_not_of(": \t\r\n", at + field.size());
      size_t end = first;
      while (end < text.size() && std::isalnum(static_cast<unsigned char>(text[end])) != 0) ++end;
      if (end != first) text.insert(end, 1, '"').insert(first, 1, '"');
      return;
    }
  }
}

Expected<ProfileSource> parse_source(FileText input) {
  input.text = std::string(without_byte_order_mark(input.text));
  if (input.text.contains('\0') || !is_utf8(input.text)) {
    return fail("{}:1: it is not UTF-8 text; save it as UTF-8", input.file);
  }
  quote_bare_framing(input.text);
  ProfileSource source{.file = input.file};
  FirstError error;
  TextFormat::ParseInfoTree locations;
  TextFormat::Parser parser;
  parser.RecordErrorsTo(&error);
  parser.WriteLocationsTo(&locations);
  if (!parser.ParseFromString(input.text, &source.content)) {
    return fail("{}:{}: {}", input.file, error.line, error.cause);
  }
  record_line_numbers(source, locations);
  return source;
}

Expected<std::vector<ProfileSource>> parse_sources(const std::vector<FileText>& inputs) {
  std::vector<ProfileSource> sources;
  std::vector<std::string> errors;
  for (const FileText& input : inputs) {
    if (auto source = parse_source(input)) {
      sources.push_back(std::move(*source));
    } else {
      errors.push_back(source.error());
    }
  }
  if (!errors.empty()) return fail("{}", fmt::join(errors, "\n"));
  return sources;
}

Expected<FileText> read_profile_file(const fs::path& path) {
  constexpr uintmax_t largest = 1U << 20U;
  std::error_code error;
  const uintmax_t size = fs::file_size(path, error);
  if (error) return fail("{}: cannot be read: {}", path.string(), error.message());
  if (size > largest) return fail("{}: it is larger than the limit of 1 MiB", path.string());
  std::string text(size, '\0');
  if (!std::ifstream(path, std::ios::binary)
           .read(text.data(), static_cast<std::streamsize>(size))) {
    return fail("{}: cannot be read; check its permissions", path.string());
  }
  return FileText{.file = path.string(), .text = std::move(text)};
}

}  // namespace

Expected<std::vector<ProfileSource>> built_in_sources() {
  return parse_sources({
#include "built_in_files.inc"
#include "core/text.hpp"
  });
}

Expected<std::vector<ProfileSource>> read_sources(const fs::path& folder) {
  std::error_code error;
  std::vector<FileText> inputs;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const fs::path& path = entry.path();
    if (path.extension() != ".textproto" || path.filename().string().starts_with('.')) continue;
    auto input = read_profile_file(path);
    if (!input) return std::unexpected(input.error());
    inputs.push_back(std::move(*input));
  }
  if (error)
    return fail("{}: cannot read the profiles folder: {}", folder.string(), error.message());
  std::ranges::sort(inputs, {}, &FileText::file);
  return parse_sources(inputs);
}

}  // namespace panelfleet::profiles
