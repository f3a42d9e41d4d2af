using System.CommandLine;
using WfStream.Actors.Errors;
using WfStream.Host.Settings;

namespace WfStream.Host.Commands;

/// <summary>Declares one verb's settings to the argument parser, and reads back their text.</summary>
internal sealed class Flags
{
    private readonly Command verb;
    private readonly Operand? operand;
    private readonly Argument<string[]> words;
    private readonly List<(Setting Setting, Option Option)> options;

    public Flags(Command verb, Operand? operand, IReadOnlyList<Setting> settings)
    {
        (this.verb, this.operand) = (verb, operand);

        // It takes every stray word, so that a mistyped flag is reported as one and not taken for a file.
        words = new Argument<string[]>(operand?.Name ?? "word") { Description = operand?.Help, Hidden = operand is null };
        verb.Add(words);
        options = [.. settings.Select(setting => (setting, Declare(setting)))];
        options.ForEach(entry => verb.Add(entry.Option));
    }

    public (string[] Operands, List<GivenSetting> Settings) Read(ParseResult parsed)
    {
        string[] stray = [.. parsed.GetResult(words)?.Tokens.Select(token => token.Value) ?? [], .. parsed.UnmatchedTokens];

        // Only what precedes '=' is ever echoed: the rest may be a password.
        if (Array.Find(stray, IsFlag)?.Split('=')[0] is { } unknown)
        {
            throw SettingScope.Unknown(unknown, $"For '{verb.Name}', {unknown}", options.Select(entry => entry.Setting.Flag));
        }

        if (operand is not { IsRepeated: true } && stray.Skip(operand is null ? 0 : 1).FirstOrDefault() is { } extra)
        {
            throw new SettingException($"'{extra.Split('=')[0]}' was not expected. See wfstream {verb.Name} --help.");
        }

        if (parsed.Errors is [var error, ..])
        {
            throw new SettingException(error.Message);
        }

        if (operand is { IsRequired: true } && stray is [])
        {
            throw new SettingException($"'{verb.Name}' needs {operand.Name}. {operand.Help}");
        }

        return (stray, [.. options.Select(entry => Given(parsed, entry.Setting, entry.Option)).OfType<GivenSetting>()]);
    }

    private static bool IsFlag(string word) => word is ['-', '-' or (>= 'a' and <= 'z') or (>= 'A' and <= 'Z'), ..];

    private static Option Declare(Setting setting)
    {
        string[] aliases = setting.Alias is null ? [] : [setting.Alias];
        Option option = setting.Placeholder is null ? new Option<bool>(setting.Flag, aliases) : new Option<string[]>(setting.Flag, aliases);
        option.HelpName = setting.Placeholder;
        option.Description = setting.DefaultText is null ? setting.Help : $"{setting.Help} [default: {setting.DefaultText}]";
        return option;
    }

    private static GivenSetting? Given(ParseResult parsed, Setting setting, Option option)
    {
        if (parsed.GetResult(option) is not { Implicit: false } result)
        {
            return null;
        }

        string[] texts = [.. result.Tokens.Select(token => token.Value)];
        bool lacksValue = texts.Length < result.IdentifierTokenCount
            || texts.Any(text => text.StartsWith("--", StringComparison.Ordinal));
        if (setting.Placeholder is not null && lacksValue)
        {
            throw new SettingException($"{setting.Flag} needs a value: {setting.Placeholder}.");
        }

        return new GivenSetting(
            setting,
            setting.Shape switch
            {
                SettingShape.List => [.. texts.SelectMany(text => text.Split(',', StringSplitOptions.TrimEntries))],
                SettingShape.Single when texts.Distinct().Count() > 1 =>
                    throw new SettingException($"{setting.Flag} is given twice, with different values."),
                _ => texts is [] ? ["true"] : texts,
            },
            setting.Flag);
    }
}
