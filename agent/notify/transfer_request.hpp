#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/notify_options.hpp"

namespace panelfleet::notify {

// A mail, an HTTP POST, or an HTTP GET if it has no body.
struct TransferRequest {
  std::string url;
  std::vector<std::string> headers;
  std::string body;
  // Only for a mail.
  std::vector<std::string> recipients;
  SmtpOptions smtp;
};

struct Outcome {
  bool sent = false;
  // Words for people, with no secret in them. A mail that some recipients got has one too.
  std::string fault;
};

// `done` is called once, and never from inside the call.
using Send = std::function<void(TransferRequest, std::function<void(const Outcome&)> done)>;

}  // namespace panelfleet::notify
