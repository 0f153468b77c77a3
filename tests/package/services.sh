# shellcheck shell=bash
# What the services can do in $root with no systemd, however they were installed. It needs roots.sh.
# shellcheck disable=SC2154  # That sets $root and $scratch.

as_user() { inside setpriv --reuid="$1" --regid="$1" --init-groups "${@:2}"; }

# check_services PREFIX
check_services() {
  local units=$root$1/lib/systemd/system
  check_agent_and_console
  check_users_file
  check_up
  check_rights
  check_inventory
}

check_agent_and_console() {
  local service unit user command state
  step "Each service's command runs as its user, on the config as installed"
  # A network of its own keeps each away from any broker that this machine runs.
  for service in agent console; do
    unit=$units/panelfleet-$service.service
    user=$(sed -n 's/^User=//p' "$unit")
    read -ra command < <(sed -n 's/^ExecStart=//p' "$unit")
    state=/var/lib/$(sed -n 's/^StateDirectory=//p' "$unit")
    inside install -d -o "$user" -g "$user" -m 750 "$state"
    inside unshare --net setpriv --reuid="$user" --regid="$user" --init-groups \
      env STATE_DIRECTORY="$state" timeout --preserve-status 5 "${command[@]}" \
      2>"$scratch/service.log" || die "$(cat "$scratch/service.log")"
    if grep error: "$scratch/service.log"; then die "the $service logged an error"; fi
  done
}

check_users_file() {
  step "The console's user can replace its users file"
  local config=/etc/panelfleet/console/panelfleet.yaml
  inside panelfleet console user add ada --role admin --config $config <<<'correct horse'
  as_user panelfleet-console panelfleet console user add vic --role viewer --config $config \
    <<<'correct horse'
}

check_up() {
  local line
  step "The service panelfleet-up starts an empty site, and offers its set-up link"
  apt_inside install --mark-auto iproute2
  # These are the folders that systemd would make, and the shell expands the flags as it would.
  inside install -d -o panelfleet-up -g panelfleet-up -m 750 /var/lib/panelfleet-up /run/panelfleet
  line=$(sed -n '/^ExecStart=/{N;s/^ExecStart=//;p}' "$units/panelfleet-up.service")
  inside unshare --net sh -ec "ip link set lo up; . /etc/panelfleet/up/flags
    XDG_STATE_HOME=/run exec setpriv --reuid=panelfleet-up --regid=panelfleet-up --init-groups \
      timeout --preserve-status 5 $line" >"$scratch/up.log" || die "$(cat "$scratch/up.log")"
  grep -q '#/setup?token=' "$scratch/up.log" || die "up printed no set-up link"
  inside panelfleet console user add ada --role admin <<<'correct horse'
  [[ $(inside stat -c %U /var/lib/panelfleet-up/users) == panelfleet-up ]] ||
    die "console user did not find the service's users"
}

check_rights() {
  local user file owner
  step "Even with no sandbox, no service can replace a config, or reach another's secrets"
  local -A secrets=(
    [panelfleet]=/etc/panelfleet/password
    [panelfleet-console]=/etc/panelfleet/console/password
    [panelfleet-up]=/etc/panelfleet/up/password)
  local -A data=(
    [panelfleet]=/var/lib/panelfleet/panelfleet.db
    [panelfleet-console]=/etc/panelfleet/console/panelfleet.users
    [panelfleet-up]=/var/lib/panelfleet-up/users)
  for user in "${!secrets[@]}"; do inside install -g "$user" -m 640 /dev/null "${secrets[$user]}"; done
  for user in "${!secrets[@]}"; do
    for file in /etc/panelfleet/{{,console/,up/}panelfleet.yaml,console,up,up/flags} "${secrets[@]}"; do
      inside test -e "$file"
      if as_user "$user" mv "$file" "$file.old" 2>/dev/null; then die "$user can replace $file"; fi
    done
    for owner in "${!secrets[@]}"; do
      for file in "${secrets[$owner]}" "${data[$owner]}"; do
        if as_user "$user" test -r "$file"; then
          [[ $user == "$owner" ]] || die "$user can read $file"
        else
          [[ $user != "$owner" ]] || die "$user cannot read $file"
        fi
      done
    done
  done
  inside rm "${secrets[@]}"
}

check_inventory() {
  step "The agent's user can replace its inventory"
  # shellcheck disable=SC2016  # The inner shell expands these.
  as_user panelfleet sh -ec 'file=$(realpath /etc/panelfleet/panels.csv)
    echo "# mine" | cat "$file" - >"$file.new"; mv "$file.new" "$file"'
}
