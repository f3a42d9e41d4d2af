using WfStream.Actors.Errors;
using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace WfStream.Host.Settings;

/// <summary>A part of a YAML or JSON file. What is wrong with it is a <see cref="SettingException"/> with its line.</summary>
/// <param name="Node">The part.</param>
/// <param name="File">The file's path.</param>
/// <param name="Key">The key that it stands under.</param>
/// <param name="Line">That key's line, or its own if it is an item of a list.</param>
internal sealed record YamlPlace(YamlNode Node, string File, string Key, long Line)
{
    public string Source => $"{File}, line {Line}";

    /// <summary>Whether it is written without quotes, so that it may be a number, a boolean or a null.</summary>
    public bool IsPlain => Node is YamlScalarNode { Style: ScalarStyle.Plain };

    public bool IsNull => IsPlain && Text is "" or "~" or "null";

    public bool IsMapping => Node is YamlMappingNode;

    public bool IsList => Node is YamlSequenceNode;

    public string Text => Node is YamlScalarNode scalar ? scalar.Value ?? "" : throw Wrong("must be a single value");

    public double Number =>
        SettingText.TryNumber(Text, out double number) ? number : throw Wrong($"must be a number, not '{Text}'");

    public int Count => Read(text => (int)SettingText.Integer(text, 0, int.MaxValue));

    public bool Boolean => Read(SettingText.Boolean);

    public IEnumerable<YamlPlace> Members => Node switch
    {
        YamlMappingNode members when members.All(member => member.Key is YamlScalarNode) =>
            members.Select(member => new YamlPlace(member.Value, File, member.Key.ToString(), member.Key.Start.Line)),
        _ => IsNull ? [] : throw Wrong("must hold 'key: value' lines"),
    };

    public IEnumerable<YamlPlace> Items => Node is YamlSequenceNode items
        ? items.Select(item => new YamlPlace(item, File, Key, item.Start.Line))
        : IsNull ? [] : throw Wrong("must be a list, such as [a, b]");

    /// <summary>A member, or null if it is absent or null.</summary>
    public YamlPlace? this[string key] => Members.FirstOrDefault(member => member.Key == key && !member.IsNull);

    /// <summary>A file's documents.</summary>
    /// <param name="path">The file.</param>
    /// <param name="kind">What it is, such as "settings file".</param>
    public static List<YamlPlace> Load(string path, string kind)
    {
        var yaml = new YamlStream();
        try
        {
            using var reader = new StreamReader(path);
            yaml.Load(reader);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new SettingException($"Cannot read the {kind} {path}: {error.Message}");
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException)
        {
            string line = error is YamlException located ? $", line {located.Start.Line}," : "";
            throw new SettingException($"The {kind} {path}{line} is not valid YAML: {error.Message}");
        }

        return [.. yaml.Documents.Select(document => new YamlPlace(document.RootNode, path, kind, document.RootNode.Start.Line))];
    }

    /// <summary>Reads its text with a parser whose <see cref="FormatException"/> says "must be …".</summary>
    public T Read<T>(Func<string, T> parse)
    {
        try
        {
            return parse(Text);
        }
        catch (FormatException error)
        {
            throw Wrong(error.Message);
        }
    }

    public SettingException Wrong(string problem) => new($"'{Key}' ({Source}) {problem}.");
}
