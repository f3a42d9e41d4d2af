// Ties the views to their data: the snapshot inside the page and, unless it is a report, a new one every second.
import { byId, emptyState, html, update } from './dom.js';
import { plural } from './format.js';
import { trendCards } from './trends.js';
import { faultList, faultsOf } from './incidents.js';
import { incidentDetail } from './detail.js';
import { banner, bannerTexts, fieldPanel, noticePanel, partitionPanel, statusPills } from './context.js';
import { overviewTable } from './overview.js';

const ranges = ['10 min', '2 h', '24 h'];
const view = { data: JSON.parse(byId('snapshot').textContent), range: 0, isConnected: true, requests: 0, following: null };
const fieldView = { filter: '', showsAll: false };

/**
 * The incident in the address. Without one, the page stays on an incident until it has closed, another is open, and
 * nobody points at it.
 */
function chosenIn(faults) {
  const [asked, followed] = [location.hash.slice(1), view.following]
    .map(id => ({ id, fault: faults.find(each => each.members.some(member => member.id === id)) }));
  if (asked.fault) return asked;
  if (followed.fault && (followed.fault.open || !faults[0].open || byId('detail').matches(':hover'))) return followed;
  view.following = faults[0]?.lead.id;
  return { fault: faults[0], id: view.following };
}

function chooseIncident(id) {
  getSelection().removeAllRanges();
  location.hash = id;
}

function chooseFields(choice) {
  Object.assign(fieldView, choice);
  draw();
}

function drawIncidents(data) {
  const faults = faultsOf(data);
  const { fault, id } = chosenIn(faults);
  const incident = fault?.members.find(member => member.id === id);
  byId('workspace').classList.toggle('vacant', !fault);
  update(byId('incidents'), [faults.map(each => [each.lead.summary, each.size, each.open, each.critical]), id], () =>
    faultList(faults, data, fault, chooseIncident));
  if (!fault) {
    update(byId('detail'), data.records, () => (data.records
      ? emptyState('No incidents', `${plural(data.records, 'record')} read. `
        + (data.rejected ? `The ${plural(data.rejected, 'rejection')} formed no pattern.` : 'None was rejected.'))
      : data.isFile ? emptyState('No records', 'The input was empty.')
      : emptyState('Waiting for the first window', 'Charts and incidents appear as soon as a stage cleans this topic.')));
  } else if (data.isFile || data.evidenceOf === id) {
    update(byId('detail'), [incident, fault.members.length], () => incidentDetail(incident, fault, data, chooseIncident));
  }
  const open = faults.filter(each => each.open).length;
  document.title = `${open ? `(${open}) ` : ''}${data.name} · WfStream`;
  return id;
}

/** Draws everything, and returns the id of the incident whose evidence it needs. */
function draw() {
  const { data } = view;
  document.body.classList.toggle('report', data.isFile);
  const isListed = !data.isFile && location.pathname.endsWith(`/topics/${data.name}/`);
  update(byId('name'), data.name, () => [isListed && [html('a', { href: '../../' }, 'All topics'), ' / '], data.name]);
  const pills = statusPills(data, view.isConnected);
  update(byId('status'), pills.map(each => each.textContent), () => pills);
  update(byId('ranges'), view.range, () => ranges.map((label, index) =>
    html('button', { 'aria-pressed': index === view.range, 'data-keep': label, click: () => refresh(index) }, label)));
  update(byId('banners'), bannerTexts(data), () => bannerTexts(data).map(banner));
  const isPointedAt = !data.isFile && document.querySelector('#trends svg:hover');
  if (!isPointedAt) update(byId('trends'), [data.timeline, pills[0].textContent], () => trendCards(data));
  update(byId('notices'), data.notices, () => noticePanel(data));
  update(byId('partitions'), data.partitions, () => partitionPanel(data));
  update(byId('fields'), data.fields, () => fieldPanel(data));
  update(byId('rows'), [data.overview, data.fields, fieldView], () =>
    overviewTable(data, fieldView, () => chooseFields({ showsAll: true })));
  return drawIncidents(data);
}

async function refresh(timeRange = view.range) {
  view.range = timeRange;
  const request = ++view.requests;
  const incident = chosenIn(faultsOf(view.data)).id ?? '';
  const data = await fetch(`snapshot?${new URLSearchParams({ range: timeRange, incident })}`, { signal: AbortSignal.timeout(10000) })
    .then(response => response.json())
    .catch(() => null);
  if (request !== view.requests) return;
  Object.assign(view, { data: data ?? view.data, isConnected: data !== null });
  if (data && (draw() ?? '') !== incident) await refresh();
  else draw();
}

async function poll() {
  try {
    await refresh();
  } finally {
    setTimeout(poll, document.hidden ? 10000 : 1000);
  }
}

byId('filter').addEventListener('input', event => chooseFields({ filter: event.target.value }));
addEventListener('resize', draw);
addEventListener('hashchange', () => (view.data.isFile ? draw() : refresh()));
draw();
if (!view.data.isFile) poll();
