#include <fmt/format.h>

#include "cli/output.hpp"
#include "cli/subcommands.hpp"
#include "cli/troubleshooting.hpp"
#include "config/config.hpp"
#include "notify/service.hpp"

namespace panelfleet::cli {
namespace {

struct NotifyFlags {
  std::string config;
  bool json = false;
};

std::string notify_outcome(const v1::Delivery& delivery) {
  if (!delivery.sent()) return "FAILED: " + delivery.fault();
  return delivery.fault().empty() ? "sent" : "sent, but " + delivery.fault();
}

Exit run_notify_test(const NotifyFlags& flags) {
  const auto loaded = config::load_config(flags.config, config::ConfigUse::client);
  if (!loaded) return report_error(Exit::bad_input, loaded.error());
  const NotifyOptions& options = loaded->notify;
  if (!options.unreadable_secrets.empty()) {
    return report_error(Exit::bad_input, options.unreadable_secrets);
  }
  if (options.routes.empty()) {
    return report_error(Exit::bad_input,
                        fmt::format("{} has no routes; add lines like these to it:\n"
                                    "notify:\n  routes:\n    - name: ops\n"
                                    "      webhook: https://example.org/hook",
                                    flags.config));
  }

  Exit status = Exit::done;
  const v1::TestDeliveries outcomes = notify::test_routes(options);
  for (const v1::Delivery& delivery : outcomes.deliveries()) {
    if (!delivery.fault().empty()) status = Exit::failed;
    flags.json ? print_json(delivery)
               : print_line(fmt::format("{} ({}): {}", delivery.route(), delivery.to(),
                                        notify_outcome(delivery)));
  }
  if (status != Exit::done) point_to_troubleshooting({Symptom::no_mail});
  return status;
}

}  // namespace

void add_notify(CLI::App& app) {
  const auto flags = std::make_shared<NotifyFlags>();
  CLI::App& parent = *app.add_subcommand("notify", "Try the console's mail and webhooks");
  parent.require_subcommand(1);
  CLI::App& test = *parent.add_subcommand("test", "Send one message down each route");
  test.add_option("--config", flags->config, "The console's config file")
      ->type_name("FILE")
      ->required();
  test.add_flag("--json", flags->json, "Print each outcome as a line of JSON");
  for (CLI::App* command : {&parent, &test}) {
    command->footer(R"(Examples:
  panelfleet notify test --config /etc/panelfleet/console/panelfleet.yaml)");
  }
  on_run(test, [flags] { return run_notify_test(*flags); });
}

}  // namespace panelfleet::cli
