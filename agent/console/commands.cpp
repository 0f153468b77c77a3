#include "console/commands.hpp"

#include <tuple>
#include <vector>

#include "console/responses.hpp"
#include "core/text.hpp"

namespace panelfleet::console {

Commands::Commands(Clock& clock, const Fleet& fleet, Send send)
    : clock_(clock), fleet_(fleet), send_(std::move(send)), timer_(clock) {}

void Commands::run(v1::SiteCommands commands, const std::string& user,
                   const std::shared_ptr<http::Responder>& reply) {
  if (commands.commands().empty()) {
    reply->send(http::refusal(http::Status::bad_request, "`commands` names no site."));
    return;
  }
  reply->begin(stream_response("application/x-ndjson"));
  const std::string id = "console-" + random_hex(16);
  Run& run = runs_[id] = {.reply = reply, .heard = clock_.now()};
  for (const auto& [site, command] : commands.commands()) run.open.try_emplace(site);

  for (auto& [site, command] : *commands.mutable_commands()) {
    const Sent sent = [this, id, site](const Expected<>& taken) {
      if (!taken) give_up(id, site, v1::Result::UNREACHABLE, taken.error());
    };
    command.set_id(id);
    command.set_user(user);
    const Expected<> reachable = fleet_.check_reachable(site);
    reachable ? send_(site, command, sent) : sent(fail("not sent: {}", reachable.error()));
  }
  if (!timer_.pending()) timer_.after(1s, [this] { watch(); });
}

void Commands::on_result(const v1::Result& result) {
  const auto found = runs_.find(result.id());
  if (found == runs_.end()) return;
  Run& run = found->second;
  const auto site = run.open.find(result.site());
  if (site == run.open.end() || !site->second.insert(result.panel()).second) return;

  run.reply->write(to_json(result) + '\n');
  run.heard = clock_.now();
  if (site->second.size() >= result.total()) run.open.erase(site);
  if (run.open.empty()) {
    run.reply->end();
    runs_.erase(found);
  }
}

void Commands::give_up(const std::string& id, const std::string& site, v1::Result::Outcome outcome,
                       const std::string& detail) {
  v1::Result result;
  result.set_site(site);
  result.set_id(id);
  result.set_outcome(outcome);
  result.set_detail(detail);
  result.set_total(1);
  on_result(result);
}

void Commands::watch() {
  std::erase_if(runs_, [](const auto& entry) { return !entry.second.reply->open(); });

  std::vector<std::tuple<std::string, std::string, std::string>> lost;
  for (const auto& [id, run] : runs_) {
    run.reply->write("\n");  // Proxies close a stream that is silent while a panel boots.
    for (const auto& [site, answered] : run.open) {
      if (const auto reachable = fleet_.check_reachable(site); !reachable) {
        lost.emplace_back(id, site, reachable.error());
      } else if (clock_.now() >= run.heard + patience) {
        lost.emplace_back(id, site, "the agent sent no result");
      }
    }
  }
  for (const auto& [id, site, cause] : lost) {
    give_up(id, site, v1::Result::INTERRUPTED, fmt::format("the outcome is unknown: {}", cause));
  }
  if (!runs_.empty()) timer_.after(1s, [this] { watch(); });
}

}  // namespace panelfleet::console
