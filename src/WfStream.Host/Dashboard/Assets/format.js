// Numbers and times as people read them.

const none = '–';

export const count = value => Math.round(value).toLocaleString('en-US');

export const plural = (value, noun) => `${count(value)} ${noun}${value === 1 ? '' : 's'}`;

export function number(value, digits = 4) {
  if (!Number.isFinite(value)) return none;
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e12)) return value.toExponential(2).replace(/\.?0*e\+?/, 'e');
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

/** With as many digits as it takes to tell the ends apart. */
export function range(low, high) {
  if (low === high) return number(low, 7);
  const closeness = Math.max(Math.abs(low), Math.abs(high)) / Math.abs(high - low);
  const digits = Math.min(15, Math.max(3, Math.floor(Math.log10(closeness)) + 3));
  return `${number(low, digits)} to ${number(high, digits)}`;
}

export const compact = value =>
  Number.isFinite(value) ? value.toLocaleString('en-US', { notation: 'compact', maximumSignificantDigits: 3 }) : none;

export function percent(share) {
  if (!Number.isFinite(share)) return none;
  if (share > 0 && share < 0.0001) return '<0.01%';
  return share > 0.99 && share < 1 ? '>99%' : `${Number((share * 100).toPrecision(2))}%`;
}

export const clock = (time, seconds = true) =>
  new Date(time).toLocaleTimeString('en-GB', { hour: '2-digit', minute: '2-digit', second: seconds ? '2-digit' : undefined });

/** The time of day, with the date unless it is today's. */
export function moment(time, now) {
  const day = at => new Date(at).toLocaleDateString('en-GB', { day: 'numeric', month: 'short' });
  return day(time) === day(now) ? clock(time) : `${day(time)}, ${clock(time, false)}`;
}

/** A record's own time, in UTC, as a time with no zone is read. */
export function recordTime(time) {
  const at = new Date(time);
  return Number.isNaN(at.getTime()) ? none : at.toISOString().replace('T', ' ').replace(/(:00)?\.\d+Z$/, '');
}

/** Two such times, with their date once if they share it. */
export function recordTimes(first, last) {
  const [from, to] = [first, last].map(recordTime);
  const [day, hour] = to.split(' ');
  return `${from} to ${from.startsWith(`${day} `) ? hour : to}`;
}

export const secondsBetween = (from, to) => Math.max(0, (new Date(to) - new Date(from)) / 1000);

export function duration(seconds) {
  const [size, unit] = [[86400, 'd'], [3600, 'h'], [60, 'min']].find(([each]) => seconds >= 1.5 * each) ?? [1, 's'];
  return `${Math.round(seconds / size)} ${unit}`;
}
