using System.Text.RegularExpressions;
using WfStream.Actors.Errors;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;

namespace WfStream.Host.Settings;

/// <summary>The settings of every command that talks to Kafka: where it is, and what the stage's topics are called.</summary>
internal static class KafkaSettings
{
    public const string MustBeTopicName = "must be one topic's name: letters, digits, dots, underscores and hyphens";

    /// <summary>In the name of a group or an output, it stands for the input.</summary>
    private const string InputMark = "{input}";

    public static readonly Setting<string?> Brokers = Setting.Text(
        "brokers", "HOST:PORT", "The Kafka brokers to connect to, separated by commas.");

    public static readonly Setting<string?> Input = Setting.Of<string?>(
        "input", "TOPIC", "The topic to clean. For run and watch, several may be separated by commas.", null, ParseInputs) with
    {
        TakesList = true,
    };

    public static readonly Setting<Regex?> InputPattern = Setting.Of<Regex?>(
        "input-pattern",
        "REGEX",
        "In place of --input: every topic whose whole name matches, but for outputs and internal topics.",
        null,
        ParsePattern);

    public static readonly Setting<TimeSpan> InputRefresh = Setting.Duration(
        "input-refresh", "How often to look for topics that match --input-pattern.", "10s");

    public static readonly Setting<string?> Group = Setting.Text("group", "NAME", "The consumer group. Default: wfstream.INPUT.");

    public static readonly Setting<IReadOnlyDictionary<string, string>> Properties =
        Setting.Pairs("kafka", "A librdkafka property, such as security.protocol=sasl_ssl. May be repeated.") with { Alias = "-X" };

    public static readonly Setting<string?> TokenCommand = Setting.Text(
        "token-command", "COMMAND",
            "Log in by OAUTHBEARER with the token that this shell command prints. It is run again for fresh ones.") with
    {
        IsSecret = true,
    };

    public static readonly Setting<string?> TokenFile = Setting.Text(
        "token-file", "FILE", "Log in by OAUTHBEARER with the token in this file. It is read again for fresh ones.");

    public static readonly Setting<TimeSpan> ConnectTimeout = Setting.Duration(
        "connect-timeout", "How long to wait for the brokers at the start.", "10s");

    public static readonly Setting<string?> CleanTopic = Topic("clean-topic", "Where kept records go. Default: INPUT.clean.");

    public static readonly Setting<string?> RejectedTopic = Topic("rejected-topic", "Where rejected records go. Default: INPUT.rejected.");

    public static readonly Setting<string?> EventsTopic = Topic("events-topic", "Where events go. Default: INPUT.events.");

    public static readonly Setting<string?> StateTopic = Topic(
        "state-topic", "Where baselines and open incidents are kept. Default: INPUT.state.");

    public static readonly Setting<string?> ControlTopic = Topic(
        "control-topic", "Where operators' decisions are kept. Default: INPUT.control.");

    /// <summary>What it takes to read the input.</summary>
    public static IReadOnlyList<Setting> Connection =>
        [Brokers, Input, Group, Properties, TokenCommand, TokenFile, ConnectTimeout];

    public static IReadOnlyList<Setting> All => [.. Connection, CleanTopic, RejectedTopic, EventsTopic, StateTopic, ControlTopic];

    /// <summary>What the commands that serve many topics take besides.</summary>
    public static IReadOnlyList<Setting> Pattern => [InputPattern, InputRefresh];

    /// <summary>In the order of <see cref="TopicNames.All"/>.</summary>
    public static IReadOnlyList<Setting> TopicFlags => [Input, CleanTopic, RejectedTopic, EventsTopic, StateTopic, ControlTopic];

    public static bool IsTopicName(string text) =>
        text.Length is > 0 and < 250 && text.All(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '_' or '-');

    public static IReadOnlyList<string> Inputs(SettingValues values) => values.Get(Input)?.Split(',') ?? [];

    public static KafkaConnection ReadConnection(SettingValues values) => ReadSharedConnection(values).InGroup(ReadGroup(values));

    /// <summary>The connection of a process with many topics, which is in no topic's group.</summary>
    public static KafkaConnection ReadSharedConnection(SettingValues values) => new(values.Require(Brokers), values.Get(Properties))
    {
        Tokens = ReadTokens(values),
        ConnectTimeout = values.Get(ConnectTimeout),
    };

    public static string ReadGroup(SettingValues values) => Name(values, Group) ?? KafkaOptions.UsualGroup(OneInput(values));

    public static TopicNames ReadTopics(SettingValues values)
    {
        var names = NameTopics(values);
        var rolesOfNames = names.All.Zip(TopicFlags).GroupBy(pair => pair.First, pair => pair.Second.Flag);
        return rolesOfNames.FirstOrDefault(same => same.Count() > 1) is { } clash
            ? throw new SettingException($"{string.Join(" and ", clash)} name the same topic, {clash.Key}. Each needs its own.")
            : names;
    }

    /// <summary>The names as they are given, even if two are the same.</summary>
    public static TopicNames NameTopics(SettingValues values)
    {
        var usual = new TopicNames(OneInput(values));
        return usual with
        {
            Clean = Name(values, CleanTopic) ?? usual.Clean,
            Rejected = Name(values, RejectedTopic) ?? usual.Rejected,
            Events = Name(values, EventsTopic) ?? usual.Events,
            State = Name(values, StateTopic) ?? usual.State,
            Control = Name(values, ControlTopic) ?? usual.Control,
        };
    }

    private static string OneInput(SettingValues values) => Inputs(values) is [var first, _, ..]
        ? throw new SettingException($"This command works on one topic. Say which, as in {Input.Flag} {first}.")
        : values.Require(Input);

    private static string? Name(SettingValues values, Setting<string?> setting) =>
        values.Get(setting)?.Replace(InputMark, OneInput(values), StringComparison.Ordinal);

    private static string ParseInputs(string text) =>
        text.Split(',', StringSplitOptions.TrimEntries) is var topics && topics.All(IsTopicName)
            ? string.Join(',', topics.Distinct())
            : throw new FormatException($"{MustBeTopicName}; or several, separated by commas. Patterns go in --input-pattern");

    private static Regex ParsePattern(string text)
    {
        try
        {
            // It is parsed alone first, since the brackets around it could balance a stray one.
            return new Regex($"^(?:{new Regex(SettingText.NotEmpty(text))})$", RegexOptions.CultureInvariant);
        }
        catch (ArgumentException)
        {
            throw new FormatException(@"must be a regular expression, such as 'sensors\..*'");
        }
    }

    private static TokenSource? ReadTokens(SettingValues values) => (values.Get(TokenCommand), values.Get(TokenFile)) switch
    {
        ({ }, { }) => throw new SettingException($"Give {TokenCommand.Flag} or {TokenFile.Flag}, not both."),
        ({ } command, _) => TokenSource.FromCommand(command),
        (_, { } path) => TokenSource.FromFile(path),
        _ => null,
    };

    private static Setting<string?> Topic(string name, string help) => Setting.Of<string?>(name, "TOPIC", help, null, text =>
        IsTopicName(text.Replace(InputMark, "x", StringComparison.Ordinal)) ? text : throw new FormatException(MustBeTopicName));
}
