#include "probe/panel_probe.hpp"

#include <algorithm>

#include "loop/loop.hpp"

namespace panelfleet::probe {
namespace {

// Writes down the bytes that pass, as they are: a parser would hide just what a dump is for.
class RecordingTransport final : public line::Transport, private line::Transport::Listener {
 public:
  // `preamble` goes ahead of the first request.
  RecordingTransport(std::unique_ptr<Transport> inner, std::string_view preamble,
                     std::vector<WireTurn>& turns)
      : inner_(std::move(inner)), preamble_(preamble.begin(), preamble.end()), turns_(turns) {}

  void open(line::Transport::Listener& listener) override {
    listener_ = &listener;
    inner_->open(*this);
  }
  void write(protocol::ByteView bytes) override {
    protocol::Bytes sent = std::exchange(preamble_, {});
    sent.insert(sent.end(), bytes.begin(), bytes.end());
    turns_.push_back({.sent = sent});
    inner_->write(sent);
  }
  void close() override { inner_->close(); }
  std::string peer() const override { return inner_->peer(); }

 private:
  void on_open() override { listener_->on_open(); }
  void on_bytes(protocol::ByteView bytes) override {
    constexpr size_t max_kept_bytes = 1024;  // Some other device may never stop talking.
    WireTurn& turn = turns_.empty() ? turns_.emplace_back() : turns_.back();
    const auto kept = bytes.first(std::min(bytes.size(), max_kept_bytes - turn.received.size()));
    turn.received.insert(turn.received.end(), kept.begin(), kept.end());
    turn.withheld += bytes.size() - kept.size();
    listener_->on_bytes(bytes);
  }
  void on_closed(std::string reason) override { listener_->on_closed(std::move(reason)); }

  std::unique_ptr<Transport> inner_;
  protocol::Bytes preamble_;
  std::vector<WireTurn>& turns_;
  line::Transport::Listener* listener_ = nullptr;
};

protocol::Frame ping_of(const Profiles& candidates) {
  return probe_request(candidates.front()->framing());
}

}  // namespace

PanelProbe::PanelProbe(Loop& loop, const Address& address, Profiles candidates, uint8_t monitor_id,
                       const SearchOptions& options, Transcript& transcript)
    : candidates_(std::move(candidates)),
      monitor_id_(monitor_id),
      options_(options),
      transcript_(transcript),
      line_(loop,
            std::make_unique<RecordingTransport>(
                line::make_transport(loop, address, candidates_.front()->framing(), options.baud,
                                     pin_),
                // On a line where nothing has been sent, nothing is left to end.
                transcript.empty() ? "" : candidates_.front()->framing().probe.preamble, turns_),
            {.address = address,
             .framing = candidates_.front()->framing(),
             .reply_timeout = options.reply_timeout},
            traffic_),
      station_(line_, {.monitor_id = monitor_id, .ping = ping_of(candidates_)}) {}

Task<Expected<std::optional<Finding>>> PanelProbe::run() {
  const line::Reply ping = co_await ask(ping_of(candidates_), *candidates_.front());
  if (!ping.sent() || was_asked_for_pin()) co_return std::unexpected(station_.last_error());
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
  using enum TranscriptEntry::Purpose;
  for (const profiles::Read& read : profile.reads()) {
    if (read.safe_to_probe || (options_.profile_is_known && read.steps.size() == 1)) {
      co_await ask(read.request, profile, every_read);
    } else {
      transcript_.push_back({.purpose = left_out, .profile = &profile, .request = read.request});
      transcript_.back().request.monitor_id = monitor_id_;
    }
  }
}

Task<line::Reply> PanelProbe::ask(protocol::Frame request, const profiles::Profile& profile,
                                  TranscriptEntry::Purpose purpose) {
  line::Reply reply = co_await station_.ask(request, line::Priority::command);
  if (reply.accepted()) {
    answers_.add_report(request, reply.frame.data);
  } else {
    answers_.add_failure(request, reply.refused());
  }
  if (turns_.empty()) co_return reply;
  request.monitor_id = monitor_id_;
  transcript_.push_back({.purpose = purpose,
                         .profile = &profile,
                         .request = std::move(request),
                         .turns = std::exchange(turns_, {}),
                         .refused = reply.refused()});
  if (reply.answered()) transcript_.back().reply = reply.frame;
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
