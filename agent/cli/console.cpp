#include "console/console.hpp"

#include <termios.h>
#include <unistd.h>

#include <csignal>
#include <iostream>

#include "cli/subcommands.hpp"
#include "config/config.hpp"
#include "config/console_state.hpp"
#include "config/running_up.hpp"
#include "console/users_file.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "loop/systemd.hpp"
#include "up/files.hpp"

namespace panelfleet::cli {
namespace {

struct ConsoleFlags {
  std::string config;
  std::string data;
  std::string listen;
  std::string name;
  std::string role;
};

Expected<config::Config> console_config(const ConsoleFlags& flags) {
  if (flags.config.empty()) return fail("--config is required; it names the broker and the users");
  return config::load_config(flags.config, config::ConfigUse::client);
}

// For a config that names none.
std::filesystem::path console_default_users_file(const ConsoleFlags& flags) {
  return std::filesystem::absolute(flags.config).replace_extension("users");
}

Exit console_serve(const ConsoleFlags& flags) {
  auto config = console_config(flags);
  if (!config) return report_error(Exit::bad_input, config.error());
  Endpoint& listen = config->console.listen;
  if (!flags.listen.empty()) {
    const auto endpoint = parse_endpoint(flags.listen, listen.port);
    if (!endpoint) return report_error(Exit::bad_input, "--listen: " + endpoint.error());
    listen = *endpoint;
  }
  if (config->notify.state_file.empty()) {
    config->notify.state_file = config::console_state_file(flags.config, flags.listen);
  }

  const bool is_an_agents = !config->inventory.empty();
  if (is_an_agents) config->mqtt.client_id = config::guest_client_id(config->mqtt);

  Loop loop;
  const auto console =
      console::Console::create(loop, config->mqtt, config->console, config->notify,
                               console_default_users_file(flags), config->profiles);
  if (!console) return report_error(Exit::bad_input, console.error());
  loop.on_signals({SIGINT, SIGTERM}, [&] { loop.stop(); });
  log::info("the console is at http://{}", to_string(listen));
  fmt::print("{}", (*console)->setup_instructions());
  std::fflush(stdout);
  const Task<> watchdog = notify_systemd(loop);
  loop.run();
  return Exit::done;
}

std::string console_read_line() {
  std::string line;
  std::getline(std::cin, line);
  if (line.ends_with('\r')) line.pop_back();
  return line;
}

Expected<std::string> console_ask_password() {
  termios shown{};
  if (tcgetattr(STDIN_FILENO, &shown) != 0) return console_read_line();

  termios hidden = shown;
  hidden.c_lflag = (hidden.c_lflag & ~ECHO) | ECHONL;
  tcsetattr(STDIN_FILENO, TCSANOW, &hidden);
  std::cerr << "Password: ";
  std::string password = console_read_line();
  std::cerr << "Once more: ";
  const std::string again = console_read_line();
  tcsetattr(STDIN_FILENO, TCSANOW, &shown);
  if (password != again) return fail("the passwords differ; nothing was changed");
  return password;
}

using ConsoleUsersAction = Expected<> (*)(const ConsoleFlags&, const std::filesystem::path& file,
                                          const console::Users&);

Expected<> console_add_user(const ConsoleFlags& flags, const std::filesystem::path& file,
                            const console::Users& users) {
  const auto name = console::parse_user_name(flags.name);
  if (!name) return std::unexpected(name.error());
  const auto role = console::parse_role(flags.role);
  if (!role) return std::unexpected(role.error());
  const auto password = console_ask_password();
  if (!password) return std::unexpected(password.error());

  auto changed = console::change_users(file, {.kind = console::UserChange::Kind::add_or_replace,
                                              .name = *name,
                                              .role = *role,
                                              .password = *password});
  if (!changed) return changed;
  fmt::print("{} {} as {}.\n", users.contains(*name) ? "Replaced" : "Added", *name,
             to_string(*role));
  return {};
}

Expected<> console_remove_user(const ConsoleFlags& flags, const std::filesystem::path& file,
                               const console::Users& users) {
  if (!users.contains(fold(flags.name))) {
    return fail("{} has no user {}", file.string(), quote(flags.name));
  }
  auto changed =
      console::change_users(file, {.kind = console::UserChange::Kind::remove, .name = flags.name});
  if (changed) fmt::print("Removed {}.\n", fold(flags.name));
  return changed;
}

Expected<> console_list_users(const ConsoleFlags&, const std::filesystem::path&,
                              const console::Users& users) {
  for (const auto& [name, user] : users) fmt::print("{:8}  {}\n", to_string(user.role), name);
  return {};
}

Expected<std::filesystem::path> console_users_file(const ConsoleFlags& flags) {
  if (flags.config.empty()) {
    const auto data =
        flags.data.empty() ? up::find_data_folder() : std::filesystem::path(flags.data);
    std::error_code ignored;  // Writing the file gives the error.
    if (data == config::state_folder()) create_directories(data, ignored);
    log::info("using the users of `panelfleet up` in {}", data.string());
    return up::users_file_in(data);
  }
  const auto config = console_config(flags);
  if (!config) return std::unexpected(config.error());
  if (!config->console.users_file.empty()) return config->console.users_file;
  // It is not created here, since the config may be that of `up`, whose users are elsewhere.
  std::error_code ignored;
  if (auto file = console_default_users_file(flags); exists(file, ignored)) return file;
  return fail(
      "{} names no users file. For `panelfleet up`, leave --config out. Otherwise add these lines "
      "to it:\nconsole:\n  users_file: console-users",
      flags.config);
}

Exit console_with_users(const ConsoleFlags& flags, ConsoleUsersAction action) {
  const auto file = console_users_file(flags);
  if (!file) return report_error(Exit::bad_input, file.error());
  const auto users = console::load_users(*file);
  if (!users) return report_error(Exit::bad_input, users.error());
  const auto done = action(flags, *file, *users);
  return done ? Exit::done : report_error(Exit::bad_input, done.error());
}

void console_user_commands(CLI::App& parent, const std::shared_ptr<ConsoleFlags>& flags) {
  CLI::App& user = *parent.add_subcommand("user", "Manage who may sign in")->require_subcommand(1);
  const auto add_action = [&](const char* name, const char* help, ConsoleUsersAction action) {
    CLI::App* command = user.add_subcommand(name, help);
    CLI::Option* config =
        command
            ->add_option(
                "--config", flags->config,
                "The console's config file; without it, the users are those of `panelfleet up`")
            ->type_name("FILE");
    command->add_option("--data", flags->data, "The data folder of an `up` that is not running")
        ->type_name("FOLDER")
        ->excludes(config);
    on_run(*command, [flags, action] { return console_with_users(*flags, action); });
    return command;
  };

  CLI::App* add = add_action(
      "add", "Add or replace a user; the password is asked for, or read from standard input",
      console_add_user);
  add->add_option("NAME", flags->name, "The name to sign in with")->required();
  add->add_option("--role", flags->role, "viewer, operator or admin")
      ->type_name("ROLE")
      ->required();
  add_action("remove", "Remove a user and end their sessions", console_remove_user)
      ->add_option("NAME", flags->name, "The user")
      ->required();
  add_action("list", "List the users and their roles", console_list_users);
}

}  // namespace

void add_console(CLI::App& app) {
  const auto flags = std::make_shared<ConsoleFlags>();
  CLI::App& command =
      *app.add_subcommand("console", "Serve the web page and /metrics for every site on a broker");
  command.require_subcommand(0, 1);
  command.add_option("--config", flags->config, "The config file")->type_name("FILE");
  command.add_option("--listen", flags->listen, "Where to listen; by default 127.0.0.1:8080")
      ->type_name("HOST:PORT");
  command.footer(R"(Any address but loopback needs a login.

Examples:
  panelfleet console --config console.yaml
  panelfleet console user add ada --role admin --config console.yaml
  panelfleet console --config console.yaml --listen 0.0.0.0:8080)");
  console_user_commands(command, flags);
  on_run(command, [flags, &command] {
    return command.get_subcommands().empty() ? console_serve(*flags) : Exit::done;
  });
}

}  // namespace panelfleet::cli
