#include "notify/transfer.hpp"

#include <curl/curl.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <memory>

#include "core/http_proxy.hpp"
#include "core/text.hpp"
#include "core/version.hpp"

namespace panelfleet::notify {
namespace {

constexpr long connect_timeout_s = 10;
constexpr long total_timeout_s = 30;

using CurlList = std::unique_ptr<curl_slist, decltype(&curl_slist_free_all)>;

CurlList to_curl_list(const std::vector<std::string>& texts) {
  curl_slist* list = nullptr;
  for (const std::string& text : texts) list = curl_slist_append(list, text.c_str());
  return {list, curl_slist_free_all};
}

bool is_on_this_machine(const std::string& url) {
  const std::unique_ptr<CURLU, decltype(&curl_url_cleanup)> parsed(curl_url(), curl_url_cleanup);
  char* part = nullptr;
  if (curl_url_set(parsed.get(), CURLUPART_URL, url.c_str(), 0) != CURLUE_OK ||
      curl_url_get(parsed.get(), CURLUPART_HOST, &part, 0) != CURLUE_OK) {
    return false;
  }
  const std::string host = fold(part);
  curl_free(part);
  return host == "localhost" || host == "[::1]" || host.starts_with("127.");
}

std::string_view http_remedy(long status) {
  if (status < 400) return "; redirects are not followed, so give the final URL";
  if (status == 400 || status == 415 || status == 422) return "; check the route's format";
  if (status == 401 || status == 403) return "; the URL's token is wrong or was revoked";
  if (status == 404 || status == 410) return "; the URL is wrong, or the webhook was deleted";
  return status == 429 ? ", which means too many requests" : "";
}

class CurlTransfer {
 public:
  CurlTransfer(const TransferRequest& request, const std::atomic<bool>& abort)
      : request_(request), abort_(abort), unsent_(request.body) {}

  Outcome run() {
    if (!curl_) return {.fault = "libcurl could not start"};
    set(CURLOPT_URL, request_.url.c_str());
    set(CURLOPT_ERRORBUFFER, error_.data());
    set(CURLOPT_NOSIGNAL, 1L);
    set(CURLOPT_CONNECTTIMEOUT, connect_timeout_s);
    set(CURLOPT_TIMEOUT, total_timeout_s);
    set(CURLOPT_SERVER_RESPONSE_TIMEOUT, total_timeout_s);
    // Neither a name server nor a QUIT is waited for beyond the timeout or an abort.
    set(CURLOPT_QUICK_EXIT, 1L);
    set(CURLOPT_FORBID_REUSE, 1L);
    set(CURLOPT_NOPROGRESS, 0L);
    set(CURLOPT_XFERINFODATA, this);
    set(CURLOPT_XFERINFOFUNCTION, &on_progress);
    set(CURLOPT_WRITEDATA, this);
    set(CURLOPT_WRITEFUNCTION, &on_body);
    Outcome outcome = request_.recipients.empty() ? run_http() : run_smtp();
    outcome.fault = fit_to_show(std::move(outcome.fault));
    return outcome;
  }

 private:
  template <class T>
  void set(CURLoption option, T value) {
    curl_easy_setopt(curl_.get(), option, value);
  }

  Outcome run_http() {
    const std::string agent = fmt::format("panelfleet/{}", version());
    const CurlList headers = to_curl_list(request_.headers);
    set(CURLOPT_PROTOCOLS_STR, "http,https");
    set(CURLOPT_USERAGENT, agent.c_str());
    set(CURLOPT_HTTPHEADER, headers.get());
    const HttpProxies& proxies = take_http_proxies();
    const std::string& proxy =
        fold(request_.url).starts_with("https:") ? proxies.https : proxies.http;
    if (!proxy.empty()) set(CURLOPT_PROXY, proxy.c_str());  // libcurl still heeds `no_proxy`.
    if (is_on_this_machine(request_.url)) set(CURLOPT_PROXY, "");
    if (!request_.body.empty()) {
      set(CURLOPT_POSTFIELDS, request_.body.data());
      set(CURLOPT_POSTFIELDSIZE, static_cast<long>(request_.body.size()));
    }
    const CURLcode code = curl_easy_perform(curl_.get());
    long status = 0;
    curl_easy_getinfo(curl_.get(), CURLINFO_RESPONSE_CODE, &status);
    // The receiver has the message, whatever became of the rest of its answer.
    if (status >= 200 && status < 300) return {.sent = true};
    if (status < 300) return {.fault = curl_fault(code)};
    return {.fault = fmt::format("the receiver answered HTTP {}{}{}", status, error_word(),
                                 http_remedy(status))};
  }

  // An answer may repeat the secret URL, so only a bare word such as `no_service` is shown.
  std::string error_word() const {
    const std::string word(trim(answer_));
    const bool bare = !word.empty() && word.size() <= 40 && !request_.url.contains(word) &&
                      word.find_first_not_of("abcdefghijklmnopqrstuvwxyz_") == std::string::npos;
    return bare ? " (" + word + ")" : "";
  }

  Outcome run_smtp() {
    const SmtpOptions& smtp = request_.smtp;
    const CurlList recipients = to_curl_list(request_.recipients);
    set(CURLOPT_PROTOCOLS_STR, "smtp,smtps");
    set(CURLOPT_PROXY, "");
    const bool needs_tls = !smtp.username.empty() || !smtp.ca_file.empty();
    set(CURLOPT_USE_SSL, static_cast<long>(needs_tls ? CURLUSESSL_ALL : CURLUSESSL_TRY));
    if (!smtp.ca_file.empty()) set(CURLOPT_CAINFO, smtp.ca_file.c_str());
    if (!smtp.username.empty()) {
      set(CURLOPT_USERNAME, smtp.username.c_str());
      set(CURLOPT_PASSWORD, smtp.password.c_str());
    }
    set(CURLOPT_MAIL_FROM, smtp.from.c_str());
    set(CURLOPT_MAIL_RCPT, recipients.get());
    set(CURLOPT_MAIL_RCPT_ALLLOWFAILS, 1L);
    set(CURLOPT_UPLOAD, 1L);
    set(CURLOPT_READDATA, this);
    set(CURLOPT_READFUNCTION, &on_read);
    set(CURLOPT_HEADERDATA, this);
    set(CURLOPT_HEADERFUNCTION, &on_smtp_reply);
    const CURLcode code = curl_easy_perform(curl_.get());
    if (code == CURLE_OK) return {.sent = true, .fault = refused_recipients()};
    return {.fault = smtp_fault(code)};
  }

  std::string smtp_fault(CURLcode code) const {
    if (code == CURLE_USE_SSL_FAILED) {
      return "the mail server offers no STARTTLS, which a login or ca_file needs; check the port";
    }
    if (code == CURLE_PEER_FAILED_VERIFICATION) {
      return curl_fault(code) + "; check the host's name, or give its authority as ca_file";
    }
    const auto refusal = std::ranges::find_if(replies_.rbegin(), replies_.rend(), is_refusal);
    if (code == CURLE_LOGIN_DENIED) {
      return fmt::format("the mail server refused the login{}; check username and password_file",
                         refusal == replies_.rend() ? "" : " (" + refusal->substr(0, 3) + ")");
    }
    if (refusal != replies_.rend()) return "the mail server said: " + *refusal;
    if (code == CURLE_SSL_CONNECT_ERROR || (code == CURLE_OPERATION_TIMEDOUT && replies_.empty())) {
      return curl_fault(code) + "; port 465 needs smtps://, and the others smtp://";
    }
    return curl_fault(code);
  }

  // The replies to the recipients are the last ones before 354, which invites the text.
  std::string refused_recipients() const {
    const auto data =
        std::ranges::find_if(replies_, [](auto& it) { return it.starts_with("354"); });
    const auto count = std::ssize(request_.recipients);
    std::vector<std::string> refused;
    for (auto i = 0; i < count && data - replies_.begin() >= count; ++i) {
      const std::string& reply = data[i - count];
      if (!is_refusal(reply)) continue;
      refused.push_back(fmt::format("{} was refused: {}", request_.recipients[i], reply));
    }
    return fmt::to_string(fmt::join(refused, "; "));
  }

  std::string curl_fault(CURLcode code) const {
    if (code == CURLE_ABORTED_BY_CALLBACK) return "the console stopped before the answer came";
    if (code == CURLE_OPERATION_TIMEDOUT) return "no answer came in time";
    if (code == CURLE_COULDNT_CONNECT) return "cannot connect; check the host and the port";
    // These say more, and no more of the URL than its host.
    const bool detailed = code == CURLE_COULDNT_RESOLVE_HOST ||
                          code == CURLE_PEER_FAILED_VERIFICATION || code == CURLE_SSL_CONNECT_ERROR;
    return detailed && error_[0] != '\0' ? error_.data() : curl_easy_strerror(code);
  }

  std::string fit_to_show(std::string text) const {
    const std::string& password = request_.smtp.password;
    for (size_t at = 0; !password.empty() && (at = text.find(password, at)) != std::string::npos;
         at += 3) {
      text.replace(at, password.size(), "***");
    }
    std::ranges::replace_if(text, [](char c) { return c < ' ' || c > '~'; }, '?');
    return text.substr(0, 500);
  }

  static bool is_refusal(const std::string& reply) { return reply[0] == '4' || reply[0] == '5'; }

  static int on_progress(void* self, curl_off_t, curl_off_t, curl_off_t, curl_off_t) {
    return static_cast<CurlTransfer*>(self)->abort_ ? 1 : 0;
  }

  static size_t on_body(const char* bytes, size_t, size_t size, void* self) {
    std::string& answer = static_cast<CurlTransfer*>(self)->answer_;
    if (answer.size() < 1024) answer.append(bytes, size);
    return size;
  }

  static size_t on_read(char* bytes, size_t, size_t size, void* self) {
    std::string_view& unsent = static_cast<CurlTransfer*>(self)->unsent_;
    const size_t copied = unsent.copy(bytes, size);
    unsent.remove_prefix(copied);
    return copied;
  }

  // A 4xx ends the attempt, so that a greylisted recipient is tried again and not left out.
  static size_t on_smtp_reply(const char* bytes, size_t, size_t size, void* self) {
    const std::string_view line = trim({bytes, size});
    if (line.size() < 3 || (line.size() > 3 && line[3] == '-')) return size;
    static_cast<CurlTransfer*>(self)->replies_.emplace_back(line);
    return line.starts_with('4') ? 0 : size;
  }

  const TransferRequest& request_;
  const std::atomic<bool>& abort_;
  std::string_view unsent_;
  std::string answer_;
  // The last line of each of the mail server's replies.
  std::vector<std::string> replies_;
  std::array<char, CURL_ERROR_SIZE> error_{};
  std::unique_ptr<CURL, decltype(&curl_easy_cleanup)> curl_{curl_easy_init(), curl_easy_cleanup};
};

}  // namespace

void start_libcurl() {
  [[maybe_unused]] static const auto once = curl_global_init(CURL_GLOBAL_ALL);
}

Outcome transfer(const TransferRequest& request, const std::atomic<bool>& abort) {
  return CurlTransfer(request, abort).run();
}

}  // namespace panelfleet::notify
