namespace WfStream.Host.Settings;

/// <summary>Reads <c>WFSTREAM_*</c> variables.</summary>
internal static class EnvironmentSettings
{
    /// <summary>The tests' own variables, and those that Kubernetes sets for a service named after the tool.</summary>
    private static readonly string[] Foreign = ["WFSTREAM_TEST_", "_SERVICE_HOST", "_SERVICE_PORT", "_PORT_"];

    public static IEnumerable<GivenSetting> Read(IReadOnlyDictionary<string, string> environment, SettingScope scope)
    {
        foreach (var (name, text) in environment.OrderBy(variable => variable.Key, StringComparer.Ordinal))
        {
            if (name.StartsWith(Setting.VariablePrefix, StringComparison.Ordinal)
                && text.Length > 0
                && !IsForeign(name, text)
                && scope.Find(name, name, setting => setting.Variable, setting => Names(name, setting)) is { } setting)
            {
                yield return new GivenSetting(setting, Texts(name, text, setting), name);
            }
        }
    }

    private static bool IsForeign(string name, string text) =>
        Foreign.Any(part => name.Contains(part, StringComparison.Ordinal))
        || (name.EndsWith("_PORT", StringComparison.Ordinal) && text.StartsWith("tcp://", StringComparison.Ordinal));

    private static bool Names(string name, Setting setting) =>
        name == setting.Variable
        || (setting.Shape == SettingShape.Pairs && name.StartsWith(setting.Variable + "_", StringComparison.Ordinal));

    /// <summary>
    /// A pair may have a variable of its own, so that a secret store can supply it: <c>…_SASL_PASSWORD</c> is
    /// <c>sasl.password</c>.
    /// </summary>
    private static string[] Texts(string name, string text, Setting setting) => setting.Shape switch
    {
        SettingShape.List => text.Split(',', StringSplitOptions.TrimEntries),
        SettingShape.Pairs when name != setting.Variable =>
            [$"{name[(setting.Variable.Length + 1)..].ToLowerInvariant().Replace('_', '.')}={text}"],
        _ => [text],
    };
}
