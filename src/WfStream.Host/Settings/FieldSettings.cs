using WfStream.Actors.Errors;
using WfStream.Connectors.Fields;

namespace WfStream.Host.Settings;

/// <summary>Which of a record's fields are judged.</summary>
internal static class FieldSettings
{
    private const string NoSeries = "none";

    public static readonly Setting<IReadOnlyList<string>> Fields = Setting.List(
        "fields",
        "The fields to judge: paths such as engine.rpm, whole objects or arrays, or patterns with *. "
            + "By default they are chosen from the first records.");

    public static readonly Setting<IReadOnlyList<string>> Ignore = Setting.List(
        "ignore", "Fields that are never judged, and never named as an incident's cause.");

    public static readonly Setting<IReadOnlyDictionary<string, string>> Roles = Setting.Pairs(
        "roles", "What a field is, where its schema, name and values mislead: measurement, meter, code, text, time or id.") with
    { Placeholder = "FIELD=ROLE", IsSecret = false };

    public static readonly Setting<string?> GroupBy = Setting.Text(
        "group-by",
        "A,B|none",
        "The fields that name a series, such as a device and a metric. "
            + "Each series has a baseline of its own. By default they are found.") with
    { TakesList = true };

    public static readonly Setting<bool> GroupByKey = Setting.Switch(
        "group-by-key", "Judge each message key against a baseline of its own.");

    public static readonly Setting<MissingPolicy> OnMissing = Setting.Choice<MissingPolicy>(
        "on-missing", "For a record that lacks a judged field: judge it on the rest, keep it unjudged, or reject it.", MissingPolicy.Judge);

    /// <summary>The settings that topics and files share.</summary>
    public static IReadOnlyList<Setting> Shared => [Fields, Ignore, Roles, GroupBy, OnMissing];

    /// <summary>The settings that only a topic has.</summary>
    public static IReadOnlyList<Setting> ForTopics => [GroupByKey];

    /// <summary>The grouping that the user gave, as it is spelled in a baseline's fingerprint, or null.</summary>
    public static string? Grouping(SettingValues values) => Read(values).GivenNaming.Spelling;

    public static FieldRules Read(SettingValues values)
    {
        if (values.Get(GroupByKey))
        {
            values.Refuse($"cannot be combined with {GroupByKey.Flag}", GroupBy);
        }

        var isDefaultMode = values.Get(PipelineSettings.Alpha) == PipelineSettings.Alpha.Default;
        var hasKnownGood = values.IsSet(PipelineSettings.Baseline);
        var rules = new FieldRules
        {
            Fields = values.Get(Fields),
            Ignore = values.Get(Ignore),
            GroupBy = values.Get(GroupBy) is var fields and not NoSeries ? fields : null,
            GroupByKey = values.Get(GroupByKey),
            Label = values.Get(FileSettings.Label),
            TimeField = values.Get(FileSettings.TimeField),
            OnMissing = values.Get(OnMissing),
            Roles = values.Get(Roles).ToDictionary(pair => pair.Key, pair => ReadRole(pair.Key, pair.Value)),
            JudgesWholeRecords = isDefaultMode,
            HasKnownGood = hasKnownGood,
            HasRules = RuleSettings.Sections.Append(RuleSettings.Contract).Any(values.IsSet),

            // The records of --baseline are one series, unless the user says what names theirs.
            FindsSeries = isDefaultMode && !hasKnownGood && !values.IsSet(GroupBy) && !values.Get(GroupByKey),
        };
        if (rules.GroupBy is not null && rules.GivenNaming.Fields.Count == 0)
        {
            throw new SettingException($"{GroupBy.Flag} must name fields, or be {NoSeries}.");
        }

        if (rules.Fields.FirstOrDefault(field => rules.FlagThatExcludes(field) is not null) is { } both)
        {
            throw new SettingException(
                $"{Fields.Flag} and {rules.FlagThatExcludes(both)} both name '{both}'. A field can have only one role.");
        }

        return rules;
    }

    private static FieldRole ReadRole(string field, string text)
    {
        var roles = Enum.GetValues<FieldRole>();
        var names = Array.ConvertAll(roles, Setting.Spell);
        return Array.IndexOf(names, text.Trim().ToLowerInvariant()) is >= 0 and var index
            ? roles[index]
            : throw new SettingException(
                $"{Roles.Flag} gives '{field}' the role '{text}'. It must be one of {string.Join(", ", names)}.");
    }
}
