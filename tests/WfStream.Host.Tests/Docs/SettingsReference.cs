using System.Text;
using WfStream.Host.Clean;
using WfStream.Host.Settings;

namespace WfStream.Host.Tests.Docs;

/// <summary>The tables of docs/settings.md, from the settings' own declarations.</summary>
internal static class SettingsReference
{
    /// <summary>A setting goes in the first section that has it.</summary>
    private static readonly (string Title, IEnumerable<Setting> Settings)[] Sections =
    [
        ("Kafka", [.. KafkaSettings.All, .. DeliverySettings.All]),
        ("Windows and judging", PipelineSettings.All.Except(SolverSettings.All)),
        ("Fields and formats", FormatSettings.All),
        ("Files", [.. CleanOutputs.All, .. FileSettings.All]),
        ("Solvers, with a given or adaptive α", SolverSettings.All),
        ("HTTP and logs", [.. WebSettings.All, .. LogSettings.All]),
        ("Remote workers", ClusterSettings.All),
        ("Others", CommandList.All.SelectMany(command => command.Settings)),
    ];

    public static string Write()
    {
        var text = new StringBuilder();
        var listed = new HashSet<string>();
        foreach (var (title, settings) in Sections)
        {
            text.Append("\n## ").Append(title).Append("\n\n| Setting | Default | Meaning | Commands |\n| --- | --- | --- | --- |\n")
                .AppendJoin("", settings.Where(setting => listed.Add(setting.Name)).Select(Row));
        }

        return text.ToString();
    }

    private static string Row(Setting setting)
    {
        string spelling = $"{(setting.Alias is null ? "" : $"{setting.Alias}, ")}{setting.Flag} {setting.Placeholder}".Trim();
        var users = CommandList.All.Where(command => command.Settings.Any(each => each.Name == setting.Name)).Select(command => command.Name);
        return $"| `{spelling.Replace("|", "\\|", StringComparison.Ordinal)}` | {setting.DefaultText} | {setting.Help} | {string.Join(", ", users)} |\n";
    }
}
