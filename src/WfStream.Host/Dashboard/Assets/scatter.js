// Kept and rejected records, with the blamed field upward on the same broken axis as its histogram.
import { svg } from './dom.js';
import { brokenAxis, linear, onBrokenAxis, ticks, valueGrid } from './axes.js';
import { chartHeight } from './histogram.js';

/** From the first to the last percentile and somewhat beyond, so that one wild value does not flatten the rest. */
function extent(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const trim = Math.floor(sorted.length / 100);
  const [low, high] = [sorted[trim], sorted.at(-1 - trim)];
  return [Math.max(sorted[0], low - (high - low) / 2), Math.min(sorted.at(-1), high + (high - low) / 2)];
}

export function scatterChart({ scatter, histogram, usual, field }, width) {
  const [top, bottom, right] = [8, chartHeight - 22, width - 12];
  const segments = brokenAxis(histogram.segments, bottom - 6, top, 22);
  const { left, lines } = valueGrid(segments, right);
  const [low, high] = extent([...scatter.kept, ...scatter.rejected].map(([across]) => across));
  const x = linear(low, high, left + 6, right - 6);
  const within = (value, least, most) => Math.min(most, Math.max(least, value));
  const { y } = onBrokenAxis(segments);
  return svg('svg', { width, height: chartHeight, role: 'img', 'aria-label': `Scatter of ${field}` },
    usual && svg('rect', { class: 'usual', x: left, width: right - left, y: y(usual.high), height: y(usual.low) - y(usual.high) },
      svg('title', {}, 'Usual range')),
    lines,
    svg('line', { class: 'axis', x1: left, x2: right, y1: bottom, y2: bottom }),
    ticks(low, high, Math.max(2, (right - left) / 70))
      .map(tick => svg('text', { x: x(tick.value), y: bottom + 16, 'text-anchor': 'middle' }, tick.label)),
    ['kept', 'rejected'].map(series => scatter[series].map(([across, up]) =>
      svg('circle', { class: `dot ${series}`, cx: x(within(across, low, high)).toFixed(1), cy: y(up).toFixed(1), r: 2.4 }))));
}
