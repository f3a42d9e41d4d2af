namespace WfStream.Accuracy.Streams;

/// <summary>A way in which records go wrong.</summary>
/// <param name="Name">What the results call it.</param>
/// <param name="Start">Draws one incident's particulars, and returns what it does to each record.</param>
/// <param name="IsInOneField">Whether it changes one field of a record, which the cleaner should then name.</param>
internal sealed record Fault(string Name, Func<Sample, Random, Action<double[]>> Start, bool IsInOneField = false)
{
    /// <summary>The faults that the defaults were tuned on.</summary>
    public static Fault[] Standard { get; } =
    [
        new("spike", (sample, random) => row =>
        {
            var field = random.One(sample.Measurements);
            row[field] += random.Sign() * random.Between(8, 16) * sample.Deviations[field];
        }, IsInOneField: true),
        InField("unit", (_, _, _) => value => 10 * value),
        InField("sentinel", (_, deviation, _) => _ => -999 * Math.Max(1, deviation)),
        InField("offset", (_, deviation, random) => Adding(4 * random.Sign() * deviation)),
        new("zero", (sample, random) => Setting(random.Some(sample.Measurements, Math.Max(1, sample.Measurements.Length / 2)), _ => 0)),
        new("stuck", (_, _) => Repeating((value, _) => value)),
        new("swap", (sample, random) =>
        {
            var pair = random.Some(sample.Measurements, 2);
            return row => (row[pair[0]], row[pair[^1]]) = (row[pair[^1]], row[pair[0]]);
        }),
        new("join", (sample, random) =>
        {
            var fields = random.Some(sample.Fields, sample.Means.Length / 2);
            return row =>
            {
                var other = random.One(sample.Rows);
                Setting(fields, field => other[field])(row);
            };
        }),
        new("foreign", (sample, random) =>
        {
            var (order, next) = (random.Some(sample.Anomalies, int.MaxValue), 0);
            return row => (order.Length > 0 ? order[next++ % order.Length] : row).CopyTo(row, 0);
        }),
    ];

    /// <summary>Other faults, most of them subtler.</summary>
    public static Fault[] Further { get; } =
    [
        InField("noise", (_, deviation, random) => value => value + (6 * deviation * random.Normal())),
        InField("sign", (_, _, _) => value => -value),
        InField("tenth", (_, _, _) => value => value / 10),
        InField("mean fill", (mean, _, _) => _ => mean),
        InField("small offset", (_, deviation, random) => Adding(2.5 * random.Sign() * deviation)),
        InField("frozen field", (_, _, _) =>
        {
            double? first = null;
            return value => first ??= value;
        }),
        new("jittery stuck", (sample, random) => Repeating((value, field) => value + (0.03 * sample.Deviations[field] * random.Normal()))),
        new("many stuck", (sample, random) =>
        {
            var sources = random.Some(sample.Rows, 25);
            return row =>
            {
                var source = random.One(sources);
                Setting([.. sample.Fields], field => source[field] + (0.2 * sample.Deviations[field] * random.Normal()))(row);
            };
        }),
        new("all offset", (sample, random) =>
        {
            var shifts = Array.ConvertAll(sample.Deviations, deviation => 1.5 * random.Sign() * deviation);
            return row => Setting(sample.Measurements, field => row[field] + shifts[field])(row);
        }),
        new("shifted columns", (_, _) => row => ((double[])[row[^1], .. row[..^1]]).CopyTo(row, 0)),
        new("scrambled", (sample, random) => Setting([.. sample.Fields], field => random.One(sample.Rows)[field])),
    ];

    public static Fault Named(string name) =>
        Standard.Concat(Further).FirstOrDefault(fault => fault.Name == name) ?? throw new ArgumentException($"There is no fault called {name}.");

    private static Fault InField(string name, Func<double, double, Random, Func<double, double>> start) =>
        new(name, (sample, random) =>
        {
            var field = random.One(sample.Measurements);
            var change = start(sample.Means[field], sample.Deviations[field], random);
            return row => row[field] = change(row[field]);
        }, IsInOneField: true);

    private static Func<double, double> Adding(double shift) => value => value + shift;

    private static Action<double[]> Setting(int[] fields, Func<int, double> value) => row => Array.ForEach(fields, field => row[field] = value(field));

    private static Action<double[]> Repeating(Func<double, int, double> vary)
    {
        double[]? first = null;
        return row => (first is null ? first = [.. row] : [.. first.Select(vary)]).CopyTo(row, 0);
    }
}
