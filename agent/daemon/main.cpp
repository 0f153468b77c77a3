// What `panelfleet agent` turns into. It is a program of its own because the libraries for mail and
// calendar files, which an agent never uses, take a sixth of its memory just by being loaded.

#include <fmt/core.h>

#include <csignal>
#include <span>

#include "core/log.hpp"
#include "loop/systemd.hpp"
#include "site/agent.hpp"

namespace panelfleet {
namespace {

Expected<> run_agent(std::span<char*> arguments) {
  const bool trace = arguments.size() == 2 && arguments[1] == std::string_view("--trace");
  if (arguments.size() != 1 && !trace) return fail("start it as: panelfleet agent --config FILE");
  log::start(trace ? log::Level::trace : log::Level::info);
  auto config = config::load_config(arguments[0], config::ConfigUse::agent);
  if (!config) return std::unexpected(config.error());

  Loop loop;
  Expected<std::unique_ptr<site::Agent>> agent;
  // Caught from the start, and handled once the loop runs.
  loop.on_signals({SIGHUP}, [&] { (*agent)->reload(); });
  loop.on_signals({SIGINT, SIGTERM}, [&] { (*agent)->stop([&] { loop.stop(); }); });
  agent = site::Agent::create(loop, std::move(*config));
  if (!agent) return std::unexpected(agent.error());

  const Task<> watchdog = notify_systemd(loop);
  loop.run();
  return {};
}

}  // namespace
}  // namespace panelfleet

// As for every subcommand, the exit status is 2 for bad input and 1 for a failure.
int main(int argc, char** argv) {
  try {
    const auto ran = panelfleet::run_agent(std::span(argv, argc).subspan(1));
    if (!ran) fmt::print(stderr, "{}\n", ran.error());
    return ran ? 0 : 2;
  } catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    std::fputc('\n', stderr);
    return 1;
  }
}
