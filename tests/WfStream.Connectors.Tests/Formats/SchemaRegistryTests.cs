using WfStream.Actors.Errors;
using WfStream.Actors.Sources;
using WfStream.Actors.Verdicts;
using WfStream.Connectors.Formats;
using WfStream.Connectors.Formats.Messages;
using WfStream.Connectors.Formats.Registry;
using WfStream.Connectors.Tests.Decoding;
using static WfStream.Connectors.Tests.Formats.RegistryStub;

namespace WfStream.Connectors.Tests.Formats;

public sealed class SchemaRegistryTests : IDisposable
{
    private const string First = """{"type":"record","name":"R","fields":[{"name":"a","type":"int"},{"name":"b","type":"double"}]}""";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly RegistryStub registry = new();
    private readonly TaskCompletionSource<string> warned = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly byte[] first = Frame(1, AvroSamples.Write(First, 1, 2.5));

    public SchemaRegistryTests() => registry.Add("/schemas/ids/1", new { schema = First });

    public void Dispose() => registry.Dispose();

    [Fact]
    public async Task Avro_gives_the_rows_that_the_same_records_give_as_JSON()
    {
        const string Json = """{"taken":"2022-01-08T00:00:00Z","site":"Köln","mode":"RUN","temp":21.3,"price":-12.34,"open":true,"vector":[0.25,-0.5],"loads":{"left":-70}}""";
        registry.Add("/schemas/ids/2", new { schema = AvroSamples.Reading });

        var avro = await Topic().DecodeAsync(Frame(2, AvroSamples.OfReading(21.3f)), Frame(2, AvroSamples.OfReading(null)));
        var json = await new TestTopic().DecodeAsync(Json, Json.Replace("21.3", "null"));

        Assert.Equal([-70, 1, -12.34, 21.3, 0.25, -0.5], avro.Rows[0]);
        Assert.Equal(json.Fields.Notes, avro.Fields.Notes);
        Assert.Equal(json.Rows, avro.Rows);
    }

    [Fact]
    public async Task Schemas_may_evolve_refer_to_others_and_be_JSON_Schema()
    {
        const string Second = """{"type":"record","name":"R","fields":[{"name":"note","type":"string"},{"name":"b","type":"float"},{"name":"a","type":["null","long"]}]}""";
        registry.Add("/schemas/ids/2", new { schema = Second });
        registry.Add("/schemas/ids/3", new { schema = """["null","R"]""", references = new[] { new { name = "R", subject = "r-value", version = 1 } } });
        registry.Add("/subjects/r-value/versions/1", new { subject = "r-value", version = 1, id = 1, schema = First });
        registry.Add("/schemas/ids/4", new { schemaType = "JSON", schema = """{"type":"object"}""" });

        var decoded = await Topic().DecodeAsync(
            first, Frame(2, AvroSamples.Write(Second, "new", 2.5f, 1L)), Frame(3, [2, .. first[5..]]), Frame(4, """{"b":2.5,"a":1}"""u8.ToArray()));

        Assert.All(decoded.Rows, row => Assert.Equal([1, 2.5], row));
    }

    [Fact]
    public async Task An_unknown_id_a_cut_record_and_an_endless_array_are_each_one_rejection()
    {
        registry.Add("/schemas/ids/2", new { schema = """{"type":"array","items":"null"}""" });

        var decoded = await Topic().DecodeAsync(first, Frame(99, first[5..]), first[..^1], [.. first, 0], Frame(2, [0xfe, 0xff, 0xff, 0xff, 0xff, 0x7f]));

        Assert.Equal([null, Reasons.Undecodable, Reasons.Undecodable, Reasons.Undecodable, Reasons.OverLimit], decoded.Reasons);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(200)]
    [InlineData(404)]
    [InlineData(503)]
    public async Task An_outage_holds_records_back_and_rejects_none(int status)
    {
        registry.Outage = status;

        var decoding = Topic().DecodeAsync(first);
        Assert.Contains("Records wait", await warned.Task.WaitAsync(Patience));
        Assert.False(decoding.IsCompleted);
        registry.Outage = null;

        Assert.Equal<double[]>([1, 2.5], (await decoding.WaitAsync(Patience)).Rows[0]);
    }

    [Fact]
    public async Task Waiting_for_the_registry_ends_with_the_lease()
    {
        registry.Outage = 503;
        using var revoked = new CancellationTokenSource();

        var decoding = Decoded.OfAsync(Topic().Decoder, [new InputRecord(0, null, first)], revoked.Token);
        await warned.Task.WaitAsync(Patience);
        await revoked.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => decoding.WaitAsync(Patience));
    }

    [Fact]
    public async Task Credentials_are_sent_and_wrong_ones_stop_the_stage_without_being_shown()
    {
        using var locked = new RegistryStub { Credentials = "ann:right" };
        locked.Add("/schemas/ids/1", new { schema = First });

        Assert.Equal([null], (await Topic(locked.Url.Replace("//", "//ann:right@")).DecodeAsync(first)).Reasons);
        var error = await Assert.ThrowsAsync<StageException>(() => Topic(locked.Url.Replace("//", "//ann:wrong@")).DecodeAsync(first));
        Assert.Contains("refuses access", error.Message);
        Assert.DoesNotContain("wrong", error.Message);
    }

    private TestTopic Topic(string? url = null) => new(format: new MessageFormat(
        new RecordLimits(), new SchemaRegistry(url ?? registry.Url, new Dictionary<string, string> { ["max.retries"] = "0" }, warning => warned.TrySetResult(warning))));
}
