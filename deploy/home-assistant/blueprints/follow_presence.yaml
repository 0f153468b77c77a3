blueprint:
  name: "Panelfleet: follow presence"
  description: >-
    Switches screens on when somebody comes. When the room has been empty for a while, it hands them
    back to their schedule or switches them off. It leaves a screen in maintenance alone.
  domain: automation
  homeassistant:
    min_version: 2024.11.0
  input:
    presence:
      name: Presence sensor
      selector:
        entity:
          filter:
            domain: [binary_sensor, input_boolean]
    switches:
      name: Power switches
      selector:
        entity:
          multiple: true
          filter:
            integration: mqtt
            domain: switch
    resume_buttons:
      name: Resume schedule buttons
      description: >-
        A screen whose button is named here goes back to its schedule, which also ends a silence of
        its alerts. The others are switched off.
      default: []
      selector:
        entity:
          multiple: true
          filter:
            integration: mqtt
            domain: button
    empty_for:
      name: Empty for
      default:
        minutes: 10
      selector:
        duration:

mode: queued

triggers:
  - trigger: state
    id: came
    entity_id: !input presence
    to: "on"
  - trigger: state
    id: left
    entity_id: !input presence
    to: "off"
    for: !input empty_for

variables:
  switches: !input switches
  resume_buttons: !input resume_buttons
  in_service: "{{ switches | reject('is_state_attr', 'maintenance', true) | list }}"
  # The other entities of those screens.
  siblings: "{{ in_service | map('device_id') | map('device_entities') | sum(start=[]) }}"
  to_resume: "{{ resume_buttons | select('in', siblings) | list }}"
  resumed: "{{ to_resume | map('device_id') | map('device_entities') | sum(start=[]) }}"

actions:
  - if:
      - condition: trigger
        id: came
    then:
      - action: switch.turn_on
        target:
          entity_id: "{{ in_service }}"
    else:
      - action: button.press
        target:
          entity_id: "{{ to_resume }}"
      - action: switch.turn_off
        target:
          entity_id: "{{ in_service | reject('in', resumed) | list }}"
