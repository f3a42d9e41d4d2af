namespace WfStream.Host.Tests.Architecture;

public sealed class LayerTests
{
    private const string High = """
        namespace Shop.High;
        class Till { public const int Most = 3; }
        enum Coin { Penny }
        static class Sums { public static int Twice(this int number) => 2 * number; }
        """;

    public static TheoryData<string> Projects =>
        [.. Directory.GetDirectories(Repository.PathOf("src")).Select(folder => Path.GetFileName(folder))];

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_folder_uses_only_those_that_the_architecture_page_lists_before_it(string project)
    {
        string root = Repository.PathOf($"src/{project}");
        var files = Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
            .Select(file => (Path.GetRelativePath(root, file).Replace('\\', '/'), File.ReadAllText(file)));

        var breaches = new Layers(project, ListedFolders(project)).Breaches(files);

        Assert.True(breaches.Count == 0, $"See Layers in docs/architecture.md. In {project}:\n{string.Join('\n', breaches)}");
    }

    [Theory]
    [InlineData("Till? till;", "Till")]
    [InlineData("int most = Till.Most;", "Till")]
    [InlineData("int coin = (int)Shop.High.Coin.Penny;", "Coin")]
    [InlineData("int six = 3.Twice();", "Twice")]
    [InlineData("object Sum(Unknown list) => list.Select(each => new Till());", "Till")]
    public void A_use_of_a_later_folder_is_a_breach(string member, string used)
    {
        (string, string)[] files = [("High/A.cs", High), ("Low/B.cs", $"using Shop.High; namespace Shop.Low; class B {{ {member} }}")];

        Assert.Equal([$"Low/B.cs uses {used} of High, which is listed later"], new Layers("Shop", ["Low", "High"]).Breaches(files));
        Assert.Empty(new Layers("Shop", ["High", "Low"]).Breaches(files));
    }

    [Fact]
    public void A_member_that_is_only_named_like_a_later_type_is_no_breach() => Assert.Empty(new Layers("Shop", [".", "High"])
        .Breaches([("High/A.cs", High), ("B.cs", "namespace Shop; class B { int Till => 1; int Next => Till + 1; }")]));

    [Fact]
    public void An_unlisted_folder_a_missing_one_and_a_misplaced_namespace_are_breaches() => Assert.Equal(
        ["New is not listed", "Gone is listed, but has no source", "New/B.cs is not in the namespace Shop.New"],
        new Layers("Shop", ["Gone", "High"]).Breaches([("High/A.cs", High), ("New/B.cs", "namespace Shop; class B;")]));

    /// <summary>What stands in backticks in the first column of the table under the project's heading.</summary>
    private static List<string> ListedFolders(string project) =>
    [
        .. File.ReadLines(Repository.PathOf("docs/architecture.md"))
            .SkipWhile(line => line != $"### {project}").Skip(1)
            .TakeWhile(line => !line.StartsWith('#'))
            .Where(line => line.StartsWith("| `", StringComparison.Ordinal))
            .SelectMany(row => row.Split('|')[1].Split([',', ' ', '`'], StringSplitOptions.RemoveEmptyEntries)),
    ];
}
