// The JSON of the messages in proto/, as far as the page uses it. Times are RFC 3339.

export type Value = string | number | boolean | null | Value[] | { [key: string]: Value };
export type Values = Record<string, Value>;
export type Power = 'ON' | 'OFF' | 'STANDBY';

export interface Session {
  login_required?: boolean;
  user?: string;
  role?: 'VIEWER' | 'OPERATOR';
  version?: string;
}

export interface PanelInfo {
  site: string;
  id: string;
  name?: string;
  profile?: string;
  address?: string;
  monitor_id?: number;
  tags?: string[];
  mac?: string;
  labels?: Record<string, string>;
}

export interface Switch {
  at: string;
  power: Power;
}

export interface PanelState {
  site: string;
  panel: string;
  link?: 'ONLINE' | 'ASLEEP' | 'OFFLINE';
  power?: Power;
  power_assumed?: boolean;
  source?: string;
  operating_hours?: number;
  temperatures_c?: number[];
  model?: string;
  serial_number?: string;
  firmware?: string;
  /** A number is an alert that is newer than this console. */
  alerts?: (string | number)[];
  settings?: Values;
  seen_at?: string;
  mac?: string;
  wake_failed?: boolean;
  schedule?: string;
  hold?: { power: Power; until?: string };
  next_switch?: Switch;
  mirror?: string;
}

export interface Setting {
  name: string;
  type: 'NUMBER' | 'SWITCH' | 'CHOICE' | 'ACTION' | 'TEXT' | 'RECORD';
  readable?: boolean;
  writable?: boolean;
  min?: number;
  max?: number;
  options?: string[];
  description?: string;
  unit?: string;
  needs_force?: boolean;
  group?: string;
  fields?: string[];
  on_demand?: boolean;
}

export interface Profile {
  site: string;
  name: string;
  vendor?: string;
  settings?: Setting[];
}

export interface Health {
  site: string;
  version?: string;
  host?: string;
  started_at?: string;
  exchanges?: string;
  timeouts?: string;
  commands?: string;
  storage_fault?: string;
  inventory_fault?: string;
  rival?: string;
  waiting_for_clock?: boolean;
  timezone?: string;
}

export interface Target {
  panels?: string[];
  tags?: string[];
  all?: boolean;
}

export interface TimeWindow {
  days?: string[];
  on_at?: string;
  off_at?: string;
  set?: Values;
}

export interface Exception {
  first?: string;
  last?: string;
  windows?: TimeWindow[];
}

export interface Schedule {
  site?: string;
  name: string;
  target?: Target;
  timezone?: string;
  windows?: TimeWindow[];
  exceptions?: Exception[];
  priority?: number;
  stagger?: string;
  enforce?: boolean;
  mirror?: boolean;
}

export interface Command {
  target?: Target;
  set?: Values;
  get?: string[];
  force?: boolean;
  put_schedule?: Schedule;
  delete_schedule?: string;
}

export interface Result {
  site: string;
  panel?: string;
  outcome: string;
  verified?: boolean;
  values?: Values;
  detail?: string;
  can_force?: boolean;
}

export interface HistoryEvent {
  seq: string;
  at: string;
  kind: 'CHANGED' | 'COMMAND' | 'ALERT_RAISED' | 'ALERT_CLEARED';
  name: string;
  value?: Value;
  previous?: Value;
  cause?: string;
  outcome?: string;
  detail?: string;
  user?: string;
}

export interface Sample {
  at: string;
  temperatures_c?: number[];
  operating_hours?: number;
}

export interface EventsQuery {
  panel: string;
  from?: string;
  to?: string;
  after_seq?: string;
  before_seq?: string;
  limit?: number;
  newest_first?: boolean;
  names?: string[];
}

export type Query = { events: EventsQuery } | { samples: { panel: string; from: string } };

export interface Answer {
  events?: HistoryEvent[];
  samples?: Sample[];
  more?: boolean;
  unobserved?: { from: string; to: string }[];
}

export interface Removal {
  site: string;
  kind: 'site' | 'health' | 'profile' | 'panel' | 'state' | 'schedule';
  name?: string;
}

export interface FleetUpdate {
  broker_fault?: string;
  complete?: boolean;
  sites?: { site: string; online?: boolean }[];
  health?: Health[];
  profiles?: Profile[];
  panels?: PanelInfo[];
  states?: PanelState[];
  schedules?: (Schedule & { site: string })[];
  removed?: Removal[];
}
