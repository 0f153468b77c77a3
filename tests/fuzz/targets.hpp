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
void policy(std::string_view input);
// A command in JSON, a line end and the CSV file that it edits.
void edit(std::string_view input);
// Two versions of an inventory, with a form feed between them.
void reload(std::string_view input);
void address(std::string_view input);
void hosts(std::string_view input);
void telnet(std::string_view input);
// The config, a form feed, and what each file that it names holds.
void config_file(std::string_view input);
// A name and a detail for each alert, with form feeds between them.
void notification(std::string_view input);
void http_request(std::string_view input);
// What follows the `?` of a report's URL.
void report_query(std::string_view input);
void users_file(std::string_view input);
void profile_file(std::string_view input);
// A payload as from an agent, in either encoding.
void published(std::string_view input);

const profiles::Catalog& catalog();

void require(bool holds, const char* promise);
// What reaches a protobuf string must be UTF-8, or the whole message is lost.
void require_utf8(std::string_view text);
void require_sendable(const google::protobuf::Message& message);
void require_file_error(std::string_view error, std::string_view file);
// A value is refused with a cause, or has a frame and reads back.
void try_value(const profiles::Setting& setting, const Value& input);

// Cuts off what comes before the next separator.
std::string_view take_part(std::string_view& input, char separator);

}  // namespace panelfleet::fuzz
