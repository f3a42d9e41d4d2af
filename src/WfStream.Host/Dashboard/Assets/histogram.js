// The blamed field's distribution: a row each for the baseline, the kept records and the rejected ones.
import { svg } from './dom.js';
import { plural, range } from './format.js';
import { brokenAxis } from './axes.js';

export const chartHeight = 214;

function bars(segment, series, floor, scale) {
  const counts = segment[series];
  const width = (segment.to - segment.from) / counts.length;
  const drawn = Math.min(Math.max(width - 1, 0.75 * width), 22);
  const edge = i => segment.low + (segment.high - segment.low) * (i / counts.length);
  return counts.map((each, i) => {
    const height = Math.max(1.5, each * scale);
    const x = segment.from + (i + 0.5) * width - drawn / 2;
    return each > 0 && svg('rect', { class: `bar ${series}`, x, y: floor - height, width: drawn, height, rx: 1 },
      svg('title', {}, `${plural(each, 'record')} at ${range(edge(i), edge(i + 1))}`));
  });
}

export function histogramChart(incident, width) {
  const [left, bottom] = [62, chartHeight - 22];
  const segments = brokenAxis(incident.histogram.segments, left, width - 12, 56);
  const rows = ['baseline', 'kept', 'rejected'].filter(series => segments.some(segment => segment[series].some(each => each > 0)));
  const rowHeight = bottom / rows.length;
  return svg('svg', { width, height: chartHeight, role: 'img', 'aria-label': `Distribution of ${incident.field}` },
    rows.map((series, row) => {
      const floor = (row + 1) * rowHeight;
      const scale = (rowHeight - 12) / Math.max(...segments.flatMap(segment => segment[series]));
      return [
        svg('text', { class: 'row', x: 0, y: floor - 4 }, series[0].toUpperCase() + series.slice(1)),
        segments.map(segment => [
          svg('line', { class: 'axis', x1: segment.from, x2: segment.to, y1: floor, y2: floor }),
          bars(segment, series, floor, scale),
        ]),
      ];
    }),
    segments.map((segment, i) => [
      i > 0 && svg('path', { class: 'break', d: `M${segment.from - 13},${bottom + 4}l4,-8m1,8l4,-8` }),
      segment.ticks.map(tick => svg('text', { x: segment.scale(tick.value), y: bottom + 16, 'text-anchor': 'middle' }, tick.label)),
    ]));
}
