// Scales and ticks that the charts share.
import { svg } from './dom.js';
import { number } from './format.js';

/** Maps values to pixels. A domain of one value maps to the middle. Halving keeps the widest domain finite. */
export const linear = (low, high, from, to) => value =>
  high > low ? from + ((value / 2 - low / 2) / (high / 2 - low / 2)) * (to - from) : (from + to) / 2;

function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * [1, 2, 5, 10].find(factor => factor * power >= rough * 0.999);
}

/** At most about `most` round values within a domain, each with its label. */
export function ticks(low, high, most) {
  const step = roundStep(high / most - low / most);
  if (!(step > 0) || !Number.isFinite(step)) return [{ value: low, label: number(low, 7) }];
  const digits = Math.min(15, Math.max(3, Math.ceil(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / step)) + 1));
  const values = Array.from({ length: Math.ceil(most) + 1 }, (_, i) => (Math.ceil(low / step) + i) * step).filter(value => value <= high);
  return (values.length ? values : [low / 2 + high / 2]).map(value => ({ value, label: number(value, digits) }));
}

const [minute, hour, day] = [60, 3600, 86400];
const timeSteps = [
  0.001, 0.01, 0.1, 0.5, 1, 5, 15, 30, minute, 5 * minute, 15 * minute, 30 * minute,
  hour, 3 * hour, 6 * hour, 12 * hour, day, 2 * day, 4 * day, 7 * day, 14 * day,
];

/** At most about `most` round times between two in Unix seconds, each with its label in UTC. */
export function timeTicks(low, high, most) {
  const label = (value, parts) =>
    ({ value, label: new Date(value * 1000).toLocaleString('en-GB', { timeZone: 'UTC', ...parts }) });
  const within = values => values.filter(value => value >= low && value <= high);
  const slots = Array.from({ length: Math.ceil(most) + 2 }, (_, i) => i);
  const step = timeSteps.find(each => each * most >= high - low);
  if (step) {
    const time = { hour: '2-digit', minute: '2-digit', second: step < minute ? '2-digit' : undefined };
    if (step < 1) time.fractionalSecondDigits = 3;
    const partsAt = value => (value % day === 0 ? { day: 'numeric', month: 'short' } : time);
    return within(slots.map(i => (Math.ceil(low / step) + i) * step)).map(value => label(value, partsAt(value)));
  }
  const rough = (high - low) / most / (30 * day);
  const months = [1, 2, 3, 6].find(each => each >= rough) ?? 12 * Math.ceil(rough / 12);
  const start = new Date(low * 1000);
  const first = Math.floor(start.getUTCMonth() / months) * months;
  return within(slots.map(i => Date.UTC(start.getUTCFullYear(), first + i * months) / 1000))
    .map(value => label(value, { month: 'short', year: 'numeric' }));
}

/** A round value at or above the given one, whose half is round too. */
export function ceiling(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [1, 2, 3, 4, 6, 8, 10].find(factor => factor * power >= value);
}

/**
 * Lays a histogram's segments along an axis, with a gap where the axis is broken. A segment of one value is narrow.
 * Each gets its pixels (`from`, `to`), a `scale` and its `ticks`.
 */
export function brokenAxis(segments, from, to, pixelsPerTick) {
  const gap = 18 * Math.sign(to - from);
  const weights = segments.map(segment => (segment.low === segment.high ? 0.22 : 1));
  const unit = (to - from - gap * (segments.length - 1)) / weights.reduce((sum, weight) => sum + weight);
  let start = from;
  return segments.map((segment, i) => {
    const [near, far] = [start, start + weights[i] * unit];
    start = far + gap;
    const most = Math.max(1.5, Math.abs(far - near) / pixelsPerTick);
    const scale = linear(segment.low, segment.high, near, far);
    return { ...segment, from: near, to: far, scale, ticks: ticks(segment.low, segment.high, most) };
  });
}

/** Places values on a broken axis. One that lies in no segment goes to the edge of the nearest. */
export function onBrokenAxis(segments) {
  const outside = (segment, value) => Math.max(segment.low - value, value - segment.high);
  const segmentOf = value => segments.reduce((a, b) => (outside(b, value) < outside(a, value) ? b : a));
  const y = value => {
    const segment = segmentOf(value);
    return segment.scale(Math.min(segment.high, Math.max(segment.low, value)));
  };
  return { y, segmentOf };
}

/** The `lines` and labels of an upright broken axis, and the `left` edge that its labels leave for the plot. */
export function valueGrid(segments, right) {
  const left = 12 + 6.2 * Math.max(...segments.flatMap(segment => segment.ticks.map(tick => tick.label.length)));
  const lines = segments.map((segment, i) => [
    i > 0 && svg('path', { class: 'break', d: `M${left - 4},${segment.from + 13}l8,-4m-8,-1l8,-4` }),
    segment.ticks.map(tick => [
      svg('line', { class: 'grid', x1: left, x2: right, y1: segment.scale(tick.value), y2: segment.scale(tick.value) }),
      svg('text', { x: left - 7, y: segment.scale(tick.value) + 3.5, 'text-anchor': 'end' }, tick.label),
    ]),
  ]);
  return { left, lines };
}
