namespace WfStream.Accuracy.Streams;

/// <summary>Good data of the kinds that tempt a cleaner to reject it.</summary>
internal static class GeneratedTables
{
    private const int Rows = 12_000;

    /// <summary>The tables of these names, or all but the embeddings.</summary>
    public static IEnumerable<Table> All(int seed, string[] names) =>
        Recipes(new Random(seed)).Where(recipe => names.Length == 0 ? recipe.Name != Embeddings.Name : names.Contains(recipe.Name)).Select(recipe => recipe.Make());

    private static IEnumerable<(string Name, Func<Table> Make)> Recipes(Random random)
    {
        (string, Func<Table>) Make(string name, Func<int, double[]> row, bool isOrdered = false) =>
            (name, () => new Table(name, [.. Enumerable.Range(0, Rows).Select(row)], [], isOrdered));

        double[] Fields(int count, Func<int, double> value) => [.. Enumerable.Range(0, count).Select(value)];

        double[] Related(int count)
        {
            double[] causes = [random.Normal(), random.Normal(), random.Normal()];
            return Fields(count, field => 20 + field + causes[field % 3] + (0.5 * causes[(field / 3) % 3]) + (0.5 * random.Normal()));
        }

        double[] Pump(double load) =>
        [
            Math.Round(40 + (21 * load) + (1.5 * random.Normal()), 1), Math.Round((2.75 * load * load) + (0.08 * random.Normal()), 2),
            Math.Round((42 * load) + (0.7 * random.Normal()), 1), Math.Round((1450 * load) + (10 * random.Normal())),
            Math.Round(1.9 * load * Math.Exp(0.12 * random.Normal()), 2), Math.Round((7.4 * load * load * load) + (0.25 * random.Normal()), 2),
        ];

        double StudentT(double freedom) => MathNet.Numerics.Distributions.StudentT.Sample(random, 0, 1, freedom);

        yield return Make("1 field", _ => Related(1));
        yield return Make("10 fields", _ => Related(10));
        yield return Make("200 fields", _ => Related(200));
        yield return Make("pumps", _ => Pump(1 + (0.08 * random.Normal())));
        yield return Make("student-t 3", _ => Fields(6, _ => 10 + StudentT(3)));
        yield return Make("cauchy", _ => Fields(4, _ => 10 + StudentT(1)));
        yield return Make("log-normal", _ => Fields(6, field => Math.Exp((1 + (field / 5.0)) * random.Normal())));
        yield return Make("mostly zero", _ => Fields(20, field => random.NextDouble() < 0.5 / (1 + field) ? Math.Round(Math.Exp(random.Normal()), 2) : 0));
        yield return Make("5% minority", _ => random.NextDouble() < 0.05 ? [.. Related(6).Select((value, field) => value + (field % 2 * 12))] : Related(6));
        yield return Make("counts and flags", _ =>
            [.. Related(2), .. Fields(3, field => MathNet.Numerics.Distributions.Poisson.Sample(random, 0.2 * Math.Pow(6, field))),
                .. Fields(4, field => random.NextDouble() < 0.5 * Math.Pow(0.2, field) ? 1 : 0)]);
        yield return Make("often empty", _ => [.. Related(8).Select((value, field) => random.NextDouble() < field % 4 * 0.2 ? double.NaN : value)]);

        var catalogue = Enumerable.Range(0, 300).Select(_ => Related(5)).ToArray();
        yield return Make("duplicates", _ => random.NextDouble() < 0.6 ? catalogue[(int)(300 * Math.Pow(random.NextDouble(), 4))] : Related(5));
        var last = Related(5);
        yield return Make("resent", _ => last = random.NextDouble() < 0.6 ? last : Related(5), isOrdered: true);
        yield return Make("counter", row => [row, 1.7e12 + (100 * row) + random.Next(30), .. Related(4)], isOrdered: true);
        foreach (var period in new[] { 300, 5000 })
        {
            yield return Make($"period {period}", row => Fields(6, field => 20 + Math.Sin((Math.Tau * row / period) + field) + (0.15 * random.Normal())), isOrdered: true);
        }

        foreach (var memory in new[] { 0.98, 1 })
        {
            var state = new double[6];
            yield return Make(memory < 1 ? "autocorrelated" : "random walk", _ => Fields(6, field => 100 + (state[field] = (memory * state[field]) + random.Normal())), isOrdered: true);
        }

        var levels = Enumerable.Range(0, 40).Select(_ => Fields(5, _ => 50 + (8 * random.Normal()))).ToArray();
        var wander = levels.Select(_ => new double[5]).ToArray();
        yield return Make("fleet", row => Fields(5, field =>
            levels[row % 40][field] + (wander[row % 40][field] = (0.95 * wander[row % 40][field]) + (0.3 * random.Normal())) + (0.5 * random.Normal())), isOrdered: true);
        yield return (Embeddings.Name, () => Embeddings.Make(Rows, random));
    }
}
