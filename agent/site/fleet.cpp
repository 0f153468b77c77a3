#include "site/fleet.hpp"

#include <google/protobuf/util/message_differencer.h>

#include <set>

#include "core/descriptors.hpp"
#include "core/log.hpp"
#include "panel/observed_record.hpp"

namespace panelfleet::site {
namespace {

// Whether one running panel can serve both rows.
bool same_wiring(const v1::Panel& a, const v1::Panel& b) {
  return a.profile() == b.profile() && a.address() == b.address() &&
         a.monitor_id() == b.monitor_id() && a.baud() == b.baud();
}

}  // namespace

Fleet::Fleet(Loop& loop, const panel::Context& context, Duration reply_timeout, Listener& listener,
             std::vector<v1::PanelRecord> records, config::Pins pins)
    : loop_(loop),
      context_(context),
      reply_timeout_(reply_timeout),
      listener_(listener),
      pins_(std::move(pins)) {
  for (v1::PanelRecord& record : records) {
    const std::string id = record.panel();
    records_.emplace(id, std::move(record));
  }
}

void Fleet::apply(const config::Inventory& inventory, const IdChanges& renamed) {
  std::map<std::string_view, const v1::Panel*> rows;
  for (const v1::Panel& row : inventory) rows.emplace(row.id(), &row);

  for (auto it = panels_.begin(); it != panels_.end();) {
    const auto row = rows.find(it->first);
    const bool stays = row != rows.end() && same_wiring(*row->second, it->second.info());
    if (!stays) stop(it->second);
    it = stays ? std::next(it) : panels_.erase(it);
  }
  std::erase_if(lines_, [](const auto& entry) { return entry.second.stations() == 0; });

  for (const auto& [id, former] : renamed) {
    if (records_.contains(former)) panel::forget_all_but_waking(records_[id] = records_[former]);
  }

  std::set<std::string_view> addresses;
  for (const v1::Panel& row : inventory) addresses.insert(row.address());
  if (const auto allowed = raise_open_file_limit(addresses.size()); !allowed) {
    log::error("some lines cannot be opened: {}", allowed.error());
  }
  for (const v1::Panel& row : inventory) add(row);

  for (auto& [id, record] : records_) {
    listener_.on_unlisted(id);
    close_history(record);
  }
}

panel::Panel* Fleet::find(const std::string& id) {
  const auto found = panels_.find(id);
  return found == panels_.end() ? nullptr : &found->second;
}

std::string Fleet::panel_known_as(const std::string& identity) const {
  std::vector<std::string> ids;
  for (const auto& [id, panel] : panels_) {
    if (panel.tracker().identifier().identity() == identity) ids.push_back(id);
  }
  return ids.size() == 1 ? ids.front() : "";
}

void Fleet::stop(panel::Panel& panel) {
  panel.interrupt("the panel's row was changed or removed; send it again if it still applies");
  panel.flush();
  listener_.on_stopped(panel.id());
  records_.emplace(panel.id(), panel.record());
}

void Fleet::add(const v1::Panel& row) {
  panel::Panel* panel = find(row.id());
  if (panel == nullptr) {
    v1::PanelRecord record;
    if (auto known = records_.extract(row.id())) record = std::move(known.mapped());
    record.set_panel(row.id());
    const profiles::Profile& profile = *context_.catalog.find(row.profile());
    line::Line& line = line_for(row, profile);
    panel = &panels_.try_emplace(row.id(), context_, row, profile, line, std::move(record))
                 .first->second;
  } else if (google::protobuf::util::MessageDifferencer::Equals(row, panel->info())) {
    return;
  } else {
    panel->describe(row);
  }
  listener_.on_listed(*panel);
}

line::Line& Fleet::line_for(const v1::Panel& row, const profiles::Profile& profile) {
  if (const auto found = lines_.find(row.address()); found != lines_.end()) return found->second;
  const line::Line::Options options{.address = *parse_address(row.address(), profile.tcp_port()),
                                    .framing = profile.framing(),
                                    .reply_timeout = reply_timeout_};
  auto transport =
      line::make_transport(loop_, options.address, options.framing, row.baud(), pin_for(options));
  return lines_.try_emplace(row.address(), loop_, std::move(transport), options, traffic_)
      .first->second;
}

std::shared_ptr<line::Pin> Fleet::pin_for(const line::Line::Options& options) {
  if (options.framing.pin_login == nullptr) return nullptr;
  std::shared_ptr<line::Pin>& pin = pins_in_use_[to_string(options.address)];
  if (!pin)
    pin = std::make_shared<line::Pin>(line::Pin{.digits = pins_.of(options.address.endpoint)});
  return pin;
}

// From here on nobody watches the panel, so nothing about it may seem to last.
void Fleet::close_history(v1::PanelRecord& record) {
  if (record.link() == v1::PanelState::LINK_UNSPECIFIED) return;
  const auto add_event = [&](v1::Event::Kind kind, const std::string& name) {
    v1::Event event;
    *event.mutable_at() = to_timestamp(loop_.wall());
    event.set_panel(record.panel());
    event.set_kind(kind);
    event.set_name(name);
    event.set_cause("inventory");
    event.set_detail("removed from the inventory");
    context_.observer.on_event(std::move(event));
  };
  add_event(v1::Event::CHANGED, "link");
  for (const int alert : record.alerts()) {
    add_event(v1::Event::ALERT_CLEARED, v1::PanelState::Alert_Name(alert));
  }
  panel::forget_all_but_waking(record);
  context_.observer.on_record(record);
}

}  // namespace panelfleet::site
