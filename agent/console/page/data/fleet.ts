// The page's copy of the fleet.
import type * as v1 from 'messages';
import { learnLabels, sentence } from './format';
import { naturalOrder } from './order';

export class Site {
  status: v1.FleetUpdate.Site = {};
  health?: v1.Health;
  /** Those in `health`, as the console words them. */
  lastFaults: string[] = [];
  readonly profiles = new Map<string, v1.Profile>();
  readonly panels = new Map<string, Panel>();
  readonly states = new Map<string, v1.PanelState>();
  readonly conditions = new Map<string, v1.Condition>();
  readonly schedules = new Map<string, v1.Schedule>();
  readonly policies = new Map<string, v1.Policy>();

  constructor(
    readonly name: string,
    readonly fleet: Fleet,
  ) {}

  /** What is known of the site is not stale: the page hears the console, and that hears the agent. */
  get current(): boolean {
    return this.fleet.connected && this.status.current === true;
  }

  get faults(): string[] {
    return this.current && this.health ? this.lastFaults : [];
  }
}

export class Panel {
  readonly key: string;

  constructor(
    readonly site: Site,
    readonly id: string,
    public info: v1.Panel,
  ) {
    this.key = `${site.name}/${id}`;
  }

  get name(): string {
    return this.info.name || this.id;
  }

  /** The last state heard, however old. */
  get lastState(): v1.PanelState | undefined {
    return this.site.states.get(this.id);
  }

  /** The state, unless it is stale. */
  get state(): v1.PanelState | undefined {
    return this.site.current ? this.lastState : undefined;
  }

  /** The state, if the panel answers, so that its readings hold now. */
  get readings(): v1.PanelState | undefined {
    return this.state?.link === 'ONLINE' ? this.state : undefined;
  }

  get condition(): v1.Condition {
    if (!this.site.current) return { kind: 'STALE' };
    return this.site.conditions.get(this.id) ?? { kind: 'UNKNOWN' };
  }

  /** What is wrong beyond what `condition` says. */
  get alerts(): string[] {
    const { alerts = [], wake_failed } = this.state ?? {};
    if (alerts.length === 0 && !wake_failed) return alerts;
    const others = alerts.map(String).filter((alert) => alert !== 'UNREACHABLE');
    // Agents of release 0.1.0 have the flag and not the alert.
    return [...new Set<string>(wake_failed ? [...others, 'CANNOT_WAKE'] : others)];
  }

  get hasProblem(): boolean {
    return this.condition.kind === 'UNREACHABLE' || this.alerts.length > 0;
  }

  /** It is on, and shows nothing for lack of light. */
  get isBlack(): boolean {
    return this.condition.kind === 'ON' && this.readings?.light_level === 0;
  }

  /** That of its schedule, or else of its agent. */
  get timeZone(): string | undefined {
    const { schedules, health } = this.site;
    return schedules.get(this.lastState?.schedule ?? '')?.timezone ?? health?.timezone;
  }

  get profile(): v1.Profile | undefined {
    return this.site.profiles.get(this.info.profile ?? '');
  }

  setting(name: string): v1.Profile.Setting | undefined {
    return this.profile?.settings?.find((setting) => setting.name === name);
  }
}

export class Fleet {
  /** The first full picture has arrived. */
  loaded = false;
  /** The page hears the console. */
  connected = false;
  /** The tab gave up its connection while it was hidden, and has not yet failed to get it back. */
  paused = false;
  /** Why the console does not hear the broker. */
  brokerFault = '';

  private readonly byName = new Map<string, Site>();
  private readonly changes = new EventTarget();
  private sorted?: Panel[];

  get live(): boolean {
    return this.connected && !this.brokerFault;
  }

  get sites(): Site[] {
    return [...this.byName.values()].sort((a, b) => naturalOrder(a.name, b.name));
  }

  /** By name. */
  get panels(): Panel[] {
    this.sorted ??= this.sites
      .flatMap((site) => [...site.panels.values()])
      .sort((a, b) => naturalOrder(a.name, b.name));
    return this.sorted;
  }

  get tags(): string[] {
    return [...new Set(this.panels.flatMap((panel) => panel.info.tags ?? []))].sort(naturalOrder);
  }

  site(name: string): Site | undefined {
    return this.byName.get(name);
  }

  /** Calls `listener` now and after each change, until `signal` aborts. */
  watch(signal: AbortSignal, listener: () => void): void {
    this.changes.addEventListener('change', listener, { signal });
    listener();
  }

  /** Takes the first updates of a new connection, which hold everything. */
  replace(updates: v1.FleetUpdate[]): void {
    for (const site of this.byName.values()) {
      site.health = undefined;
      const { profiles, states, conditions, schedules, policies } = site;
      for (const things of [profiles, states, conditions, schedules, policies]) things.clear();
    }
    // Sites and panels that are still there keep their identity, since views hold on to them.
    const sites = new Set(updates.flatMap((update) => update.sites ?? []).map(({ site }) => site));
    const panels = new Set(updates.flatMap((u) => u.panels ?? []).map((p) => `${p.site}/${p.id}`));
    for (const { key, site, id } of this.panels) {
      if (!panels.has(key)) this.remove({ site: site.name, kind: 'panel', name: id });
    }
    for (const { name } of this.sites) {
      if (!sites.has(name)) this.remove({ site: name, kind: 'site' });
    }
    this.loaded = this.connected = true;
    this.apply(updates);
  }

  apply(updates: v1.FleetUpdate[]): void {
    for (const update of updates) this.merge(update);
    this.notify();
  }

  /** Calls the watchers. */
  notify(): void {
    this.changes.dispatchEvent(new Event('change'));
  }

  disconnect(paused: boolean): void {
    this.paused = paused;
    this.connected = false;
    this.notify();
  }

  private merge(update: v1.FleetUpdate): void {
    this.brokerFault = update.broker_fault ?? '';
    for (const removal of update.removed ?? []) this.remove(removal);
    for (const status of update.sites ?? []) this.ensure(status.site).status = status;
    for (const health of update.health ?? [])
      Object.assign(this.ensure(health.site), { health, lastFaults: [] });
    for (const { site, text = '' } of update.faults ?? [])
      this.ensure(site).lastFaults.push(sentence(text));
    for (const item of update.profiles ?? []) {
      this.ensure(item.site).profiles.set(item.name ?? '', item);
      learnLabels(item);
    }
    for (const [i, state] of (update.states ?? []).entries()) {
      const { site, panel = '' } = state;
      this.ensure(site).states.set(panel, state);
      this.ensure(site).conditions.set(panel, update.conditions?.[i] ?? {});
    }
    for (const { site, ...item } of update.schedules ?? []) {
      this.ensure(site).schedules.set(item.name ?? '', item);
    }
    for (const { site, ...item } of update.policies ?? []) {
      this.ensure(site).policies.set(item.name ?? '', item);
    }
    for (const info of update.panels ?? []) {
      const [site, id] = [this.ensure(info.site), info.id ?? ''];
      const known = site.panels.get(id);
      if (known) known.info = info;
      else site.panels.set(id, new Panel(site, id, info));
      this.sorted = undefined;
    }
  }

  private remove({ site: siteName = '', kind, name = '' }: v1.FleetUpdate.Removal): void {
    const site = this.byName.get(siteName);
    if (!site) return;
    if (kind === 'site') this.byName.delete(siteName);
    if (kind === 'health') site.health = undefined;
    if (kind === 'profile') site.profiles.delete(name);
    if (kind === 'panel') site.panels.delete(name);
    if (kind === 'state') for (const map of [site.states, site.conditions]) map.delete(name);
    if (kind === 'schedule') site.schedules.delete(name);
    if (kind === 'policy') site.policies.delete(name);
    this.sorted = undefined;
  }

  private ensure(name = ''): Site {
    const site = this.byName.get(name) ?? new Site(name, this);
    this.byName.set(name, site);
    return site;
  }
}
