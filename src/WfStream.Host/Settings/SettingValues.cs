using WfStream.Actors.Errors;

namespace WfStream.Host.Settings;

/// <summary>A setting's text, and where it was found, for error messages.</summary>
internal sealed record GivenSetting(Setting Setting, IReadOnlyList<string> Texts, string Source)
{
    /// <summary>Set in place of the texts, for a part of a settings file that no flag could spell.</summary>
    public YamlPlace? Section { get; init; }

    /// <summary>If set, it holds only when this topic is the one input.</summary>
    public string? Topic { get; init; }
}

/// <summary>The parsed settings of one command.</summary>
internal sealed class SettingValues
{
    private readonly Dictionary<string, object?> values = [];
    private readonly Dictionary<string, GivenSetting> latest = [];
    private readonly List<GivenSetting> given;

    /// <summary>Parses what was given. A later entry overrides an earlier one, except that pairs add up.</summary>
    public SettingValues(IEnumerable<GivenSetting> given)
    {
        this.given = [.. given];
        var named = this.given.FindLast(entry => entry.Setting.Name == KafkaSettings.Input.Name);
        string? input = named is null ? null : (string?)Parse(named);
        foreach (var entry in this.given.Where(entry => entry.Topic is null || entry.Topic == input))
        {
            latest[entry.Setting.Name] = entry.Setting.Shape == SettingShape.Pairs
                && latest.TryGetValue(entry.Setting.Name, out var earlier)
                ? entry with { Texts = [.. earlier.Texts, .. entry.Texts] }
                : entry;
        }

        foreach (var (name, entry) in latest)
        {
            values[name] = Parse(entry);
        }
    }

    /// <summary>The topics that have settings of their own.</summary>
    public IEnumerable<string> OverriddenTopics => given.Select(entry => entry.Topic).OfType<string>().Distinct();

    /// <summary>Its value, or its default.</summary>
    public T Get<T>(Setting<T> setting) => values.TryGetValue(setting.Name, out object? value) ? (T)value! : setting.Default;

    /// <summary>Its value, or null if the user did not set it.</summary>
    public T? Given<T>(Setting<T> setting)
        where T : struct => IsSet(setting) ? Get(setting) : null;

    public string Require(Setting<string?> setting) =>
        Get(setting) ?? throw new SettingException($"{setting.Flag} is required. {setting.Help}");

    /// <summary>A setting that is set, as the user typed it.</summary>
    public IReadOnlyList<string> TextsOf(Setting setting) => latest[setting.Name].Texts;

    public YamlPlace? SectionOf(Setting setting) => latest.GetValueOrDefault(setting.Name)?.Section;

    /// <summary>These values, with one more as if it were the last flag.</summary>
    public SettingValues With(Setting setting, string text) => new([.. given, new GivenSetting(setting, [text], setting.Flag)]);

    public bool IsSet(Setting setting) => values.ContainsKey(setting.Name);

    /// <summary>Refuses the first of the settings that is set, finishing the sentence "--name …" with the reason.</summary>
    public void Refuse(string reason, params IEnumerable<Setting> settings)
    {
        if (settings.FirstOrDefault(setting => values.GetValueOrDefault(setting.Name) is not (null or false)) is { } set)
        {
            throw new SettingException($"{set.Flag} {reason}.");
        }
    }

    private static object? Parse(GivenSetting entry)
    {
        try
        {
            return entry.Setting.Parse(entry.Texts);
        }
        catch (FormatException error)
        {
            string quoted = entry.Setting.IsSecret ? "" : $", not '{string.Join(',', entry.Texts)}'";
            throw new SettingException($"{entry.Source} {error.Message}{quoted}.");
        }
    }
}
