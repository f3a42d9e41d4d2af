using System.Text.Json;
using System.Text.RegularExpressions;
using WfStream.Host.Commands;
using WfStream.Host.Monitoring;
using WfStream.Host.Settings;
using WfStream.Host.Stages;
using WfStream.Host.Tests.Cluster;
using WfStream.Host.Tests.Monitoring;
using WfStream.Host.Tests.Wire;
using WfStream.Host.Worker;
using YamlDotNet.RepresentationModel;

namespace WfStream.Host.Tests.Deploy;

/// <summary>The files in deploy/ against the product. Their settings are read, and nothing listens or connects.</summary>
public sealed class DeployTests
{
    private const string Stage = "kubernetes/stage/stage.yaml";
    private const string Workers = "kubernetes/with-workers/workers.yaml";

    [SkippableFact]
    public async Task The_alert_rules_pass_promtool_and_each_fires_in_its_own_tests()
    {
        var tested = Found(Text("prometheus/alerts.test.yaml"), "alertname=\"(\\w+)\"");
        Assert.Equal(Found(Text("prometheus/alerts.yaml"), @"alert: (\w+)"), tested);
        Assert.Equal(tested, Found(await File.ReadAllTextAsync(Repository.PathOf("docs/operations.md")), @"`(WfStream[A-Z]\w+)`"));

        await Promtool.AssertPassesAsync(["check", "rules", PathOf("prometheus/alerts.yaml")]);
        await Promtool.AssertPassesAsync(["test", "rules", PathOf("prometheus/alerts.test.yaml")]);
    }

    [SkippableFact]
    public async Task Every_query_of_the_Grafana_dashboard_is_valid_PromQL()
    {
        var rules = Queries().Select(query => new { record = "query", expr = Regex.Replace(query, @"\$__\w+", "5m") });
        string file = Path.GetTempFileName();
        try
        {
            await File.WriteAllTextAsync(file, JsonSerializer.Serialize(new { groups = rules.Select((rule, index) => new { name = $"{index}", rules = new[] { rule } }) }));
            await Promtool.AssertPassesAsync(["check", "rules", "--lint=none", file]);
        }
        finally
        {
            File.Delete(file);
        }
    }

    [Fact]
    public async Task The_alerts_and_the_dashboard_use_only_metrics_and_label_values_that_exist()
    {
        string served = (await ObservedRun.GetAsync()).Served;
        string used = string.Join('\n', [Text("prometheus/alerts.yaml"), .. Queries()]);

        Assert.All(Found(used, @"\b((?:wfstream|dotnet)_\w+)"), name => Assert.Matches($"\n{name}[{{ ]", served));
        Assert.All(
            Regex.Matches(used, "(verdict|reason|cause)=~?\"([^\"]+)\"").SelectMany(match => match.Groups[2].Value.Split('|').Select(value => $"{match.Groups[1]}=\"{value}\"")),
            label => Assert.Contains(label, served));
    }

    [Fact]
    public void Every_variable_that_any_file_names_is_a_setting()
    {
        var settings = CommandList.All.SelectMany(command => command.Settings).ToList();
        string all = string.Concat(Directory.GetFiles(PathOf(""), "*", SearchOption.AllDirectories).Select(File.ReadAllText));

        Assert.All(Found(all, @"\b(WFSTREAM_\w+)"), name => Assert.Contains(
            settings, setting => name == setting.Variable || (setting.Shape == SettingShape.Pairs && name.StartsWith(setting.Variable + "_", StringComparison.Ordinal))));
    }

    [Fact]
    public async Task The_Compose_service_and_the_systemd_unit_start_a_stage()
    {
        var service = Documents("compose.yaml").Single()["services"]["wfstream"];
        await AssertStartsAsync(Items(service["command"]), ((YamlMappingNode)service["environment"]).Select(pair => ($"{pair.Key}", $"{pair.Value}")));

        string command = Assert.Single(Found(Text("systemd/wfstream@.service"), @"ExecStart=\S+ (.*)"));
        await AssertStartsAsync(command.Replace("%i", "wfstream").Split(' '), []);
    }

    [Theory]
    [InlineData(Stage)]
    [InlineData(Stage, "kubernetes/with-workers/borrow.yaml")]
    [InlineData(Workers)]
    public async Task Each_Kubernetes_container_starts_and_is_probed_where_it_listens(params string[] files)
    {
        var containers = files.Select(file => (YamlMappingNode)Documents(file).Single(each => $"{each["kind"]}" == "StatefulSet")["spec"]["template"]["spec"]["containers"][0]).ToList();
        var own = containers.SelectMany(container => (YamlSequenceNode)container["env"]).Cast<YamlMappingNode>()
            .Select(variable => ($"{variable["name"]}", variable.Children.TryGetValue("value", out var value) ? Regex.Replace($"{value}", @"\$\(\w+\)", "pod.invalid") : "given"));
        var shared = containers.Exists(container => container.Children.ContainsKey("envFrom")) ? Variables(Text("kubernetes/with-workers/cluster.env")) : [];

        var values = await AssertStartsAsync(Items(containers[0]["args"]), [.. shared, .. own]);

        Assert.Equal($"{values.Get(WebSettings.Http)!.Port}", $"{containers[0]["ports"][0]["containerPort"]}");
        Assert.Equal([HealthRoutes.Live, HealthRoutes.Ready, MetricSet.Path], Found(Text(files[0]), @"path: (/[\w/]+)"));
    }

    [Fact]
    public void The_image_runs_as_a_user_other_than_root_and_has_the_version_that_the_manifests_ask_for()
    {
        Assert.Matches(@"\nUSER [1-9]\d*\n", Text("Dockerfile"));
        Assert.Equal([Host.Cluster.Wire.Hello.Current.Version], Found(Text("Dockerfile") + Text(Stage) + Text(Workers), @"wfstream:([\d.]+)"));
    }

    /// <summary>Reads the settings as the command would, in the image's environment and with the files that are mounted in it.</summary>
    private static async Task<SettingValues> AssertStartsAsync(string[] arguments, IEnumerable<(string Name, string Value)> variables)
    {
        using var authority = new Authority();
        var environment = Variables(Text("Dockerfile")).Concat(variables).ToDictionary(each => each.Name, each => each.Value.Replace("/etc/wfstream-cluster", authority.Folder));
        SettingValues? values = null;
        await using var tool = new ToolTask([.. arguments.Select(each => each.Replace("/etc/wfstream", PathOf("kubernetes/stage")))], Read, environment);
        await tool.ExitsAsync();
        return values!;

        Task Read(Invocation invocation)
        {
            values = invocation.Settings;
            var log = LogSettings.Open(values, invocation.Terminal);
            if (arguments[0] == new WorkerCommand().Name)
            {
                Assert.NotNull(ClusterSettings.ForWorker(values).Tls);
            }
            else
            {
                KafkaStage.Read(values, log);
                ClusterSettings.ForStage(values, log);
            }

            return Task.CompletedTask;
        }
    }

    private static string PathOf(string file) => Repository.PathOf($"deploy/{file}");

    private static string Text(string file) => File.ReadAllText(PathOf(file));

    private static List<string> Found(string text, string pattern)
    {
        List<string> found = [.. Regex.Matches(text, pattern).Select(match => match.Groups[1].Value).Distinct().Order()];
        Assert.NotEmpty(found);
        return found;
    }

    private static IEnumerable<(string Name, string Value)> Variables(string text) =>
        Regex.Matches(text, @"(WFSTREAM_\w+)=(\S+)").Select(match => (match.Groups[1].Value, match.Groups[2].Value));

    private static string[] Items(YamlNode list) => [.. ((YamlSequenceNode)list).Select(item => $"{item}")];

    private static IEnumerable<YamlNode> Documents(string file)
    {
        var yaml = new YamlStream();
        yaml.Load(new StringReader(Text(file)));
        return yaml.Documents.Select(document => document.RootNode);
    }

    private static IEnumerable<string> Queries() => JsonElement.Parse(Text("grafana/wfstream.json")).GetProperty("panels").EnumerateArray()
        .SelectMany(panel => panel.GetProperty("targets").EnumerateArray())
        .Select(target => target.GetProperty("expr").GetString()!);
}
