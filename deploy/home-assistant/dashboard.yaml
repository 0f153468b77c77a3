# Every Panelfleet screen, made of Home Assistant's own cards. It finds the screens by itself, and
# tells their entities apart by their attributes. Put your own tag in place of `lobby`.
views:
  - title: Screens
    path: screens
    icon: mdi:monitor
    type: sections
    max_columns: 3
    sections:
      - type: grid
        column_span: 2
        cards:
          - type: heading
            heading: Needs attention
          - type: markdown
            grid_options:
              columns: full
            content: |-
              {%- macro item(entity, text) -%}
                {%- set device = device_id(entity.entity_id) -%}
                {%- set name = device_attr(device, 'name_by_user') or device_attr(device, 'name') -%}
                <li><a href="/config/devices/device/{{ device }}">{{ name | e }}</a>: {{ text | e }}</li>
              {%- endmacro -%}
              {%- set items -%}
                {%- for entity in states.binary_sensor | selectattr('attributes.device_class', 'defined') -%}
                  {%- set attributes = entity.attributes -%}
                  {%- if attributes.get('advice') -%}
                    {{ item(entity, attributes.advice.values() | join(' ')) }}
                  {%- elif attributes.device_class == 'connectivity' and entity.state == 'off'
                      and device_attr(entity.entity_id, 'model') == 'Panelfleet agent' -%}
                    {{ item(entity, 'The site is offline, so nothing is known of its screens.') }}
                  {%- elif 'inventory_fault' in attributes and entity.state == 'on' -%}
                    {{ item(entity, "The agent has a fault. 'panelfleet status' names it.") }}
                  {%- endif -%}
                {%- endfor -%}
                {%- for entity in states.sensor | selectattr('attributes.outcome', 'defined')
                    if entity.attributes.get('detail') -%}
                  {{ item(entity, 'A command failed: ' ~ entity.attributes.detail) }}
                {%- endfor -%}
              {%- endset -%}
              {{ '<ul>' ~ items.split() | join(' ') ~ '</ul>' if items else 'Nothing.' }}
      - type: grid
        cards:
          - type: heading
            heading: Tagged lobby
          - type: button
            name: "On"
            icon: mdi:monitor
            grid_options: { columns: 4, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: mqtt.publish
              data: { topic: panelfleet/all/tag/lobby/set/power, payload: "on", qos: 1 }
          - type: button
            name: "Off"
            icon: mdi:monitor-off
            grid_options: { columns: 4, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: mqtt.publish
              data: { topic: panelfleet/all/tag/lobby/set/power, payload: "off", qos: 1 }
          - type: button
            name: Resume
            icon: mdi:calendar-refresh
            grid_options: { columns: 4, rows: 2 }
            tap_action:
              action: perform-action
              perform_action: mqtt.publish
              data: { topic: panelfleet/all/tag/lobby/set/release, payload: "true", qos: 1 }
      - type: grid
        column_span: 3
        cards:
          - type: heading
            heading: All screens
          - type: markdown
            grid_options:
              columns: full
            content: |-
              {%- macro cell(text) -%}<td>{{ text.split() | join(' ') | e }}</td>{%- endmacro -%}
              {%- set powers = states.switch | selectattr('attributes.assumed', 'defined')
                  | sort(attribute='name') -%}
              {%- set on = powers | selectattr('state', 'eq', 'on') | list | count -%}
              {%- set off = powers | selectattr('state', 'eq', 'off') | list | count -%}
              <p>{{ on }} on, {{ off }} off, {{ powers | count - on - off }} unknown</p><table width="100%"><tr>
              {%- for title in ['Screen', 'Area', 'Power', 'Schedule', 'Next switch'] -%}
                <th align="left">{{ title }}</th>
              {%- endfor -%}</tr>
              {%- for power in powers -%}
                {%- set device = device_id(power.entity_id) -%}
                {%- set name = device_attr(device, 'name_by_user') or device_attr(device, 'name') -%}
                {%- set coming = expand(device_entities(device)) | selectattr('attributes.power', 'defined')
                    | selectattr('attributes.power') | list -%}
                {%- set held = coming | selectattr('domain', 'eq', 'binary_sensor') | list -%}
                {%- set next = coming | selectattr('domain', 'eq', 'sensor') | first | default(none) -%}
                <tr><td><a href="/config/devices/device/{{ device }}">{{ name.split() | join(' ') | e }}</a></td>
                {{- cell(area_name(device) or '') -}}
                {{- cell(power.state | capitalize ~ (' (assumed)' if power.attributes.assumed else '')) -}}
                {{- cell('In maintenance' if power.attributes.maintenance
                    else (power.attributes.schedule or '') ~ (' (on hold)' if held else '')) -}}
                {{- cell(next.attributes.power | capitalize ~ ', '
                    ~ as_timestamp(next.state, 0) | timestamp_custom('%a %H:%M')
                    if next and has_value(next.entity_id) else '') -}}
                </tr>
              {%- endfor -%}</table>
