// One incident: what happened, the evidence, and the commands that correct it.
import { html, sized, legend, emptyState } from './dom.js';
import { count, duration, moment, number, percent, range, recordTimes, secondsBetween } from './format.js';
import { histogramChart } from './histogram.js';
import { scatterChart } from './scatter.js';
import { seriesAxis, seriesChart } from './series.js';
import { headlineOf, recordSpan, titleOf } from './incidents.js';

function factsOf(incident, data) {
  const facts = [
    ['kept' in incident ? 'Empty, and kept' : incident.shadow ? 'Would be rejected' : 'Rejected',
      `${count(incident.kept ?? incident.rejected)} of ${count(incident.records)}`],
    ...(data.isFile ? [['Rows', recordSpan(incident)]] : [
      ['Started', moment(incident.firstSeen, data.now)],
      [incident.open ? 'So far' : 'Lasted', duration(secondsBetween(incident.firstSeen, incident.lastSeen))],
      incident.partitions > 1
        ? ['Partitions', count(incident.partitions)]
        : ['Offsets', `${incident.firstOffset} to ${incident.lastOffset}`],
    ]),
    incident.firstRecordTime && incident.lastRecordTime
      && ['Record times (UTC)', recordTimes(incident.firstRecordTime, incident.lastRecordTime)],
    incident.check && ['Check', incident.check],
    ['Reason', incident.reason],
  ].filter(Boolean);
  return html('dl', { class: 'facts' }, facts.map(([name, value]) => html('div', {}, html('dt', {}, name), html('dd', {}, value))));
}

function seriesOf(incident, data) {
  const { series, field } = incident;
  return series?.points.length > 0 && series.segments.length > 0 && html('figure', { class: 'series' },
    html('figcaption', {},
      html('span', {}, html('code', {}, field), series.group && [' of ', html('code', {}, series.group)],
        ` by ${seriesAxis(series, data)}`),
      legend([['kept', 'kept'], ['rejected', 'rejected']])),
    sized('plot', width => seriesChart(incident, data, width)));
}

function chartsOf(incident) {
  const { histogram, scatter, field } = incident;
  const figure = (caption, draw) => html('figure', {}, html('figcaption', {}, caption), sized('plot', width => draw(incident, width)));
  return histogram?.segments.length > 0 && html('div', { class: 'figures' },
    figure(html('span', {}, 'Distribution of ', html('code', {}, field)), histogramChart),
    scatter?.rejected.length > 0 && figure([
      html('span', {}, html('code', {}, field), ' against ', scatter.xField ? html('code', {}, scatter.xField) : 'offset'),
      legend([['kept', 'kept'], ['rejected', 'rejected']]),
    ], scatterChart));
}

function blameLine(blame, isShared) {
  const usually = Number.isFinite(blame.usualLow) && Number.isFinite(blame.usualHigh)
    && `usually ${range(blame.usualLow, blame.usualHigh)}`;
  return html('div', {},
    html('code', {}, blame.field), Number.isFinite(blame.value) && [' is ', html('b', {}, number(blame.value, 6))], ' ',
    html('span', { class: 'muted' }, [usually, isShared && `${percent(blame.share)} of blame`].filter(Boolean).join(', ')));
}

function sampleRow(sample, data) {
  // A field that moves with a wild one shares its blame, but only matters when no value is wild by itself.
  const isWild = blame => blame.value < blame.usualLow || blame.value > blame.usualHigh;
  const blames = sample.fields.filter((blame, i) => i === 0 || (blame.share >= 0.15 && (isWild(blame) || !isWild(sample.fields[0]))));
  const isToldInWords = blames.length === 1 && !Number.isFinite(blames[0].usualLow) && sample.detail?.startsWith(`${blames[0].field} `);
  const labels = [sample.key && `key ${sample.key}`, sample.group && `group ${sample.group}`].filter(Boolean).join(' · ');
  return html('tr', {},
    html('td', { class: 'figure' }, sample.offset + (data.isFile ? 1 : 0)),
    html('td', { class: 'figure' }, number(sample.score, 3)),
    html('td', { class: 'why', title: sample.detail }, !isToldInWords && blames.map(blame => blameLine(blame, blames.length > 1)),
      !Number.isFinite(blames[0]?.usualLow) && sample.detail),
    html('td', { class: 'record' }, html('samp', { title: [labels, sample.text].filter(Boolean).join('\n') }, sample.text || '(empty)')));
}

function samplesOf(incident, data) {
  if (!incident.samples) {
    return emptyState('No samples', 'Sample values are turned off for this stream, or none has been taken since the stage restarted.');
  }
  const headings = [[data.isFile ? 'Row' : 'Offset', 'figure'], ['Score', 'figure'], ['Why', 'why'], ['Sample record', 'record']];
  return html('table', { class: 'samples' },
    html('thead', {}, html('tr', {}, headings.map(([text, kind]) => html('th', { class: kind }, text)))),
    html('tbody', {}, incident.samples.map(sample => sampleRow(sample, data))));
}

function command(purpose, text) {
  const copy = async ({ target }) => {
    await navigator.clipboard.writeText(text);
    target.textContent = 'Copied';
  };
  return html('div', { class: 'command' }, html('span', {}, purpose),
    html('div', {}, html('code', {}, text), navigator.clipboard && html('button', { 'data-keep': purpose, click: copy }, 'Copy')));
}

function commandsOf(incident, fault, data) {
  // These lines are pasted into a shell, and anyone who can write to the events topic chooses the ids.
  const ids = fault.members.map(member => member.id).filter(id => /^[a-z0-9]+$/.test(id)).join(' ');
  const accepting = 'kept' in incident ? 'Stop reporting this field' : 'Keep such records from now on';
  return ids && html('div', { class: 'commands' },
    incident.acceptances.length > 0 && command(accepting, `wfstream accept ${ids} ${data.flags}`),
    !incident.shadow && incident.rejected > 0 && command('Republish the rejected ones', `wfstream release ${ids} ${data.flags}`));
}

export function incidentDetail(incident, fault, data, choose) {
  const partition = member =>
    html('button', { 'aria-pressed': member.id === incident.id, 'data-keep': member.id, click: () => choose(member.id) }, member.partition);
  return [
    html('div', { class: 'tags' },
      !data.isFile && html('span', { class: `pill ${incident.open ? 'alarm' : ''}` }, incident.open ? 'Open' : 'Closed'),
      incident.wasCritical && html('span', { class: 'pill alarm plain' }, incident.critical ? 'Critical' : 'Was critical'),
      html('span', { class: 'pill plain' }, titleOf(incident)),
      incident.shadow && html('span', { class: 'pill plain' }, 'Shadow'),
      html('code', { class: 'muted' }, incident.id),
      !data.isFile && html('span', { class: 'members' }, incident.partitions > 1 ? 'Evidence from partition' : 'Partition',
        fault.members.length === 1
          ? ` ${incident.partition}`
          : html('span', { class: 'segmented' }, fault.members.toSorted((a, b) => a.partition - b.partition).map(partition)))),
    html('h2', {}, headlineOf(incident)),
    incident.check && incident.detail
      && html('p', { class: 'finding' }, html('span', { class: 'muted' }, 'Its latest record: '), incident.detail),
    factsOf(incident, data),
    seriesOf(incident, data),
    chartsOf(incident),
    samplesOf(incident, data),
    !data.isFile && commandsOf(incident, fault, data),
  ];
}
