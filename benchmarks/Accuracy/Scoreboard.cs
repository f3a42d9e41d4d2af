using WfStream.Accuracy.Cleaners;
using WfStream.Accuracy.Streams;

namespace WfStream.Accuracy;

/// <summary>Collects the figures, over all tables and for each. F1 is a mean over faulted blocks, and a loss is counted in the others.</summary>
internal sealed class Scoreboard(bool listsBlocks)
{
    private const string Overall = "all";

    private readonly Dictionary<(string Figure, string Table), (double Sum, double Count)> totals = [];
    private readonly List<string> tables = [Overall];

    public void Add(Trial trial, Call[] calls, int block)
    {
        for (var index = 0; index < trial.Faults.Length; index++)
        {
            var rows = Enumerable.Range(index * block, block).ToArray();
            var bad = Array.FindAll(rows, row => !trial.Rows[row].SequenceEqual(trial.Good[row]));
            var rejected = rows.Count(row => calls[row].IsRejected);
            var caught = Array.FindAll(bad, row => calls[row].IsRejected);
            if (listsBlocks)
            {
                Console.WriteLine($"{trial.Table}, {trial.Scenario}, block {index}, {trial.Faults[index]?.Name ?? "no fault"}: "
                    + $"{bad.Length} bad, {caught.Length} caught, {rejected - caught.Length} lost");
            }

            if (trial.Faults[index] is not { } fault)
            {
                var name = index < Scenarios.WarmUpBlocks ? "warm-up" : trial.Scenario == "bursts" ? "clean" : trial.Scenario;
                Add($"% lost, {name}", trial, 100.0 * rejected / block);
            }
            else if (bad.Length > 0)
            {
                var f1 = 2.0 * caught.Length / (rejected + bad.Length);
                Add($"F1, {trial.Scenario}", trial, f1);
                if (trial.Scenario is "bursts" or "lasting" or "from the start")
                {
                    Add($"F1, {trial.Scenario}: {fault.Name}", trial, f1);
                }

                if (trial.Scenario == "bursts")
                {
                    Add("precision, bursts", trial, caught.Length, rejected);
                    Add("recall, bursts", trial, caught.Length, bad.Length);
                }

                if (fault.IsInOneField)
                {
                    var named = caught.Count(row => calls[row].Field is { } field && !trial.Rows[row][field].Equals(trial.Good[row][field]));
                    Add("right field named", trial, named, caught.Length);
                }
            }
        }

        var changes = calls.Count(call => call.StartsRegime);
        Add(trial.Scenario switch { "regime change" => "regime changes, of 1", "file order" => "regime changes, file order", _ => "regime changes, of 0" }, trial, changes);
    }

    public void Add(string figure, Trial trial, double sum, double count = 1)
    {
        if (!tables.Contains(trial.Table))
        {
            tables.Add(trial.Table);
        }

        foreach (var key in new[] { (figure, Overall), (figure, trial.Table) })
        {
            var total = totals.GetValueOrDefault(key);
            totals[key] = (total.Sum + sum, total.Count + count);
        }
    }

    public void Print()
    {
        Console.WriteLine(new string(' ', 29) + string.Concat(tables.Select(table => $" {table[..Math.Min(table.Length, 9)],9}")));
        foreach (var figure in totals.Keys.Select(key => key.Figure).Distinct().Order(StringComparer.Ordinal))
        {
            Console.WriteLine($"{figure,-29}" + string.Concat(tables.Select(table =>
                totals.GetValueOrDefault((figure, table)) is { Count: > 0 } total ? $" {total.Sum / total.Count,9:F3}" : $" {"-",9}")));
        }
    }
}
