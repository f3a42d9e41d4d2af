using System.Text;
using WfStream.Actors.Decoding;
using WfStream.Actors.Events;
using WfStream.Connectors.Decoding;
using WfStream.Connectors.Fields;
using WfStream.Host.Settings;
using WfStream.Host.Terminals;

namespace WfStream.Host.Inspect;

/// <summary>A commented settings file that pins the chosen fields, and shows what is worth setting next.</summary>
internal static class SettingsDraft
{
    /// <param name="source">What was sampled.</param>
    /// <param name="choice">The fields that were chosen.</param>
    /// <param name="probe">What they were chosen from.</param>
    /// <param name="values">The settings that the user gave.</param>
    /// <param name="carried">Those of them to repeat in the file.</param>
    public static string Write(
        string source, FieldChoice choice, StreamProbe probe, SettingValues values, IEnumerable<Setting> carried)
    {
        var yaml = new StringBuilder();
        Comment(yaml, $"WfStream settings, from {Words.Count(probe.Sample.Records)} records of {source}.");
        Comment(yaml, "Use them with --config FILE. Each key is the name of a flag, and flags override it.");
        foreach (var setting in carried.Where(values.IsSet))
        {
            var texts = values.TextsOf(setting).Select(Quote);
            yaml.Append(setting.IsSecret
                ? $"# {setting.Name} may hold a secret, so it is left out. Give it as a flag, or in {setting.Variable}.\n"
                : $"{setting.Name}: {(setting.Shape == SettingShape.Single ? texts.Last() : $"[{string.Join(", ", texts)}]")}\n");
        }

        yaml.Append("\n# The fields to judge. Without this list they are chosen again from the first records.\nfields:\n");
        foreach (var note in choice.Notes.OrderBy(note => !note.Chosen))
        {
            foreach (var name in NamesOf(note, choice, probe.Rows))
            {
                // The field of --time-field cannot be in the list as well.
                var isListed = note.Chosen && name != values.Get(FileSettings.TimeField);
                yaml.Append(isListed ? "  - " : "  # - ").Append(Quote(name)).Append("  ");
                Comment(yaml, note.Why);
            }
        }

        WriteRoles(yaml, choice, values.Get(FieldSettings.Roles));
        PinSeries(yaml, SeriesNaming.Parse(choice.Grouping));
        Suggest(yaml, values, FieldSettings.OnMissing, FieldSettings.OnMissing.DefaultText);
        Suggest(yaml, values, PipelineSettings.Sensitivity, PipelineSettings.Sensitivity.DefaultText);
        Suggest(yaml, values, PipelineSettings.Shadow, "true");
        Comment(yaml.Append('\n'), "What you know for certain. A record that breaks it is rejected, from the first.");
        Comment(yaml, "rules:");
        Comment(yaml, $"  {Quote(choice.Names is [var first, ..] ? first : "price")}: {{min: 0, required: true}}");
        return yaml.ToString();
    }

    // An array's name stands for all of its numbers, so it will do only if all of them were chosen.
    private static List<string> NamesOf(FieldNote note, FieldChoice choice, RecordSample sample)
    {
        var names = choice.Names.Where(name => Field.StemOf(name) == note.Field).ToList();
        var covered = sample.Fields.Count(field => FieldRules.Matches(note.Field, field.Field.Path) && !MeasurementTest.IsText(field));
        return names.Count == 0 || names.Count == covered ? [note.Field] : names;
    }

    // A listed number is taken for a measurement, so the role of a time that is written as one must be pinned.
    private static void WriteRoles(StringBuilder yaml, FieldChoice choice, IReadOnlyDictionary<string, string> given)
    {
        Comment(yaml.Append('\n'), FieldSettings.Roles.Help);
        yaml.Append(FieldSettings.Roles.Name).Append(":\n");
        foreach (var (field, role) in given)
        {
            yaml.Append("  ").Append(Quote(field)).Append(": ").Append(Quote(role)).Append('\n');
        }

        foreach (var note in choice.Notes.Where(note => note.Role is not null && !given.ContainsKey(note.Field)))
        {
            var isPinned = choice.Time is { IsJudged: true, CountsPerSecond: > 0 } time && time.Path == note.Field;
            yaml.Append(isPinned ? "  " : "  # ").Append(Quote(note.Field)).Append(": ").Append(note.Role).Append('\n');
        }
    }

    private static void PinSeries(StringBuilder yaml, SeriesNaming found)
    {
        var setting = found switch
        {
            { ByKey: true, FieldList: null } => $"{FieldSettings.GroupByKey.Name}: true",
            { ByKey: false, FieldList: { } fields } => $"{FieldSettings.GroupBy.Name}: {Quote(fields)}",
            _ => null,
        };
        if (setting is not null)
        {
            Comment(
                yaml.Append('\n'),
                "What names a series. Without this line it is found again; 'group-by: none' makes all records one series.");
            yaml.Append(setting).Append('\n');
        }
    }

    private static void Suggest(StringBuilder yaml, SettingValues values, Setting setting, string? value)
    {
        if (value is not null && !values.IsSet(setting))
        {
            Comment(yaml.Append('\n'), setting.Help);
            Comment(yaml, $"{setting.Name}: {Quote(value)}");
        }
    }

    private static void Comment(StringBuilder yaml, string text) =>
        yaml.Append("# ").Append(Printable.Lines(text.ReplaceLineEndings(" "))).Append('\n');

    private static string Quote(string text) =>
        text is not ("" or "null")
            && char.IsAsciiLetterOrDigit(text[0])
            && text.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '.' or '-')
            ? text
            : YamlText.InQuotes(text);
}
