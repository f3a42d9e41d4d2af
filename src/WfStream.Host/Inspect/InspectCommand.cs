using System.Text;
using Confluent.Kafka;
using Microsoft.Extensions.Logging.Abstractions;
using WfStream.Actors.Decoding;
using WfStream.Actors.Errors;
using WfStream.Actors.Events;
using WfStream.Actors.Sources;
using WfStream.Connectors.Decoding;
using WfStream.Connectors.Fields;
using WfStream.Connectors.Files.Output;
using WfStream.Connectors.Formats;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Topics;
using WfStream.Connectors.Rules.Drafting;
using WfStream.Host.Clean;
using WfStream.Host.Commands;
using WfStream.Host.Rules;
using WfStream.Host.Settings;
using WfStream.Host.Terminals;

namespace WfStream.Host.Inspect;

/// <summary>Shows which fields of a file or a topic would be judged, and drafts a settings file. It changes nothing.</summary>
internal sealed class InspectCommand : ICommand
{
    // A contract must hold for longer than a choice of fields, so it is drafted from more records.
    private const int MostSurveyedOfFile = 1_000_000;
    private const int MostSurveyedOfTopic = 50_000;

    private static readonly Setting<string?> WriteConfig = Setting.Text(
        "write-config", "FILE", "Where the settings file goes. By default it goes to standard output.");

    private static readonly Setting<string?> WriteContract = Setting.Text(
        "write-contract",
        "FILE",
        "Draft a data contract in the Open Data Contract Standard, for --contract. It then writes no settings file unless asked.");

    public string Name => "inspect";

    public string Summary => "Sample a file or a topic, show which fields would be judged and why, and write a settings file.";

    public Operand Operand => new(
        "FILE", "A file to sample, or - for standard input. For a topic, give --brokers and --input instead.", IsRequired: false);

    public IReadOnlyList<Setting> Settings =>
        [WriteConfig, WriteContract, .. Carried, FieldSettings.Fields, FieldSettings.Roles];

    private static IEnumerable<Setting> Carried => KafkaSettings.Connection.Concat(FormatSettings.All).Concat(FileSettings.All)
        .Except([FieldSettings.Fields, FieldSettings.Roles]);

    public async Task RunAsync(Invocation invocation)
    {
        var (path, values, terminal) = (invocation.Operand, invocation.Settings, invocation.Terminal);
        Setting<string?>[] files = [CommandLine.Config, WriteConfig, WriteContract];
        RealPath.RequireDistinct([("the input", path), .. files.Select(setting => (setting.Flag, values.Get(setting)))]);
        var (source, probe, choice, survey, remarks) = path is null
            ? await SampleTopicAsync(values, terminal)
            : await SampleFileAsync(invocation);
        if (probe.Sample.Records == 0)
        {
            throw new StageException($"{source} has no records to sample.");
        }

        var unread = probe.Failures == 0
            ? ""
            : $" Another {Words.Count(probe.Failures)} could not be read; the first because {probe.FirstFailure}.";
        string[] lines =
        [
            $"Sampled {Words.Count(probe.Sample.Records)} records of {source}.{unread}", "",
            .. FieldTable.Lines(choice, probe.Rows), "",
            FieldsChosen.Of(choice).Describe() + ".", "",
            .. remarks,
        ];
        await terminal.Error.WriteLineAsync(Printable.Lines(string.Join('\n', lines)));

        if (survey is not null)
        {
            var name = path is null ? values.Require(KafkaSettings.Input) : Path.GetFileName(path).Split('.')[0];
            var origin = $"{Words.Count(survey.Records)} records of {source}";
            var contract = OdcsWriter.Write(RuleDraft.Of(survey, choice), name is "" or "-" ? "records" : name, origin);
            await WriteAsync(terminal, values.Get(WriteContract), contract, RuleSettings.Contract);
        }

        if (survey is null || values.IsSet(WriteConfig))
        {
            var settings = SettingsDraft.Write(source, choice, probe, values, Carried);
            await WriteAsync(terminal, values.Get(WriteConfig), settings, CommandLine.Config);
        }
    }

    private static async Task WriteAsync(Terminal terminal, string? target, string draft, Setting reader)
    {
        if (target is null or CleanOutputs.StandardStream)
        {
            await terminal.Output.WriteAsync(Encoding.UTF8.GetBytes(draft));
            return;
        }

        using var file = new OutputFile(target);
        await file.Stream.WriteAsync(Encoding.UTF8.GetBytes(draft));
        file.Close();
        file.Commit();
        await terminal.Error.WriteLineAsync($"Wrote {target}. Use it with {reader.Flag} {target}.");
    }

    private static async Task<Sampled> SampleFileAsync(Invocation invocation)
    {
        invocation.Settings.Refuse("is for topics", FormatSettings.All.Except(FormatSettings.Shared));
        using var input = await InputFile.OpenAsync(invocation);
        var choice = input.Source.ChooseFields();
        var survey = NewSurvey(invocation.Settings, input.File.Format, input.Options);
        foreach (var batch in survey is null ? [] : input.Source.Batches().TakeWhile(_ => survey.Records < MostSurveyedOfFile))
        {
            survey!.Add(invocation.Terminal.Stopping.IsCancellationRequested
                ? throw new StageException($"Stopped while reading {input.Name}.")
                : batch.Records.Span);
        }

        return new(input.Description, input.Source.Probe, choice, survey, []);
    }

    private static StreamSurvey? NewSurvey(SettingValues values, IRecordFormat format, DecoderOptions options) =>
        values.IsSet(WriteContract) ? new StreamSurvey(new BoundedReader(format, options.Limits)) : null;

    private static async Task<Sampled> SampleTopicAsync(SettingValues values, Terminal terminal)
    {
        if (!values.IsSet(KafkaSettings.Brokers) && !values.IsSet(KafkaSettings.Input))
        {
            throw new SettingException("'inspect' needs a FILE, or a topic with --brokers and --input.");
        }

        values.Refuse("is for files", FileSettings.All);
        var topic = values.Require(KafkaSettings.Input);
        var decoders = FormatSettings.ForTopic(values, warning => terminal.Error.WriteLine(Printable.Lines(warning)));
        var probe = new StreamProbe(topic, new BoundedReader(decoders.Format, decoders.Options.Limits), decoders.Options);
        var survey = NewSurvey(values, decoders.Format, decoders.Options);
        List<InputRecord[]> partitions;
        try
        {
            using var kafka = KafkaCluster.Connect(KafkaSettings.ReadConnection(values), NullLogger.Instance);
            kafka.RequirePartitions(topic);
            partitions = kafka.Sample(topic, RecordSample.Capacity, terminal.Stopping);
            foreach (var (partition, records) in partitions.Index())
            {
                // A counter rises only within a partition, so where there is no key to follow it by, the partition stands in.
                await decoders.Format.PrepareAsync(records, terminal.Stopping);
                probe.Sample.HasMadeUpKeys |= Array.Exists(records, record => record.Key is null);
                probe.Add(Array.ConvertAll(
                    records, record => record with { Key = record.Key ?? Encoding.ASCII.GetBytes($"partition {partition}") }));
            }

            foreach (var records in survey is null ? [] : kafka.Sample(topic, MostSurveyedOfTopic, terminal.Stopping))
            {
                await decoders.Format.PrepareAsync(records, terminal.Stopping);
                survey!.Add(records);
            }
        }
        catch (KafkaException error)
        {
            throw KafkaErrors.Explain(error, $"read {topic}");
        }
        catch (OperationCanceledException)
        {
            throw new StageException($"Stopped while sampling {topic}.");
        }

        var choice = probe.Choose(isComplete: true);
        return new($"the topic {topic}", probe, choice, survey, Scattering.Lines(partitions, choice, decoders));
    }

    private sealed record Sampled(string Source, StreamProbe Probe, FieldChoice Choice, StreamSurvey? Survey, string[] Remarks);
}
