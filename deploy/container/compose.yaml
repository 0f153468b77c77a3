# A broker, an agent and the console on one machine. docs/guides/container.md explains it.

x-common: &common
  image: localhost/panelfleet
  restart: unless-stopped
  # Wake-on-LAN is a broadcast, which does not leave a container's own network.
  network_mode: host
  read_only: true
  cap_drop: [ALL]
  security_opt: [no-new-privileges]

services:
  broker:
    <<: *common
    entrypoint: [mosquitto]
    command: [-c, /usr/share/panelfleet/broker-config/one-machine.conf]
    healthcheck:
      test: mosquitto_sub -h 127.0.0.1 -t health -E

  agent:
    <<: *common
    command: [agent, --config, /config/agent.yaml]
    depends_on: [broker]
    volumes: ['./agent.yaml:/config/agent.yaml:ro', 'agent:/data']
    # For a serial port, with the number that `stat -c %g /dev/ttyUSB0` prints:
    # devices: [/dev/ttyUSB0]
    # group_add: ['20']
    healthcheck:
      test: panelfleet status --config /config/agent.yaml >/dev/null

  console:
    <<: *common
    command: [console, --config, /config/console.yaml]
    depends_on: [broker]
    volumes: ['./console.yaml:/config/console.yaml:ro', 'console:/data']
    healthcheck:
      test: curl --fail --silent --show-error --max-time 10 --output /dev/null http://127.0.0.1:8080/

volumes:
  agent:
  console:
