namespace WfStream.Speed.Rigs;

/// <summary>What the experiments of one run measure, at what size, and a temporary folder for their files.</summary>
/// <param name="tool">The tool.</param>
/// <param name="filePeer">Gives the command that <c>clean</c> is compared with.</param>
/// <param name="size">The share of the usual records and repeats.</param>
internal sealed class Bench(Tool tool, Func<string[]> filePeer, double size) : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("wfstream-speed-");
    private readonly Dictionary<Readings, string> files = [];

    public Tool Tool => tool;

    public Tool FilePeer => new(filePeer());

    /// <summary>The records of the experiments on files.</summary>
    public Readings Plain => new(Sized(300_000));

    public int Sized(int usual) => Math.Max(1, (int)Math.Round(usual * size));

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    /// <summary>Writes the readings as CSV, once, and gives the file's path.</summary>
    public string FileOf(Readings readings)
    {
        if (!files.TryGetValue(readings, out string? path))
        {
            files[readings] = path = PathOf($"readings-{files.Count}.csv");
            File.WriteAllLines(path, readings.CsvLines());
        }

        return path;
    }

    /// <summary>The time of one whole process that cleans the readings, and writes their verdicts.</summary>
    public async Task<double> CleanSecondsAsync(Tool cleaner, Readings readings, params string[] flags)
    {
        using var child = cleaner.Start(["clean", FileOf(readings), "--verdicts", PathOf("verdicts.csv"), .. flags]);
        return await child.SecondsAsync();
    }

    public async Task<double> MedianAsync(int runs, Func<Task<double>> measure) => (await InTurnAsync(runs, measure))[0];

    /// <summary>The median of each measure. Taking turns gives all the same noise.</summary>
    public async Task<double[]> InTurnAsync(int runs, params Func<Task<double>>[] measures)
    {
        var results = Array.ConvertAll(measures, _ => new List<double>());
        for (int turn = 0; turn < Sized(runs) * measures.Length; turn++)
        {
            results[turn % measures.Length].Add(await measures[turn % measures.Length]());
        }

        return Array.ConvertAll(results, each => each.Order().ElementAt(each.Count / 2));
    }

    public void Dispose() => folder.Delete(recursive: true);
}
