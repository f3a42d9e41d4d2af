using WfStream.Actors.Errors;

namespace WfStream.Host.Settings;

/// <summary>
/// The settings that a command takes, among those of all commands. One file or one environment may serve several
/// commands, so another command's setting is passed over there, and only one that no command has is an error.
/// </summary>
internal sealed class SettingScope(IReadOnlyList<Setting> own, IEnumerable<Setting> all)
{
    /// <summary>The command's own setting of that name, or null if it is another command's.</summary>
    public Setting? Find(string name, string source, Func<Setting, string> spell, Func<Setting, bool>? matches = null)
    {
        matches ??= setting => spell(setting) == name;
        if (own.FirstOrDefault(matches) is { } found)
        {
            return found;
        }

        return all.Any(matches) ? null : throw Unknown(name, source, all.Select(spell));
    }

    public static SettingException Unknown(string name, string source, IEnumerable<string> known) =>
        new($"{source} is not a setting.{(NearMiss.Among(known, name) is { } near ? $" Did you mean {near}?" : "")}");
}
