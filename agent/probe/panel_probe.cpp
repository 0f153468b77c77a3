#include "probe/panel_probe.hpp"

#include <algorithm>

#include "loop/loop.hpp"

namespace panelfleet::probe {
namespace {

// Writes down the bytes that pass, as they are: a parser would hide just what a dump is for.
class RecordingTransport final : public line::Transport, private line::Transport::Listener {
 public:
  RecordingTransport(std::unique_ptr<Transport> inner, std::string& notes)
      : inner_(std::move(inner)), notes_(notes) {}

  void open(line::Transport::Listener& listener) override {
    listener_ = &listener;
    inner_->open(*this);
  }
  void write(protocol::ByteView bytes) override {
    note('>', bytes);
    inner_->write(bytes);
  }
  void close() override { inner_->close(); }
  std::string peer() const override { return inner_->peer(); }

 private:
  void on_open() override { listener_->on_open(); }
  void on_bytes(protocol::ByteView bytes) override {
    note('<', bytes);
    listener_->on_bytes(bytes);
  }
  void on_closed(std::string reason) override { listener_->on_closed(std::move(reason)); }

  void note(char direction, protocol::ByteView bytes) {
    constexpr size_t max_transcript_bytes = 4096;  // Some other device may never stop talking.
    if (notes_.size() > max_transcript_bytes) return;
    notes_ += direction == direction_ && !notes_.empty() ? " " : fmt::format("\n  {} ", direction);
    notes_ += protocol::to_hex(bytes);
    direction_ = direction;
  }

  std::unique_ptr<Transport> inner_;
  std::string& notes_;
  line::Transport::Listener* listener_ = nullptr;
  char direction_ = 0;
};

protocol::Frame ping_of(const Profiles& candidates) {
  return probe_request(candidates.front()->framing());
}

std::string meaning_of(const line::Reply& reply, const protocol::Frame& request,
                       const profiles::Profile& profile) {
  if (!reply.answered()) return "no reply";
  const profiles::Read* read = profile.find_read(request);
  if (reply.refused() || read == nullptr) return profile.explain(reply.frame);
  std::string meaning;
  for (const profiles::Setting* setting : read->settings) {
    const auto value = setting->decode(reply.frame.data);
    meaning += fmt::format("{}{} = {}", meaning.empty() ? "" : ", ", setting->name(),
                           value ? to_text(*value) : "(none)");
  }
  return meaning;
}

}  // namespace

PanelProbe::PanelProbe(Loop& loop, const Address& address, Profiles candidates, uint8_t monitor_id,
                       const SearchOptions& options, std::string& transcript)
    : candidates_(std::move(candidates)),
      monitor_id_(monitor_id),
      options_(options),
      transcript_(transcript),
      line_(loop,
            std::make_unique<RecordingTransport>(
                line::make_transport(loop, address, candidates_.front()->framing(), options.baud),
                exchange_),
            {.address = address,
             .framing = candidates_.front()->framing(),
             .reply_timeout = options.reply_timeout},
            traffic_),
      station_(line_, {.monitor_id = monitor_id, .ping = ping_of(candidates_)}) {}

Task<Expected<std::optional<Finding>>> PanelProbe::run() {
  const line::Reply ping = co_await ask(ping_of(candidates_), *candidates_.front());
  if (!ping.sent()) co_return std::unexpected(station_.last_error());
  // A bare refusal names no panel, and may be how one panel answers for every id.
  const bool anonymous = !ping.frame.monitor_id && monitor_id_ != 1;
  if (!ping.answered() || anonymous) co_return std::optional<Finding>();

  for (const profiles::Profile* profile : candidates_) {
    const std::vector<protocol::Frame> questions = Answers::questions(*profile);
    for (const protocol::Frame& request : questions) {
      if (!answers_.asked(request)) co_await ask(request, *profile);
    }
  }
  std::optional<Finding> finding = conclusion();
  if (options_.every_read) co_await read_everything(*finding->fits.front());
  co_return finding;
}

Task<> PanelProbe::read_everything(const profiles::Profile& profile) {
  transcript_ +=
      fmt::format("\n# Every read of {} on monitor id {}\n", profile.name(), monitor_id_);
  for (const profiles::Read& read : profile.reads()) {
    if (read.safe_to_probe || options_.profile_is_known) {
      co_await ask(read.request, profile);
    } else {
      transcript_ +=
          fmt::format("{}\n  left out: it changes other panels; give --profile to send it\n",
                      profile.explain(read.request));
    }
  }
}

Task<line::Reply> PanelProbe::ask(protocol::Frame request, const profiles::Profile& profile) {
  line::Reply reply = co_await station_.ask(request, line::Priority::command);
  if (reply.accepted()) {
    answers_.add_report(request, reply.frame.data);
  } else {
    answers_.add_failure(request, reply.refused());
  }
  if (!exchange_.empty()) {
    transcript_ +=
        fmt::format("{} (as {}, id {}){}\n  {}\n", profile.explain(request), profile.name(),
                    monitor_id_, std::exchange(exchange_, {}), meaning_of(reply, request, profile));
  }
  co_return reply;
}

Finding PanelProbe::conclusion() const {
  Finding finding{.monitor_id = monitor_id_, .fits = answers_.best_fits(candidates_)};
  finding.inexact_fit = answers_.contradictions(*finding.fits.front(), candidates_) > 0;
  for (const profiles::Profile* profile : finding.fits) {
    if (finding.model.empty()) finding.model = answers_.text(*profile, "model");
    if (finding.serial_number.empty()) {
      finding.serial_number = answers_.text(*profile, "serial_number");
    }
  }
  return finding;
}

}  // namespace panelfleet::probe
