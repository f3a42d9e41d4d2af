using WfStream.Actors.Errors;
using WfStream.Connectors.Decoding;
using WfStream.Connectors.Fields;
using WfStream.Connectors.Formats;
using WfStream.Connectors.Formats.Lines;
using WfStream.Connectors.Formats.Messages;
using WfStream.Connectors.Formats.Protobuf;
using WfStream.Connectors.Formats.Registry;

namespace WfStream.Host.Settings;

/// <summary>How records are read.</summary>
internal static class FormatSettings
{
    public static readonly Setting<FormatName> Format = Setting.Choice<FormatName>(
        "format",
        "How records are written. Avro and protobuf are for topics, parquet is for files, and influx is line protocol.",
        FormatName.Auto);

    public static readonly Setting<string?> Registry = Setting.Text(
        "schema-registry", "URL", "A Confluent Schema Registry, for Avro, Protobuf and JSON Schema.") with
    { IsSecret = true };

    public static readonly Setting<string?> Descriptors = Setting.Text(
        "descriptor-set", "FILE", "The records are Protobuf, described by this output of protoc --include_imports --descriptor_set_out.");

    public static readonly Setting<string?> MessageType = Setting.Text(
        "message-type", "NAME", "The Protobuf message that the records are, if the descriptor set has several.");

    private static readonly Setting<IReadOnlyList<string>> Columns = Setting.List(
        "columns", "The names of the cells, in order, on a topic whose messages are rows of CSV. By default they are column1 and so on.");

    private static readonly Setting<IReadOnlyDictionary<string, string>> RegistryOptions = Setting.Pairs(
        "registry-option", "A setting of the registry's client, such as basic.auth.user.info=USER:PASSWORD or ssl.ca.location=FILE.");

    private static readonly RecordLimits DefaultLimits = new();

    private static readonly Setting<long> MaxRecordBytes = Setting.Size(
        "max-record-bytes", "A larger record is rejected unread.", $"{DefaultLimits.MaxBytes >> 20}MiB");

    private static readonly Setting<int> MaxDepth = Setting.Integer(
        "max-depth", "A record that nests deeper is rejected.", DefaultLimits.MaxDepth, min: 1, max: 500);

    private static readonly Setting<int> MaxFields = Setting.Integer(
        "max-fields",
        "A record with more values is rejected. Each element of an array counts.",
        DefaultLimits.MaxFields, min: 1, max: FieldCatalog.Capacity);

    private static readonly Setting<int> MaxUndecodable = Setting.Integer(
        "max-undecodable",
        "Stop when this many of a new topic's first records cannot be read, and none can.",
        new DecoderOptions().MaxUndecodable, min: 1);

    /// <summary>The settings that topics and files share.</summary>
    public static IReadOnlyList<Setting> Shared => [.. FieldSettings.Shared, Format, MaxRecordBytes, MaxDepth, MaxFields];

    /// <summary>The settings of a command that reads a topic.</summary>
    public static IReadOnlyList<Setting> All =>
        [.. Shared, .. FieldSettings.ForTopics, Registry, RegistryOptions, Descriptors, MessageType, Columns, MaxUndecodable];

    public static DecoderOptions Read(SettingValues values)
    {
        var rules = FieldSettings.Read(values);
        var limits = new RecordLimits((int)Math.Min(values.Get(MaxRecordBytes), int.MaxValue), values.Get(MaxDepth), values.Get(MaxFields));
        return new DecoderOptions { Rules = rules, Limits = limits, MaxUndecodable = values.Get(MaxUndecodable) };
    }

    /// <summary>The decoders of a topic's messages. Their <see cref="RecordDecoders.Create"/> is the pipeline's factory.</summary>
    /// <param name="values">The command's settings.</param>
    /// <param name="warn">Told when the stage waits for the schema registry.</param>
    public static RecordDecoders ForTopic(SettingValues values, Action<string>? warn = null)
    {
        var options = Read(values);
        CheckTopicFormat(values);
        var registry = values.Get(Registry) is { } urls ? new SchemaRegistry(urls, values.Get(RegistryOptions), warn) : null;
        var protobuf = values.Get(Descriptors) is { } path ? DescriptorSet.Load(path, values.Get(MessageType)) : null;
        var text = new TopicText(options.Limits, values.Get(Format), values.Get(Columns));
        return new RecordDecoders(new MessageFormat(options.Limits, registry, protobuf, text), options);
    }

    private static void CheckTopicFormat(SettingValues values)
    {
        values.Refuse($"needs {Registry.Flag}", values.IsSet(Registry) ? [] : [RegistryOptions]);
        values.Refuse($"needs {Descriptors.Flag}", values.IsSet(Descriptors) ? [] : [MessageType]);
        values.Refuse($"contradicts {Descriptors.Flag}", values.IsSet(Descriptors) ? [Columns] : []);
        if (values.Get(Columns).CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw new SettingException($"{Columns.Flag} names '{repeated}' twice.");
        }

        var format = values.Get(Format);
        var problem = format switch
        {
            FormatName.Parquet => "is for files. A topic's records are json, csv, influx, avro or protobuf",
            not (FormatName.Auto or FormatName.Protobuf) when values.IsSet(Descriptors) =>
                $"contradicts {Descriptors.Flag}, which is for protobuf",
            FormatName.Avro when !values.IsSet(Registry) => $"needs {Registry.Flag}",
            FormatName.Protobuf when !values.IsSet(Descriptors) && !values.IsSet(Registry) =>
                $"needs {Registry.Flag} or {Descriptors.Flag}",
            not (FormatName.Auto or FormatName.Csv) when values.IsSet(Columns) => $"contradicts {Columns.Flag}, which is for csv",
            _ => null,
        };
        if (problem is not null)
        {
            throw new SettingException($"{Format.Flag} {format.ToString().ToLowerInvariant()} {problem}.");
        }
    }
}
