namespace WfStream.Accuracy.RealStreams;

/// <summary>The parts of the benchmark.</summary>
internal enum Part
{
    Recorded,
    Ordinary,
    Episodes,
    Harmless,
}

/// <summary>Gives each stream to every contender, and prints the figures as a Markdown table with a column for each.</summary>
/// <param name="folder">The streams.</param>
/// <param name="contenders">The columns.</param>
/// <param name="seeds">The episodes and harmless changes are drawn once for each.</param>
/// <param name="progress">It gets a line for each stream and contender.</param>
internal sealed class Contest(StreamFolder folder, IReadOnlyList<IContender> contenders, int[] seeds, TextWriter progress)
{
    private const int FigureWidth = 24;

    public async Task RunAsync(IEnumerable<Part> parts, TextWriter output)
    {
        List<string> lines = [Line("", contenders.Select(each => each.Name)), Line("---", contenders.Select(_ => "---:"))];
        foreach (var part in parts)
        {
            var scores = await ScoreAsync(StreamsOf(part));
            lines.AddRange(FiguresOf(part).Select(figure => Line(figure.Name, scores.Select(own => Spell(figure.Of(own))))));
        }

        lines.ForEach(output.WriteLine);
    }

    private static IEnumerable<(string Name, Func<List<StreamScore>, double> Of)> FiguresOf(Part part)
    {
        var name = part.ToString().ToLowerInvariant();
        if (part is Part.Episodes)
        {
            foreach (var fault in Faults.All)
            {
                yield return ($"F1, {fault.Name}", all =>
                    StreamScore.Mean(all.Where(each => each.Source == fault.Name), each => each.F1));
            }
        }

        if (part is Part.Recorded or Part.Episodes)
        {
            yield return ($"F1, {name}", all => StreamScore.Mean(all, each => each.F1));
        }

        if (part is Part.Recorded)
        {
            yield return ($"runs found, {name}", all => StreamScore.Mean(all, each => each.RunsFound));
        }

        yield return ($"% lost, {name}", all => StreamScore.Mean(all, each => each.PercentLost));
        if (part is Part.Ordinary)
        {
            yield return ("% lost, worst stream", all => all.Max(each => each.PercentLost));
        }
    }

    private static string Spell(double figure) => double.IsNaN(figure) ? "-" : $"{figure:F3}";

    private IEnumerable<LabelledStream> StreamsOf(Part part) => part switch
    {
        Part.Recorded => folder.Recorded(),
        Part.Ordinary => folder.Ordinary(),
        _ => from host in folder.Hosts()
             from change in part is Part.Episodes ? Faults.All : HarmlessChanges.All
             where change.Suits(host.Roles)
             from seed in seeds
             select change.In(host.Stream, host.Roles, seed),
    };

    /// <summary>Each contender's scores.</summary>
    private async Task<List<StreamScore>[]> ScoreAsync(IEnumerable<LabelledStream> streams)
    {
        List<StreamScore>[] scores = [.. contenders.Select(_ => new List<StreamScore>())];
        foreach (var stream in streams)
        {
            foreach (var (contender, own) in contenders.Zip(scores))
            {
                var score = StreamScore.Of(stream, await contender.CleanAsync(stream));
                own.Add(score);
                await progress.WriteLineAsync($"{stream.Name,-48} F1 {Spell(score.F1),5}  runs {Spell(score.RunsFound),5}  "
                    + $"% lost {Spell(score.PercentLost),6}  {contender.Name}");
            }
        }

        return scores;
    }

    private string Line(string figure, IEnumerable<string> cells)
    {
        var padded = cells.Zip(contenders, (cell, contender) => cell.PadLeft(Math.Max(6, contender.Name.Length)));
        return $"| {figure,-FigureWidth} | {string.Join(" | ", padded)} |";
    }
}
