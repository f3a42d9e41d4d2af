// What surrounds the incidents: the stage's status, its warnings, its partitions and its fields.
import { html } from './dom.js';
import { count, duration, moment, plural, secondsBetween } from './format.js';
import { headlineOf } from './incidents.js';

const pill = (kind, text) => html('span', { class: `pill ${kind}` }, text);

export function statusPills(data, isConnected) {
  if (data.isFile) return [pill('plain', 'Report'), data.unjudged > 0 && pill('caution', `${count(data.unjudged)} kept unjudged`)];
  const quiet = Math.min(...data.partitions.map(each => secondsBetween(each.time, data.now)));
  const recent = data.partitions.filter(each => secondsBetween(each.time, data.now) <= quiet + 60).map(each => each.window);
  return [
    !isConnected ? pill('alarm', 'Disconnected')
      : data.problem ? pill('alarm', 'Not reading events')
      : !data.partitions.length ? pill('', 'Waiting for events')
      : quiet > 30 ? pill('caution', `No windows for ${duration(quiet)}`)
      : pill('good', 'Live'),
    recent.some(window => window.warmingUp) && pill('plain', 'Learning the baseline'),
    recent.some(window => window.shadow) && pill('caution', 'Shadow: nothing is removed'),
  ];
}

/**
 * A critical incident holds most data back, and a regime change passes it, so neither must wait at the foot of the
 * page to be found.
 */
export function bannerTexts(data) {
  const latest = (type, seconds) => {
    const some = data.notices.filter(notice => notice.type === type && (data.isFile || secondsBetween(notice.time, data.now) < seconds));
    if (!some.length) return false;
    const notes = [!data.isFile && moment(some.at(-1).time, data.now), some.length > 1 && `and ${some.length - 1} more below`];
    return [some.at(-1).text, notes.filter(Boolean).join(', ')];
  };
  const critical = data.incidents.filter(each => each.open && each.incident.critical && !data.isFile).map(each => each.incident);
  const alarm = critical.length > 0 && [
    `Critical: ${headlineOf(critical[0])}. This takes most of the stream or of a series. `
      + 'If the change is meant, accept and release it.',
    critical.length > 1 ? `and ${critical.length - 1} more below` : '',
    'critical',
  ];
  return [alarm, data.problem && [data.problem, ''], latest('regime.changed', 3600), latest('degraded', 300)].filter(Boolean);
}

export const banner = ([text, note, kind = '']) =>
  html('p', { class: `banner ${kind}` }, html('span', {}, text), html('time', {}, note));

const panel = (title, content, otherwise) => [
  html('h2', {}, title),
  content ? html('div', { class: 'scroll', 'data-keep': title, tabindex: 0 }, content) : html('p', { class: 'footnote' }, otherwise),
];

const noticeLine = (notice, data) => html('li', { class: notice.warning && 'warning' },
  !data.isFile && html('time', {}, moment(notice.time, data.now)),
  html('span', {}, notice.text,
    !data.isFile && 'partition' in notice && html('span', { class: 'muted' }, ` · partition ${notice.partition}`)));

export const noticePanel = data => panel('Events',
  data.notices.length > 0 && html('ol', { class: 'log' }, data.notices.toReversed().map(notice => noticeLine(notice, data))),
  'Regime changes, changes of fields, and instances that start or stop appear here.');

export function partitionPanel(data) {
  const row = (tag, ...cells) => html('tr', {}, cells.map((cell, i) => html(tag, { class: i === 1 ? 'name' : 'figure' }, cell)));
  const instances = new Set(data.partitions.map(each => each.instance)).size;
  const title = instances ? `${plural(data.partitions.length, 'partition')} on ${plural(instances, 'instance')}` : 'Partitions';
  return panel(title, instances > 0 && html('table', {},
    html('thead', {}, row('th', '#', 'Instance', 'Lag', 'Last window')),
    html('tbody', {}, data.partitions.map(({ instance, time, window }) =>
      row('td', window.partition, instance, 'lag' in window ? count(window.lag) : '–', moment(time, data.now))))),
  'Each partition appears with its first window.');
}

export function fieldPanel({ fields }) {
  const series = [...(fields?.seriesByKey ? ['message key'] : []), ...(fields?.seriesFields ?? [])];
  const leftOut = fields?.notes.filter(note => !note.chosen && !series.includes(note.field)) ?? [];
  const chips = names => html('div', { class: 'chips' },
    names.slice(0, 200).map(name => html('code', {}, name)), names.length > 200 && `and ${count(names.length - 200)} more`);
  return panel('Fields judged', fields && [
    chips([...fields.fields, ...(fields.otherFields ?? [])]),
    series.length > 0 && [html('h3', {}, 'One series for each'), chips(series)],
    leftOut.length > 0 && html('h3', {}, 'Left out'),
    leftOut.map(note => html('p', { class: 'note' },
      html('code', {}, note.field), ' ', html('span', { class: 'muted' }, `– ${note.why}`))),
  ], 'The choice of fields is not among the events read so far.');
}
