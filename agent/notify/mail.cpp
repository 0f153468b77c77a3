#include "notify/mail.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "core/text.hpp"
#include "core/utf8.hpp"

namespace panelfleet::notify {
namespace {

bool is_printable_ascii(char c) { return c >= ' ' && c <= '~'; }

std::string hex_escape(char c) { return fmt::format("={:02X}", static_cast<unsigned char>(c)); }

std::string quoted_printable(std::string_view text) {
  constexpr size_t max_line = 75;
  std::string out;
  size_t column = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\n') {
      out += "\r\n";
      column = 0;
      continue;
    }
    const bool ends_line = i + 1 == text.size() || text[i + 1] == '\n';
    const bool plain =
        is_printable_ascii(text[i]) && text[i] != '=' && (text[i] != ' ' || !ends_line);
    const std::string coded = plain ? std::string(1, text[i]) : hex_escape(text[i]);
    if (column + coded.size() > max_line) {
      out += "=\r\n";
      column = 0;
    }
    out += coded;
    column += coded.size();
  }
  return out;
}

}  // namespace

std::string header_text(std::string_view text, std::string_view separator) {
  if (std::ranges::all_of(text, is_printable_ascii) && !text.contains("=?")) {
    return std::string(text);
  }
  // Few enough that a word fits the first line even if each byte is escaped.
  constexpr size_t bytes_per_word = 18;
  std::vector<std::string> words;
  for (std::string_view part; !(part = utf8_prefix(text.substr(0, bytes_per_word))).empty();
       text.remove_prefix(part.size())) {
    std::string word = "=?UTF-8?Q?";
    for (const char c : part) {
      word += std::isalnum(static_cast<unsigned char>(c)) ? std::string(1, c) : hex_escape(c);
    }
    words.push_back(word + "?=");
  }
  return fmt::to_string(fmt::join(words, separator));
}

std::string to_mime(const Mail& mail) {
  return fmt::format(
      "Date: {:%a, %d %b %Y %H:%M:%S} +0000\r\n"
      "From: Panelfleet <{}>\r\n"
      "To: {}\r\n"
      "Subject: {}\r\n"
      "Message-ID: <{}{}>\r\n"
      "Auto-Submitted: auto-generated\r\n"
      "MIME-Version: 1.0\r\n"
      "Content-Type: text/plain; charset=utf-8\r\n"
      "Content-Transfer-Encoding: quoted-printable\r\n"
      "\r\n{}",
      fmt::gmtime(static_cast<std::time_t>(mail.date.time_since_epoch() / 1s)), mail.from,
      fmt::join(mail.to, ",\r\n "), header_text(mail.subject, "\r\n "), random_hex(32),
      mail.from.substr(mail.from.find('@')), quoted_printable(mail.body));
}

}  // namespace panelfleet::notify
