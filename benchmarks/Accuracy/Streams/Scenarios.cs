namespace WfStream.Accuracy.Streams;

/// <summary>A stream with known faults.</summary>
/// <param name="Table">The table that it was made from.</param>
/// <param name="Scenario">What happens in it.</param>
/// <param name="Good">The records without their faults.</param>
/// <param name="Rows">The records that the cleaner gets.</param>
/// <param name="Faults">Each block's fault, if it has one.</param>
internal sealed record Trial(string Table, string Scenario, double[][] Good, double[][] Rows, Fault?[] Faults);

/// <summary>Turns a table into streams. Each is a run of blocks, and faults come and go between blocks.</summary>
internal sealed class Scenarios(Table table, int block, Random random)
{
    public const int WarmUpBlocks = 4;

    private static readonly double[] Rates = [0.01, 0.05, 0.15, 0.3];

    /// <summary>Every fault at every rate, in bursts, then one stream of each other scenario.</summary>
    public IEnumerable<Trial> All(Fault[] faults)
    {
        Queue<(Fault, double)> Cases() => new(random.Some(faults.SelectMany(fault => Rates.Select(rate => (fault, rate))), int.MaxValue));

        Sample sample;
        for (var cases = Cases(); cases.Count > 0;)
        {
            sample = new Sample(table, block, random);
            yield return Bursts("bursts", sample, sample.Rows, cases);
        }

        sample = new Sample(table, block, random);
        yield return Bursts("drifting bursts", sample, Drifting(sample), Cases());
        yield return Untouched("drift", Drifting(sample));
        yield return Untouched("regime change", Stepping(sample));
        yield return Lasting("lasting", "offset", WarmUpBlocks);
        yield return Lasting("lasting", "stuck", WarmUpBlocks);
        yield return Lasting("from the start", "sentinel", 0);
        yield return Lasting("from the start", "spike", 0);
    }

    public Trial InFileOrder() => Untouched("file order", [.. table.Normal.Take(30 * block)]);

    private static double[][] Copy(double[][] rows) => Array.ConvertAll(rows, row => (double[])row.Clone());

    private Trial Untouched(string scenario, double[][] rows) => new(table.Name, scenario, rows, rows, new Fault?[rows.Length / block]);

    /// <summary>After the warm-up, three blocks in four have a fault.</summary>
    private Trial Bursts(string scenario, Sample sample, double[][] good, Queue<(Fault Fault, double Rate)> cases)
    {
        var trial = Untouched(scenario, good) with { Rows = Copy(good) };
        if (trial.Faults.Length <= WarmUpBlocks + 1)
        {
            throw new InvalidDataException($"{table.Name} has too few good records for blocks of {block}.");
        }

        for (var index = WarmUpBlocks + 1; index < trial.Faults.Length; index++)
        {
            if (index % 4 != 0 && cases.TryDequeue(out var next))
            {
                trial.Faults[index] = next.Fault;
                Corrupt(trial.Rows[(index * block)..((index + 1) * block)], next.Fault, next.Rate, sample);
            }
        }

        return trial;
    }

    private Trial Lasting(string scenario, string name, int firstBlock)
    {
        var sample = new Sample(table, block, random);
        var trial = Untouched(scenario, sample.Rows) with { Rows = Copy(sample.Rows) };
        trial.Faults.AsSpan(firstBlock).Fill(Fault.Named(name));
        Corrupt(trial.Rows[(firstBlock * block)..], Fault.Named(name), 0.1, sample);
        return trial;
    }

    private void Corrupt(double[][] rows, Fault fault, double rate, Sample sample) =>
        Array.ForEach(random.Some(rows, (int)Math.Round(rate * rows.Length)), fault.Start(sample, random));

    /// <summary>Half of the measurements move by 0.15 deviations in each block.</summary>
    private double[][] Drifting(Sample sample)
    {
        var paces = random.Some(sample.Measurements, Math.Max(1, sample.Measurements.Length / 2)).ToDictionary(field => field, _ => 0.15 * random.Sign() / block);
        return Moved(sample, (row, field) => row * paces.GetValueOrDefault(field));
    }

    /// <summary>Two measurements move by four deviations for good, somewhere in the sixth block.</summary>
    private double[][] Stepping(Sample sample)
    {
        var (fields, start) = (random.Some(sample.Measurements, 2), (5 * block) + random.Next(block));
        return Moved(sample, (row, field) => row >= start && fields.Contains(field) ? 4 : 0);
    }

    private static double[][] Moved(Sample sample, Func<int, int, double> deviations) =>
        [.. sample.Rows.Select((values, row) => values.Select((value, field) => value + (deviations(row, field) * sample.Deviations[field])).ToArray())];
}
