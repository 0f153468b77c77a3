#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/expected.hpp"
#include "core/time.hpp"
#include "profiles/codec.hpp"
#include "profiles/pattern.hpp"

namespace panelfleet::profiles {

// An option that is not simply its code, both ways.
struct SpecialOption {
  Value value;
  std::optional<protocol::Frame> set;
  std::optional<uint32_t> serial_code;
  bool write_only = false;
  // The first of `also`.
  std::optional<uint32_t> other_code;
  // Those of `also` that run on into the bytes after the value.
  std::vector<protocol::Bytes> long_codes;
};

// A setting's declaration, checked and made ready to use.
struct Definition {
  v1::Profile::Setting description;
  v1::ProfileFile::Poll poll{};
  v1::ProfileFile::Stage stage{};
  bool repeatable = true;
  bool safe_to_probe = true;
  v1::PanelState::Alert raises{};
  Duration pause{};
  std::optional<protocol::Frame> select;
  std::optional<protocol::Frame> get;
  Pattern report;
  // The report is a list of codes, which other settings share.
  bool in_code_list = false;
  std::vector<uint32_t> no_reading;
  std::optional<RequestPattern> set;
  IntegerFormat integer;
  std::unique_ptr<Codec> codec;
  std::vector<SpecialOption> special_options;

  const SpecialOption* special_option(const Value& value) const;
};

// `file` is the profile that holds the declaration, with all that it inherits.
Expected<Definition> define(const Declaration& declaration, const v1::ProfileFile& file);

// Null if it names none that exists.
const protocol::Framing* framing_of(const v1::ProfileFile& file);

// The declaration with this name, or null.
const Declaration* find_declaration(const v1::ProfileFile& file, std::string_view name);

}  // namespace panelfleet::profiles
