using System.Text.Json;

namespace WfStream.Accuracy.RealStreams;

/// <summary>The streams of a folder, laid out as the README beside this project says. Each file is read once.</summary>
internal sealed class StreamFolder(string root)
{
    private const int HostRecords = 15_000;

    private readonly Dictionary<string, LabelledStream> read = [];

    /// <summary>Streams with the faults that really happened. Those of one source and header come again as one fleet.</summary>
    public IEnumerable<LabelledStream> Recorded()
    {
        List<LabelledStream> streams = [.. In("recorded")];
        var fleets = streams
            .GroupBy(stream => (stream.Source, Header: string.Join(',', stream.Columns)))
            .Where(sites => sites.Count() > 1);
        return streams.Concat(fleets.Select(sites => Fleet([.. sites])));
    }

    /// <summary>Streams with no known fault.</summary>
    public IEnumerable<LabelledStream> Ordinary() => In("ordinary");

    /// <summary>The streams that episodes are written into, with their own faults unscored.</summary>
    public IEnumerable<(LabelledStream Stream, Roles Roles)> Hosts()
    {
        var json = File.ReadAllBytes(Path.Combine(root, "hosts.json"));
        foreach (var (key, roles) in JsonSerializer.Deserialize<OrderedDictionary<string, Roles>>(json, JsonSerializerOptions.Web) ?? [])
        {
            var words = key.Split(' ');
            var whole = Read(Path.Combine(root, words[0] + LabelledStream.Extension));
            var rows = whole.Rows.Take(HostRecords).Select(row => row.IsBad == true ? row with { IsBad = null } : row);
            var host = whole with { Rows = [.. rows] };
            yield return (words is [_, "narrow"] ? Narrow(host, roles) : host, roles);
        }
    }

    /// <summary>The sites as they would come on one topic. The first column is their time, in a spelling that sorts.</summary>
    private static LabelledStream Fleet(LabelledStream[] sites)
    {
        var name = $"fleet of {sites[0].Source}";
        var rows = sites.SelectMany(site =>
        {
            var place = site.Name.Split('_', 2)[^1];
            return site.Rows.Select(row => row with { Cells = [.. row.Cells, place] });
        });
        return new LabelledStream(
            name, name, [.. sites[0].Columns, "site"], [.. rows.OrderBy(row => row.Cells[0], StringComparer.Ordinal)]);
    }

    /// <summary>A record for each value, as metrics are sent.</summary>
    private static LabelledStream Narrow(LabelledStream wide, Roles roles)
    {
        var time = wide.ColumnOf(roles.Time ?? throw new InvalidDataException($"{wide.Name} needs a time to be made narrow."));
        var metrics = wide.Columns.Index().Where(column => column.Index != time).ToList();
        var rows = wide.Rows.SelectMany(row =>
            metrics.Select(metric => row with { Cells = [row.Cells[time], metric.Item, row.Cells[metric.Index]] }));
        return new LabelledStream(
            wide.Source, $"{wide.Name} narrow", [roles.Time, "metric", "value"], [.. rows.Take(HostRecords)]);
    }

    private IEnumerable<LabelledStream> In(string folder) =>
        Directory.GetFiles(Path.Combine(root, folder), "*" + LabelledStream.Extension) is [_, ..] paths
            ? paths.Order(StringComparer.Ordinal).Select(Read)
            : throw new FileNotFoundException($"{Path.Combine(root, folder)} holds no {LabelledStream.Extension} file.");

    private LabelledStream Read(string path) => read.GetValueOrDefault(path) ?? (read[path] = LabelledStream.Read(path));
}
