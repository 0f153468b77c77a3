#pragma once

#include <string_view>

#include "profiles/catalog.hpp"

// Each target takes any bytes, and aborts if a promise of the code under it does not hold.
namespace panelfleet::fuzz {

void framing(const protocol::Framing& framing, std::string_view input);
// A topic, a line end and a payload.
void command(std::string_view input);
void inventory(std::string_view input);
// An archive, or its workbook, sheet, strings and styles with form feeds between them.
void workbook(std::string_view input);
void holidays(std::string_view input);
void schedule(std::string_view input);

const profiles::Catalog& catalog();

void require(bool holds, const char* promise);
// What reaches a protobuf string must be UTF-8, or the whole message is lost.
void require_utf8(std::string_view text);

}  // namespace panelfleet::fuzz
