using WfStream.Actors.Errors;
using WfStream.Host.Commands;
using WfStream.Host.Settings;

namespace WfStream.Host.Tests.Commands;

public sealed class CommandLineTests : IDisposable
{
    private static readonly Setting<int> Count = Setting.Integer("count", "How many.", 10, min: 1, max: 99);
    private static readonly Setting<TimeSpan> Wait = Setting.Duration("max-wait", "How long.", "5s");
    private static readonly Setting<long> Room = Setting.Size("room", "How big.", "1MiB");
    private static readonly Setting<bool> Quiet = Setting.Switch("quiet", "Say less.");
    private static readonly Setting<IReadOnlyList<string>> Names = Setting.List("names", "Which.");
    private static readonly Setting<IReadOnlyDictionary<string, string>> Client = Setting.Pairs("client", "Anything.") with { Alias = "-X" };

    private readonly Probe probe = new("probe", [Count, Wait, Room, Quiet, Names, Client]);
    private readonly string file = Path.GetTempFileName();
    private readonly Tool tool;

    public CommandLineTests() => tool = new Tool { Commands = [probe, new Probe("other", [Setting.Switch("elsewhere", "Not here.")])] };

    private SettingValues Values => probe.Seen!.Settings;

    public void Dispose() => File.Delete(file);

    [Fact]
    public async Task Flags_override_variables_which_override_the_file()
    {
        File.WriteAllText(file, "count: 1\nmax-wait: 1m\nroom: 2KiB\nelsewhere: true\n");
        tool.Environment["WFSTREAM_COUNT"] = "2";
        tool.Environment["WFSTREAM_MAX_WAIT"] = "250ms";

        await tool.RunAsync("probe", "--quiet", "-", "--count", "3", "--config", file);

        Assert.Equal((3, TimeSpan.FromMilliseconds(250), 2048, true), (Values.Get(Count), Values.Get(Wait), Values.Get(Room), Values.Get(Quiet)));
        Assert.Equal("-", probe.Seen!.Operand);
    }

    [Fact]
    public async Task Pairs_add_up_from_every_source_and_a_file_may_list_names_with_commas()
    {
        File.WriteAllText(file, "client:\n  a.b: 1\n  c: 1\nnames: ['x,y', z]\n");
        tool.Environment["WFSTREAM_CLIENT_SASL_PASSWORD"] = "p=q";

        await tool.RunAsync("probe", "f", "-X", "c=2", "-X", "d=3", "--config", file);

        Assert.Equal(new Dictionary<string, string> { ["a.b"] = "1", ["c"] = "2", ["d"] = "3", ["sasl.password"] = "p=q" }, Values.Get(Client));
        Assert.Equal(["x,y", "z"], Values.Get(Names));
    }

    [Theory]
    [InlineData("probe f --cuont 3", "--cuont is not a setting. Did you mean --count?")]
    [InlineData("probe --cuont", "--cuont is not a setting")]
    [InlineData("probe f --elsewhere", "For 'probe', --elsewhere is not a setting")]
    [InlineData("probe f --count 0", "--count must be a whole number from 1 to 99, not '0'")]
    [InlineData("probe f --count -1", "--count must be a whole number from 1 to 99, not '-1'")]
    [InlineData("probe f --count", "--count")]
    [InlineData("probe f --count --quiet", "--count")]
    [InlineData("probe f --count 1 --count 2", "--count is given twice")]
    [InlineData("probe f --max-wait 5", "--max-wait must be a time")]
    [InlineData("probe f g", "'g' was not expected")]
    [InlineData("probe", "'probe' needs FILE")]
    [InlineData("prob", "'prob' is not a command. Did you mean probe?")]
    [InlineData("probe f --config absent.yaml", "Cannot read the settings file absent.yaml")]
    public async Task Wrong_usage_is_named_and_exits_with_2(string arguments, string message)
    {
        var result = await tool.RunAsync(arguments.Split(' '));

        Assert.Contains(message, result.Error);
        Assert.Equal(2, result.ExitCode);
        Assert.Null(probe.Seen);
    }

    [Theory]
    [InlineData("count: 1\nmax-wiat: 5s", "line 2) is not a setting. Did you mean max-wait?")]
    [InlineData("count: [1, 2]", "must be a single value")]
    [InlineData("count: 1\ncount: 2", "line 2, is not valid YAML")]
    [InlineData("count=1", "must hold one set of lines")]
    public async Task A_fault_in_the_settings_file_is_located(string text, string message)
    {
        File.WriteAllText(file, text);

        Assert.Contains(message, (await tool.RunAsync("probe", "f", "--config", file)).Error);
    }

    [Fact]
    public async Task An_unknown_variable_is_an_error_but_those_that_Kubernetes_sets_are_not()
    {
        tool.Environment["WFSTREAM_SERVICE_HOST"] = "127.0.0.1";
        tool.Environment["WFSTREAM_PORT"] = "tcp://127.0.0.1:80";
        Assert.Equal(0, (await tool.RunAsync("probe", "f")).ExitCode);

        tool.Environment["WFSTREAM_CONT"] = "1";
        Assert.Contains("WFSTREAM_CONT is not a setting. Did you mean WFSTREAM_COUNT?", (await tool.RunAsync("probe", "f")).Error);
    }

    [Theory]
    [InlineData("probe f -x password=hunter2")]
    [InlineData("probe f password=hunter2")]
    [InlineData("probe f -X hunter2")]
    [InlineData("probe f --clinet=password=hunter2")]
    public async Task A_mistyped_secret_is_not_echoed(string arguments)
    {
        var result = await tool.RunAsync(arguments.Split(' '));

        Assert.Equal(2, result.ExitCode);
        Assert.DoesNotContain("hunter2", result.Error);
    }

    [Fact]
    public async Task Help_shows_each_setting_with_its_default()
    {
        var result = await tool.RunAsync("probe", "--help");

        Assert.Equal(0, result.ExitCode);
        Assert.Contains("How long. [default: 5s]", result.Output);
    }

    [Fact]
    public async Task A_failure_is_one_plain_line_and_exits_with_1()
    {
        probe.Failure = new StageException("The disk is \u001b[2Jfull.");

        var result = await tool.RunAsync("probe", "f");

        Assert.Equal((1, "wfstream: The disk is \uFFFD[2Jfull."), (result.ExitCode, result.Error.TrimEnd()));
    }

    private sealed record Probe(string Name, IReadOnlyList<Setting> Settings) : ICommand
    {
        public string Summary => "Records what it is given.";

        public Operand Operand => new("FILE", "A file.");

        public Invocation? Seen { get; private set; }

        public Exception? Failure { get; set; }

        public Task RunAsync(Invocation invocation)
        {
            Seen = invocation;
            return Failure is null ? Task.CompletedTask : Task.FromException(Failure);
        }
    }
}
