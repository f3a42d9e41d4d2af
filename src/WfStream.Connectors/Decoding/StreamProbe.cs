using WfStream.Actors.Decoding;
using WfStream.Actors.Errors;
using WfStream.Actors.Sources;
using WfStream.Connectors.Fields;
using WfStream.Connectors.Fields.Lists;

namespace WfStream.Connectors.Decoding;

/// <summary>Reads a stream's first records, to choose its fields or to say why it cannot be cleaned as it is set up.</summary>
internal sealed class StreamProbe(string stream, BoundedReader reader, DecoderOptions options)
{
    private const int MostFieldsListed = 20;

    // Whether an array is a list shows only in the sample, so the records are kept to be read again as rows.
    private const int MostBytesKept = 16 << 20;
    private const int MostRows = 5 * RecordSample.Capacity;

    private readonly List<InputRecord> kept = [];
    private long bytesKept;
    private RecordSample? rows;

    public RecordSample Sample { get; } = new();

    /// <summary>What the last choice was made from: the sample, with a row for each element where it has lists.</summary>
    public RecordSample Rows => rows ?? Sample;

    private IEnumerable<FieldSample> AllFields => Rows.Fields.Union(Sample.Fields);

    /// <summary>How many of the records did not decode.</summary>
    public int Failures { get; private set; }

    /// <summary>What was wrong with the first of them.</summary>
    public string? FirstFailure { get; private set; }

    public void Add(ReadOnlySpan<InputRecord> records)
    {
        for (var i = 0; i < records.Length && Sample.Records < RecordSample.Capacity; i++)
        {
            var bypass = reader.Read(records[i], Sample);
            if (bypass is null)
            {
                Sample.Commit(records[i].Key);
                Keep(records[i]);
            }
            else
            {
                Sample.Discard();
                Failures += bypass.Reject ? 1 : 0;
                FirstFailure ??= bypass.Reject ? bypass.Detail : null;
            }
        }
    }

    /// <summary>Chooses the fields, or throws if the format or a setting is plainly wrong.</summary>
    /// <param name="isComplete">Whether the sample is all that there will be, so that any doubt must be settled now.</param>
    /// <param name="isFormatProven">Whether other records of the stream have been judged, so that these cannot condemn it.</param>
    public FieldChoice Choose(bool isComplete, bool isFormatProven = false)
    {
        var isFinal = isComplete || Sample.Records >= RecordSample.Enough;
        var choice = ChooseUnchecked(isProvisional: !isFinal || Sample.Records == 0);
        var isHopeless = !isFormatProven && (isComplete || Sample.Records + Failures >= options.MaxUndecodable)
            && (!choice.JudgesAnything || (choice.Names.Count == 0 && Failures > Sample.Records));

        // Stray bytes can be valid JSON, such as a lone digit, so a few successes do not prove the format.
        if (Failures > Sample.Records && isHopeless)
        {
            var escape = isComplete ? "" : " If only the first records are broken, raise --max-undecodable.";
            throw new StageException($"No record of {stream} can be read ({Failures} tried). The first fails because {FirstFailure}. Check --format.{escape}");
        }

        if (Sample.Records > 0 && (choice.JudgesAnything || !isFormatProven))
        {
            CheckNames(isFinal || isHopeless, isComplete);
            CheckFields(choice, isFinal, isHopeless);
        }

        return choice;
    }

    /// <summary>Chooses the fields, whatever may be wrong.</summary>
    public FieldChoice ChooseUnchecked(bool isProvisional)
    {
        var lists = ReadLists();
        return new FieldChooser(Rows, options.Rules).Choose(isProvisional) with { Lists = lists };
    }

    /// <summary>Throws unless the records so far have a field that a flag names, however few they are.</summary>
    public void Require(string flag, string name)
    {
        ReadLists();
        Check(flag, name, string.Equals, isFinal: true);
    }

    private static string List(IEnumerable<string> items) =>
        string.Join(", ", items.Take(MostFieldsListed)) + (items.Skip(MostFieldsListed).Any() ? ", …" : "");

    private void Keep(in InputRecord record)
    {
        if (options.Rules is { JudgesWholeRecords: true, HasKnownGood: false } && bytesKept < MostBytesKept)
        {
            kept.Add(record with { Value = record.Value.ToArray() });
            bytesKept += record.Size;
        }
    }

    private List<string> ReadLists()
    {
        var lists = kept.Count > 0 ? ListFinder.Find(Sample, options.Rules) : [];
        rows = lists.Count > 0 ? new RecordSample { HasMadeUpKeys = Sample.HasMadeUpKeys } : null;
        var unpacker = new ListUnpacker(lists, reader);
        foreach (var record in kept.TakeWhile(_ => rows?.Records < MostRows))
        {
            unpacker.Read(record);
            for (var row = 0; row < unpacker.Rows; row++)
            {
                unpacker.Replay(row, rows!);
                rows!.Commit(record.Key);
            }
        }

        return lists;
    }

    private void CheckNames(bool isFinal, bool isComplete)
    {
        var rules = options.Rules;
        foreach (var pattern in rules.Fields)
        {
            Check("--fields", pattern, FieldRules.Matches, isFinal);
        }

        // On a topic, a field to ignore may be one that only some producers send.
        foreach (var pattern in isComplete ? rules.Ignore : [])
        {
            Check("--ignore", pattern, FieldRules.Matches, isFinal);
        }

        foreach (var pattern in isComplete ? rules.Roles.Keys : [])
        {
            Check("--roles", pattern, FieldRules.Matches, isFinal);
        }

        var isOneField = Sample.Fields.Exists(field => field.Field.Path == rules.GroupBy);
        foreach (var field in isOneField ? [] : rules.GivenNaming.Fields)
        {
            Check("--group-by", field, string.Equals, isFinal);
        }

        Check("--label", rules.Label, string.Equals, isFinal);
        Check("--time-field", rules.TimeField, string.Equals, isFinal);
    }

    private void Check(string flag, string? name, Func<string, string, bool> matches, bool isFinal)
    {
        if (name is null || AllFields.Any(field => matches(name, field.Field.Path)))
        {
            return;
        }

        var paths = Rows.Fields.Select(field => field.Field.Stem).Distinct().ToList();
        var nearest = paths.Find(path => path.EndsWith("." + name, StringComparison.OrdinalIgnoreCase)) ?? NearMiss.Among(paths, name);

        // A field may be one that few records have, so a small sample convicts only what looks like a slip.
        if (!isFinal && (nearest is null || options.Rules.Fields.Contains(nearest) || Sample.Records < options.MaxUndecodable))
        {
            return;
        }

        var hint = nearest is null ? "" : $" Did you mean '{nearest}'?";
        throw new SettingException($"{flag} names '{name}', which the first {Sample.Records} records of {stream} do not have.{hint} Their fields are: {List(paths)}.");
    }

    private void CheckFields(FieldChoice choice, bool isFinal, bool isHopeless)
    {
        var texts = Rows.Fields.Where(field => field.Texts.Count > 0 && field.Numbers.Count == 0);
        if (isFinal && texts.FirstOrDefault(field => choice.Names.Contains(field.Field.Path)) is { } text)
        {
            throw new SettingException(options.Rules.RoleOf(text.Field.Path) is null
                ? $"--fields names '{text.Field.Path}', which holds text in {stream}. "
                    + "With a given or adaptive --alpha, only numbers and booleans can be judged."
                : $"--roles makes '{text.Field.Path}' a number, but it holds text in {stream}.");
        }

        if (isHopeless && !options.Rules.HasRules)
        {
            var reasons = List(choice.Notes.Select(note => $"{note.Field} ({note.Why})"));
            throw new StageException($"{stream} has no field to judge. Its first {Sample.Records} records hold: {reasons}. Name numeric fields with --fields, or check --format.");
        }
    }
}
