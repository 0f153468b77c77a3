#include "cli/rule_commands.hpp"

#include <memory>

#include "cli/output.hpp"
#include "cli/table.hpp"
#include "core/dry_run.hpp"
#include "core/text.hpp"
#include "schedule/wording.hpp"

namespace panelfleet::cli {

struct RuleCommandFlags {
  ConnectionFlags connection;
  std::string name;
  bool dry_run = false;
  bool json = false;
};

namespace {

// `done` is the words for success, such as "stored hours".
void print_edit_result(const v1::Result& result, const std::string& done) {
  if (result.outcome() == v1::Result::OK) {
    // With an effect, the detail only repeats its remarks.
    const bool plain = result.has_effect() || result.detail().empty();
    print_line(fmt::format("{}: {}{}", result.site(), done, plain ? "" : "; " + result.detail()));
    return;
  }
  print_stderr(fmt::format("{}: {}; {}", result.site(), v1::Result::Outcome_Name(result.outcome()),
                           result.detail()));
  if (result.can_force()) print_stderr("--force overrides this");
}

Exit run_edit(BlockingConnection& connection, const client::Edit& edit,
              const std::vector<std::string>& sites, const RuleCommandFlags& flags,
              const std::string& done) {
  for (const std::string& warning : client::target_warnings(edit, connection.fleet(), sites)) {
    print_stderr("warning: " + warning);
  }
  client::ByName<v1::Result> heard;
  const auto on_result = [&](const v1::Result& result) {
    heard[result.site()] = result;
    flags.json ? print_json(result) : print_edit_result(result, done);
  };
  client::ByName<v1::Command> commands;
  for (const std::string& site : sites) commands[site] = to_command(edit);
  const Exit status = flags.dry_run ? connection.dry_run(sites, edit, on_result)
                                    : connection.run(std::move(commands), on_result);
  if (flags.json) return status;

  std::vector<v1::Result> results;
  for (const std::string& site : sites) results.emplace_back(heard[site]).set_site(site);
  for (const std::string& line : client::effect_lines(edit, results)) {
    print_line(line);
  }
  if (flags.dry_run) print_stderr("This was a dry run; nothing has changed.");
  return status;
}

template <class Rule>
class RuleCommands {
 public:
  explicit RuleCommands(RuleKind<Rule> kind) : kind_(std::move(kind)) {}

  RuleCommandFlags flags;

  Exit put() const {
    const Expected<client::Edit> edit = kind_.read();
    if (!edit) return report_error(Exit::bad_input, edit.error());
    const auto connection = BlockingConnection::open(flags.connection, {.panels = true});
    if (!connection) return connection.error();
    std::vector<std::string> sites;
    for (const auto& [name, site] : (*connection)->sites()) sites.push_back(name);
    return run_edit(**connection, *edit, sites, flags,
                    (flags.dry_run ? "would store " : "stored ") + client::name_of(*edit));
  }

  Exit remove() const {
    return with_stored({}, [&](BlockingConnection& connection, const auto& sites) {
      return run_edit(connection, kind_.deletion(name()), sites, flags,
                      (flags.dry_run ? "would delete " : "deleted ") + name());
    });
  }

  Exit show() const {
    const client::MirroredTopics topics{.panels = !flags.json, .states = !flags.json};
    return with_stored(topics, [&](BlockingConnection& connection, const auto& sites) {
      for (const std::string& site_name : sites) {
        const client::SiteMirror& site = connection.sites().at(site_name);
        const Rule& rule = (site.*kind_.stored).at(name());
        connection.warn_if_offline(site_name);
        if (flags.json) {
          print_json(rule);
          continue;
        }
        print_stdout(
            fmt::format("{}{} at {}\n", site_name == sites.front() ? "" : "\n", name(), site_name));
        print_field("title", rule.title());
        print_field("target", schedule::target_text(rule.target()));
        kind_.print(rule, site);
      }
      return Exit::done;
    });
  }

  Exit list() const {
    const auto connection = open({});
    if (!connection) return connection.error();
    const auto joined = [](std::vector<std::string> row, const std::vector<std::string>& rest) {
      row.insert(row.end(), rest.begin(), rest.end());
      return row;
    };
    Table table(joined({"SITE", "NAME", "TITLE", "TARGET"}, kind_.headings));
    bool any = false;
    for (const auto& [site_name, site] : (*connection)->sites()) {
      (*connection)->warn_if_offline(site_name);
      for (const auto& [rule_name, rule] : site.*kind_.stored) {
        any = true;
        if (flags.json) print_json(rule);
        table.add(joined({site_name, rule_name, rule.title(), schedule::target_text(rule.target())},
                         kind_.cells(rule)));
      }
    }
    if (flags.json) return Exit::done;
    any ? table.print()
        : print_stdout(fmt::format(
              "There is no {0}. `panelfleet {0} put --help` shows how to add one.\n", kind_.noun));
    return Exit::done;
  }

 private:
  std::string name() const { return fold(flags.name); }

  auto open(client::MirroredTopics topics) const {
    topics.*kind_.topic = true;
    return BlockingConnection::open(flags.connection, topics);
  }

  // Runs `action` with the sites that store the named rule, if any does.
  Exit with_stored(client::MirroredTopics topics,
                   const std::function<Exit(BlockingConnection&, const std::vector<std::string>&)>&
                       action) const {
    const auto connection = open(topics);
    if (!connection) return connection.error();
    std::vector<std::string> sites;
    for (const auto& [site_name, site] : (*connection)->sites()) {
      if ((site.*kind_.stored).contains(name())) sites.push_back(site_name);
    }
    if (!sites.empty()) return action(**connection, sites);
    return report_error(Exit::bad_input,
                        fmt::format("there is no {0} {1}; `panelfleet {0} list` names them",
                                    kind_.noun, quote(name())));
  }

  RuleKind<Rule> kind_;
};

}  // namespace

template <class Rule>
void add_rule_commands(CLI::App& group, const RuleKind<Rule>& kind) {
  using Commands = RuleCommands<Rule>;
  const std::string& noun = kind.noun;
  const auto commands = std::make_shared<Commands>(kind);
  RuleCommandFlags& flags = commands->flags;
  const auto add = [&](const char* name, const std::string& help, std::function<Exit()> action) {
    CLI::App* command = group.add_subcommand(name, help);
    command->add_flag("--json", flags.json, "Print one message a line");
    on_run(*command, std::move(action));
    return command;
  };
  CLI::App* put = add("put", "Store a " + noun + ", in place of any with its name",
                      std::bind_front(&Commands::put, commands));
  CLI::App* list =
      add("list", "List each stored " + noun, std::bind_front(&Commands::list, commands));
  CLI::App* show =
      add("show", "Show a " + noun + " and its panels", std::bind_front(&Commands::show, commands));
  CLI::App* remove = add("delete", "Remove a " + noun + "; another may take over",
                         std::bind_front(&Commands::remove, commands));
  for (CLI::App* command : {show, remove}) {
    command->add_option("NAME", flags.name, "The " + noun + "'s name")->required();
  }
  for (CLI::App* command : {put, remove}) {
    command->add_flag("--dry-run", flags.dry_run, "Only say what would change now");
  }
  kind.add_flags(*put);
  for (CLI::App* command : {put, list, show, remove}) {
    add_connection_flags(*command, flags.connection);
  }
}

template void add_rule_commands(CLI::App&, const RuleKind<v1::Schedule>&);
template void add_rule_commands(CLI::App&, const RuleKind<v1::Policy>&);

}  // namespace panelfleet::cli
