using WfStream.Actors.Decoding;
using WfStream.Actors.Errors;
using WfStream.Connectors.Decoding;
using WfStream.Connectors.Fields;
using WfStream.Connectors.Files.Access;

namespace WfStream.Connectors.Files;

/// <summary>A file of records that are known to be good, as rows for a baseline.</summary>
/// <param name="Values">Row-major, with NaN for a missing value.</param>
/// <param name="Groups">Each row's group, or null if the stream is not grouped by a field that the file has.</param>
internal sealed record KnownGoodRecords(double[] Values, string[]? Groups)
{
    private const int MostValues = 16 << 20;

    /// <summary>Reads the file's sound records. Of a file too large to hold, it takes an even sample.</summary>
    public static KnownGoodRecords Read(string path, DecoderOptions options, IReadOnlyList<string> fields, FileHints hints)
    {
        using var file = RecordFiles.Open(RecordFiles.OpenRead(path), path, hints, options.Limits);
        var rules = new FieldRules { GroupBy = options.Rules.GroupBy };
        var source = new FileSource(file, path, options with { Rules = rules });
        var reader = new BoundedReader(file.Format, options.Limits);
        var filler = new RowFiller(new FieldChoice(fields, []), reader.Catalog, rules, watcher: null);
        List<(double[] Values, string Group)> rows = [];
        long seen = 0, stride = 1;
        foreach (var batch in source.Batches())
        {
            using var window = filler.Fill(batch.Records.Span, reader);
            for (var i = 0; i < window.Count; i++)
            {
                if (window.Bypasses[i] is null && seen++ % stride == 0)
                {
                    rows.Add((window.Row(i).ToArray(), window.Groups?[i] ?? ""));
                }
            }

            if ((long)rows.Count * (fields.Count + 8) > MostValues)
            {
                (rows, stride) = ([.. rows.Where((_, index) => index % 2 == 0)], stride * 2);
            }
        }

        var absent = fields.Where((_, column) => rows.TrueForAll(row => double.IsNaN(row.Values[column]))).Take(10).ToList();
        if (absent.Count > 0)
        {
            throw new SettingException($"--baseline {path} has no numbers for {string.Join(", ", absent)}. It needs every judged field; --ignore leaves one out.");
        }

        return new([.. rows.SelectMany(row => row.Values)], rows.Exists(row => row.Group != "") ? [.. rows.Select(row => row.Group)] : null);
    }
}
