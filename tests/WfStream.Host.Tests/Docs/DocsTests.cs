using System.Text.RegularExpressions;

namespace WfStream.Host.Tests.Docs;

public sealed partial class DocsTests
{
    private static readonly string[] Pages = [Repository.PathOf("README.md"), .. Directory.GetFiles(Repository.PathOf("docs"), "*.md")];

    [Fact]
    public void The_settings_page_lists_exactly_the_declared_settings()
    {
        string path = Repository.PathOf("docs/settings.md"), page = File.ReadAllText(path);
        string expected = page[..(page.IndexOf("-->\n", StringComparison.Ordinal) + 4)] + SettingsReference.Write();
        if (Environment.GetEnvironmentVariable("WFSTREAM_TEST_UPDATE") == "1")
        {
            File.WriteAllText(path, page = expected);
        }

        Assert.Equal(expected, page);
    }

    [Fact]
    public void Every_command_in_the_docs_uses_only_flags_that_its_verb_has()
    {
        var uses = (
            from page in Pages
            from line in Invocation().Matches(File.ReadAllText(page).Replace("\\\n", " ", StringComparison.Ordinal))
            from command in CommandList.All.Where(command => command.Name == line.Groups[1].Value)
            from flag in Flag().Matches(line.Groups[2].Value)
            select (Page: Path.GetFileName(page), Command: command, Flag: flag.Value)).ToList();

        Assert.NotEmpty(uses);
        Assert.All(uses, use => Assert.Contains(use.Flag, use.Command.Settings.Select(setting => setting.Flag).Concat(["--config", "--help"])));
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading_that_exist()
    {
        var links = Pages.SelectMany(page => Link().Matches(File.ReadAllText(page)), (page, link) => (
            File: link.Groups[1].Length == 0 ? page : Path.GetFullPath(link.Groups[1].Value, Path.GetDirectoryName(page)!),
            Anchor: link.Groups[2].Value)).ToList();

        Assert.NotEmpty(links);
        Assert.All(links, link => Assert.True(Path.Exists(link.File), link.File));
        Assert.All(links.Where(link => link.Anchor != ""), link => Assert.Contains(link.Anchor, File.ReadLines(link.File).Where(line => line.StartsWith('#')).Select(Anchor)));
    }

    private static string Anchor(string heading) =>
        string.Concat(heading.TrimStart('#', ' ').ToLowerInvariant().Replace(' ', '-').Where(c => char.IsLetterOrDigit(c) || c is '-' or '_'));

    [GeneratedRegex(@"wfstream (\w+)([^`|\n]*)")]
    private static partial Regex Invocation();

    [GeneratedRegex(@"(?<=\s)--[a-z-]+")]
    private static partial Regex Flag();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]*)#?([^)]*)\)")]
    private static partial Regex Link();
}
