// A rule is a schedule or a policy. This is how the two differ, for the parts that they share.
import type { Policy, Query, Schedule } from 'messages';
import type { Site } from '../data/fleet';
import type { IconName } from '../ui/icons';

export type Rule = Schedule | Policy;

export interface Kind<R extends Rule> {
  /** Also the address of its editor. */
  noun: 'schedule' | 'policy';
  /** Also the address of its list. */
  plural: 'schedules' | 'policies';
  icon: IconName;
  storedAt(site: Site): Map<string, R>;
  faultsAt(site: Site): Record<string, string> | undefined;
  put(rule: R): Query.DryRun;
  remove(name: string): Query.DryRun;
}

export const schedules: Kind<Schedule> = {
  noun: 'schedule',
  plural: 'schedules',
  icon: 'calendar',
  storedAt: (site) => site.schedules,
  faultsAt: (site) => site.health?.schedule_faults,
  put: (put_schedule) => ({ put_schedule }),
  remove: (delete_schedule) => ({ delete_schedule }),
};

export const policies: Kind<Policy> = {
  noun: 'policy',
  plural: 'policies',
  icon: 'sliders',
  storedAt: (site) => site.policies,
  faultsAt: (site) => site.health?.policy_faults,
  put: (put_policy) => ({ put_policy }),
  remove: (delete_policy) => ({ delete_policy }),
};

export const titleOf = ({ title, name = '' }: Rule): string => title || name;
