// The list of topics, in the server's order: the worst first.
import { byId, emptyState, html, update } from './dom.js';
import { count, moment, percent, plural } from './format.js';

const list = { data: JSON.parse(byId('snapshot').textContent), isConnected: true };

const badge = ([kind, text]) => html('span', { class: `pill ${kind}` }, text);

function stateOf(topic) {
  if (topic.problem) return ['alarm', 'Needs attention'];
  if (topic.isCritical) return ['alarm', 'Critical'];
  if (topic.hasOpenIncident) return ['caution', 'Incident'];
  if (!topic.records) return ['', 'Quiet'];
  return topic.isWarmingUp ? ['plain', 'Learning'] : ['good', 'Live'];
}

const figures = {
  'Records, 10 min': topic => count(topic.records),
  Rejected: topic => percent(topic.rejected / topic.records),
  Lag: topic => (topic.lastWindow ? count(topic.lag) : '–'),
  'Last window': (topic, now) => (topic.lastWindow ? moment(topic.lastWindow, now) : '–'),
};

const topicRow = (topic, now) => html('tr', {},
  html('td', { class: 'topic' },
    html('a', { href: `topics/${encodeURIComponent(topic.name)}/`, 'data-keep': topic.name }, topic.name),
    topic.isShadow && html('span', { class: 'muted' }, ' · shadow')),
  html('td', { class: 'state' }, badge(stateOf(topic))),
  html('td', { class: 'news' }, topic.problem ?? topic.worstIncident),
  Object.entries(figures).map(([title, of]) => html('td', { class: 'figure', 'data-label': title }, of(topic, now))));

const topicTable = ({ topics, now }) => html('table', {},
  html('thead', {}, html('tr', {},
    ['Topic', 'State', 'What is wrong'].map(title => html('th', {}, title)),
    Object.keys(figures).map(title => html('th', { class: 'figure' }, title)))),
  html('tbody', {}, topics.map(topic => topicRow(topic, now))));

function drawList() {
  const { topics } = list.data;
  const troubled = topics.filter(topic => topic.problem || topic.hasOpenIncident).length;
  const state = !list.isConnected ? ['alarm', 'Disconnected']
    : troubled ? [topics.some(topic => stateOf(topic)[0] === 'alarm') ? 'alarm' : 'caution', `${count(troubled)} in trouble`]
    : ['good', 'No open incidents'];
  document.title = `${troubled ? `(${troubled}) ` : ''}${plural(topics.length, 'topic')} · WfStream`;
  update(byId('name'), topics.length, () => plural(topics.length, 'topic'));
  update(byId('status'), state, () => badge(state));

  // A row must not move from under the pointer as it is about to be clicked.
  if (document.querySelector('#topics a:hover')) return;
  update(byId('topics'), topics, () => (topics.length
    ? topicTable(list.data)
    : emptyState('No topics yet', 'A topic appears here as soon as it matches the pattern.')));
}

async function pollList() {
  const data = await fetch('snapshot', { signal: AbortSignal.timeout(10000) }).then(response => response.json()).catch(() => null);
  Object.assign(list, { data: data ?? list.data, isConnected: data !== null });
  setTimeout(pollList, document.hidden ? 10000 : 1000);
  drawList();
}

drawList();
pollList();
