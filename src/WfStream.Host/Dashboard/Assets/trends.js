// The row of charts over time: throughput, share rejected, distance from the baseline and lag.
import { html, svg, sized, legend, setChildren } from './dom.js';
import { clock, compact, count, number, percent, plural, secondsBetween } from './format.js';
import { ceiling, linear } from './axes.js';

const sumOf = (points, name) => points.reduce((sum, point) => sum + point[name], 0);

/** Windows close in lumps, so at one-second steps a rate is taken over ten seconds, and a share over enough records. */
function withRates({ timeline: { step, points }, isFile, now }) {
  return points.map((point, i) => {
    const recent = isFile ? [point] : points.slice(Math.max(0, i - 10), i + 1).filter(each => each.at > point.at - Math.max(step, 10));
    const enough = recent.slice(Math.max(0, recent.findLastIndex((_, from) => sumOf(recent.slice(from), 'records') >= 2000)));

    // Nothing tells how long the first point's records took to come, and a wide last bucket is still filling.
    const rate = step > 1 ? point.records / Math.min(step, Math.max(1, new Date(now) / 1000 - point.at))
      : sumOf(recent.filter(each => each !== points[0]), 'records') / Math.min(10, point.at - points[0].at);
    return { ...point, rate, share: sumOf(enough, 'rejected') / sumOf(enough, 'records') };
  });
}

const isIdle = data => data.partitions.every(each => secondsBetween(each.time, data.now) > 30);

function trendsOf(data, points) {
  const overall = sumOf(points, 'rejected') / sumOf(points, 'records');
  const rejected = {
    id: 'rejected',
    title: data.partitions.some(each => each.window.shadow) ? 'Would be rejected' : 'Rejected',
    series: [['share', 'rejected']],
    least: 0.01,
    label: percent,
    headline: point => [percent(point.share), data.isFile ? 'of this stretch' : `${percent(overall)} overall`],
    resting: data.isFile && [percent(overall), `${count(data.rejected)} of ${plural(data.records, 'record')}`],
  };
  const distance = {
    id: 'distance',
    title: 'Distance from baseline',
    series: [['before', 'rejected'], ['after', 'kept'], ['usual', 'baseline']],
    legend: [['rejected', 'in'], ['kept', 'out'], ['baseline', 'usual']],
    least: 0.001,
    power: 0.5, // One error code lifts the distance a hundredfold, which would flatten all else.
    label: value => number(value, 2),
    headline: point => ('before' in point ? [number(point.before, 2), `in, ${number(point.after, 2)} out`] : ['–', 'not measured']),
  };
  if (data.isFile) return [rejected, { ...distance, resting: meanDistances(points, distance) }];
  return [
    {
      id: 'throughput',
      title: 'Throughput',
      series: [['rate', 'kept']],
      least: 1,
      label: compact,
      headline: point => [compact(point.rate), 'records/s'],
      resting: isIdle(data) && ['0', 'records/s'],
    },
    rejected,
    distance,
    {
      id: 'lag',
      title: 'Lag',
      series: [['lag', 'kept']],
      least: 10,
      label: compact,
      headline: point => [compact(point.lag), 'records behind'],
    },
  ];
}

function meanDistances(points, distance) {
  const measured = points.filter(point => 'before' in point && 'after' in point);
  if (!measured.length) return ['–', 'not measured'];
  const mean = name => sumOf(measured, name) / measured.length;
  const [figure, note] = distance.headline({ before: mean('before'), after: mean('after') });
  return [figure, `${note}, on average`];
}

/** Runs of points that a line may join: a silence is drawn as a gap. A file's points hold until the next one. */
function runsOf(points, name, data) {
  const runs = [];
  points.forEach((point, i) => {
    if (!Number.isFinite(point[name])) return;
    const previous = points[i - 1];
    const joins = Number.isFinite(previous?.[name]) && (data.isFile || point.at - previous.at <= Math.max(30, 2 * data.timeline.step));
    if (!joins) runs.push([]);
    runs.at(-1).push([point.at, point[name]]);
    if (data.isFile) runs.at(-1).push([points[i + 1]?.at ?? data.records, point[name]]);
  });
  return runs;
}

function trendPlot(trend, points, data, width, onPoint) {
  const [top, bottom, left, right] = [6, 84, 38, width - 2];
  const end = data.isFile ? data.records : points.at(-1).at;
  const start = Math.min(points[0].at, data.isFile ? 0 : end - 20 * data.timeline.step);
  const most = ceiling(Math.max(trend.least, ...points.flatMap(point => trend.series.map(([name]) => point[name] || 0))));
  const { power = 1 } = trend;
  const x = linear(start, end, left, right);
  const y = value => linear(0, 1, bottom, top)((Math.max(0, value) / most) ** power);
  const at = value => (data.isFile ? `row ${count(value + 1)}` : clock(value * 1000, data.timeline.step === 1));
  const path = run => `M${run.map(([time, value]) => `${x(time).toFixed(1)},${y(value).toFixed(1)}`).join('L')}h0`;
  const cursor = svg('line', { class: 'cursor', y1: top, y2: bottom, visibility: 'hidden' });
  const point = event => {
    const distanceTo = each => Math.abs(x(each.at) - event.offsetX);
    const chosen = data.isFile
      ? points.findLast(each => x(each.at) <= Math.max(left, event.offsetX))
      : points.reduce((a, b) => (distanceTo(b) < distanceTo(a) ? b : a));
    for (const [name, value] of [['x1', x(chosen.at)], ['x2', x(chosen.at)], ['visibility', 'visible']]) cursor.setAttribute(name, value);
    onPoint(chosen, at(chosen.at));
  };
  const leave = () => {
    cursor.setAttribute('visibility', 'hidden');
    onPoint();
  };
  return svg('svg', { width, height: 102, role: 'img', 'aria-label': `${trend.title} over time`, pointermove: point, pointerleave: leave },
    [0, most * 0.5 ** (1 / power), most].map(value => [
      svg('line', { class: value ? 'grid' : 'axis', x1: left, x2: right, y1: y(value), y2: y(value) }),
      svg('text', { x: left - 6, y: y(value) + 3.5, 'text-anchor': 'end' }, trend.label(value)),
    ]),
    points.filter(each => each.regimeChange).map(each =>
      svg('line', { class: 'regime', x1: x(each.at), x2: x(each.at), y1: top, y2: bottom }, svg('title', {}, 'Regime change'))),
    trend.series.map(([name, series], i) => runsOf(points, name, data).map(run => [
      i === 0 && svg('path', { class: `area ${series}`, d: `${path(run)}V${bottom}H${x(run[0][0])}Z` }),
      svg('path', { class: `line ${series}`, d: path(run) }),
    ])),
    svg('text', { x: left, y: 99 }, at(start)),
    svg('text', { x: right, y: 99, 'text-anchor': 'end' }, data.isFile ? count(end) : at(end)),
    cursor);
}

export function trendCards(data) {
  const points = withRates(data);
  return trendsOf(data, points).map(trend => {
    const headline = html('p', { class: 'headline' });
    const show = (point, when) => {
      const [figure, note] = !points.length ? ['–'] : point ? trend.headline(point) : trend.resting || trend.headline(points.at(-1));
      setChildren(headline, html('strong', {}, figure), html('span', {}, note), html('time', {}, when));
    };
    show();
    return html('div', { class: 'card trend', id: trend.id },
      html('h2', {}, trend.title, trend.legend && legend(trend.legend)),
      headline,
      points.length
        ? sized('plot', width => trendPlot(trend, points, data, width, show))
        : html('div', { class: 'plot blank' }, 'No windows yet'));
  });
}
