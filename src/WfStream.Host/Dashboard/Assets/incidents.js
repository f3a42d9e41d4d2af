// The list of incidents. The server joins a fault's parts; incidents that name no fault are joined here by their looks.
import { html } from './dom.js';
import { count, moment, plural, secondsBetween } from './format.js';

const kindNames = new Map(Object.entries({
  stuck: 'Stuck value', scaled: 'Wrong unit', shifted: 'Shifted', spikes: 'Spikes', mismatch: 'Out of pattern',
  malformed: 'Malformed', invalid: 'Invalid', empty: 'Empty field',
}));

/** The checks whose names say more than an incident's kind does. */
const checkNames = new Map(Object.entries({
  'error-code': 'Error code', 'flat-line': 'Flat line', 'gross-range': 'Out of range', fleet: 'Off its fleet',
  impossible: 'Impossible value', 'refused-level': 'Refused level',
  placeholder: 'Placeholder', 'broken-encoding': 'Broken encoding', 'text-form': 'Misshapen text',
  'absurd-time': 'Absurd time', repeat: 'Repeats',
}));

export const titleOf = incident =>
  (incident.reason === 'rule' ? 'Broken rule' : checkNames.get(incident.check) ?? kindNames.get(incident.kind) ?? incident.kind);

/** The summary without the name of the check at its end, which the page shows beside it. */
export const headlineOf = ({ summary, check }) =>
  (summary.endsWith(` [${check}]`) ? summary.slice(0, -check.length - 3) : summary);

const sizeOf = incident => incident.kept ?? incident.rejected;

function isSameFault(a, b) {
  const apart = Math.max(secondsBetween(a.lastSeen, b.firstSeen), secondsBetween(b.lastSeen, a.firstSeen));
  const isScattered = incident => incident.kind === 'spikes' && incident.otherFields;
  return a.kind === b.kind && (a.check === b.check || a.kind !== 'invalid') && a.shadow === b.shadow
    && a.conversion === b.conversion && apart <= 10
    && (a.field === b.field || Boolean(isScattered(a) && isScattered(b)))
    && (a.kind !== 'stuck' || a.check === 'flat-line' || a.values?.low === b.values?.low)
    && (a.kind !== 'malformed' || a.reason === b.reason);
}

/**
 * Faults, each with its `members` and the `lead` among them that speaks for it: the critical and the open ones first,
 * then the newest.
 */
export function faultsOf(data) {
  const faults = [];
  const oldestFirst = data.incidents.toSorted((a, b) => new Date(a.incident.firstSeen) - new Date(b.incident.firstSeen));
  for (const { incident, open, wasCritical } of oldestFirst) {
    const fits = fault => fault.members.every(member => member.partition !== incident.partition)
      && fault.members.some(member => isSameFault(member, incident));
    const fault = faults.findLast(fits)
      ?? faults[faults.push({ members: [], lead: incident, open: false, critical: false, size: 0 }) - 1];
    fault.members.push({ ...incident, open, wasCritical });
    fault.open ||= open && !data.isFile;
    fault.critical ||= open && !data.isFile && Boolean(incident.critical);
    fault.size += sizeOf(incident);
    if (sizeOf(incident) > 2 * sizeOf(fault.lead)) fault.lead = incident;
  }
  return data.isFile
    ? faults.sort((a, b) => b.size - a.size)
    : faults.reverse().sort((a, b) => b.critical - a.critical || b.open - a.open);
}

export const recordSpan = incident => `${count(incident.firstOffset + 1)} to ${count(incident.lastOffset + 1)}`;

function faultItem(fault, data, isChosen, choose) {
  const { lead, members } = fault;
  const partitions = members.reduce((sum, member) => sum + (member.partitions ?? 1), 0);
  const looks = { class: `fault ${fault.open ? 'open' : ''}`, 'aria-current': isChosen };
  return html('button', { ...looks, 'data-keep': members[0].id, click: () => choose(lead.id) },
    html('span', { class: 'title' },
      html('b', {}, titleOf(lead), fault.critical && html('span', { class: 'pill alarm plain' }, 'Critical')),
      html('time', {}, data.isFile ? recordSpan(lead) : moment(members[0].firstSeen, data.now))),
    html('span', { class: 'summary' }, headlineOf(lead)),
    html('span', { class: 'meta' }, plural(fault.size, 'record'),
      !data.isFile && ` · ${partitions > 1 ? plural(partitions, 'partition') : `partition ${lead.partition}`}`));
}

export function faultList(faults, data, chosen, choose) {
  const section = (title, some) => some.length > 0 && [
    html('h2', {}, title, html('span', { class: 'tally' }, some.length)),
    some.map(fault => faultItem(fault, data, fault === chosen, choose)),
  ];
  return html('div', { class: 'scroll', 'data-keep': 'list' },
    section('Open incidents', faults.filter(fault => fault.open)),
    section(data.isFile ? 'Incidents, largest first' : 'Past incidents', faults.filter(fault => !fault.open)),
    data.forgottenIncidents > 0 && html('p', { class: 'footnote' }, `${count(data.forgottenIncidents)} more are not shown.`));
}
