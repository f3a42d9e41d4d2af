using WfStream.Actors.Errors;
using YamlDotNet.RepresentationModel;

namespace WfStream.Host.Settings;

/// <summary>Reads a settings file: a YAML (or JSON) mapping whose keys are the flags' names.</summary>
internal static class SettingsFile
{
    /// <summary>A topic's own settings come last, so that they override the rest of the file.</summary>
    public static List<GivenSetting> Read(string path, SettingScope scope)
    {
        var entries = Load(path).ToLookup(entry => entry.Key == TopicSections.Key);
        return [.. Read(entries[false], scope), .. entries[true].SelectMany(topics => TopicSections.Read(topics, own => Read(own, scope)))];
    }

    private static List<GivenSetting> Read(IEnumerable<YamlPlace> entries, SettingScope scope)
    {
        var given = new List<GivenSetting>();
        foreach (var entry in entries)
        {
            string source = $"'{entry.Key}' ({entry.Source})";
            var section = RuleSettings.Sections.FirstOrDefault(each => each.Name == entry.Key);
            if ((section ?? scope.Find(entry.Key, source, setting => setting.Name)) is { } setting && !entry.IsNull)
            {
                given.Add(section is null
                    ? new GivenSetting(setting, Texts(entry.Node, setting, source), source)
                    : new GivenSetting(section, ["true"], source) { Section = entry });
            }
        }

        return given;
    }

    private static IEnumerable<YamlPlace> Load(string path) => YamlPlace.Load(path, "settings file") switch
    {
        [] => [],
        [var only] when only.IsMapping || only.IsNull => only.Members,
        _ => throw new SettingException($"The settings file {path} must hold one set of lines such as 'window: 1000'."),
    };

    private static string[] Texts(YamlNode node, Setting setting, string source) => (setting.Shape, node) switch
    {
        (SettingShape.List, YamlScalarNode names) => names.ToString().Split(',', StringSplitOptions.TrimEntries),
        (_, YamlScalarNode one) => [one.ToString()],
        (_, YamlSequenceNode items) when setting.TakesList && items.All(item => item is YamlScalarNode) => [string.Join(',', items)],
        (not SettingShape.Single, YamlSequenceNode items) when items.All(item => item is YamlScalarNode) =>
            [.. items.Select(item => item.ToString())],
        (SettingShape.Pairs, YamlMappingNode pairs) when pairs.All(pair => pair.Value is YamlScalarNode) =>
            [.. pairs.Select(pair => $"{pair.Key}={pair.Value}")],
        (SettingShape.List, _) => throw new SettingException($"{source} must be a list of names."),
        (SettingShape.Pairs, _) => throw new SettingException($"{source} must hold 'key: value' lines."),
        _ => throw new SettingException($"{source} must be a single value."),
    };
}
