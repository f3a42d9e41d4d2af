using System.Text;
using Avro.Generic;
using Google.Protobuf;
using WfStream.Actors.Decoding;
using WfStream.Actors.Rules;
using WfStream.Actors.Sources;
using WfStream.Connectors.Decoding;
using WfStream.Connectors.Fields;
using WfStream.Connectors.Formats;
using WfStream.Connectors.Formats.Csv;
using WfStream.Connectors.Formats.Json;
using WfStream.Connectors.Formats.Lines;
using WfStream.Connectors.Formats.Messages;
using WfStream.Connectors.Formats.Registry;
using WfStream.Connectors.Rules.Blanking;
using WfStream.Connectors.Rules.Checking;
using WfStream.Connectors.Tests.Files;
using WfStream.Connectors.Tests.Formats;

namespace WfStream.Connectors.Tests.Rules;

/// <summary>
/// Each property test writes a random record twice, with and without a random set of its fields, by a writer that shares
/// no code with the product. Blanking the first must give the second, byte for byte.
/// </summary>
public sealed class BlankingTests : IDisposable
{
    private const int Seeds = 300;

    private readonly RegistryStub registry = new();

    public void Dispose() => registry.Dispose();

    [Fact]
    public void In_JSON_only_the_named_values_become_null() => AssertProperty(new JsonFormat(new()), record =>
    {
        var space = record.Pick("", " ", "\n  ");
        string Value(string path) =>
            record.Field(
                path, record.Pick("-9999", "1.50e3", "NaN", "-Infinity", "true", "\"a \\\" NaN\"", "\"Köln\""), "null");
        var row = $$"""{"id":7,{{space}}"a":{{space}}{{Value("a")}},"b\u00e9":{{Value("bé")}}{{space}},"""
            + $$""" "e":{"a":{{Value("e.a")}},"v":[{{Value("e.v[0]")}},{{space}}{"x":{{Value("e.v[1].x")}} }]} }""";
        return Encoding.UTF8.GetBytes(record.Pick(
            row,
            $"\ufeff{row}\r\n",
            $$"""{"before":{"a":1},"after":{{row}},"op":"u"}""",
            $$"""{"schema":null,"payload":{{row}} }"""));
    });

    [Theory]
    [InlineData(',')]
    [InlineData('\t')]
    [InlineData(' ')]
    public void In_CSV_only_the_named_cells_are_emptied(char delimiter)
    {
        string[] names = ["a", "b", "id", "c"];
        var format = new CsvFormat((byte)delimiter, [.. names.Select(name => new CsvColumn(name, ValueKind.PointCell))]);

        AssertProperty(format, record =>
        {
            string Cell(string name) => name == "id" ? "7" : record.Field(
                name, record.Pick("-9999", "01.50", "\"3\"", $"\"x{delimiter}\"\"y\"\"\nz\"", "Köln"), delimiter == ' '
                    ? "\"\""
                    : "");
            return Encoding.Latin1.GetBytes(string.Join(delimiter, names.Select(Cell)) + record.Pick("\n", "\r\n", ""));
        });
    }

    [Fact]
    public void In_line_protocol_only_the_named_fields_go() => AssertProperty(new LineProtocolFormat(new()), record =>
    {
        string? Field(string name) =>
            record.Field<string?>(
                $"fields.{name.Replace("\\", "")}", $"{name}={record.Pick("1.5", "3i", "t", "\"a, b=\\\"c\"")}", null);
        string?[] fields = [Field("a"), Field(@"b\ c"), "id=7i", Field("d"), Field("e")];
        return Encoding.UTF8.GetBytes(
            $@"air\ temp,site=a\ b {string.Join(',', fields.OfType<string>())}{record.Pick("", " 1700000000\n")}");
    });

    [Fact]
    public void In_Avro_only_the_named_values_become_null()
    {
        const string Schema = """
            {"type":"record","name":"R","fields":[
              {"name":"id","type":"long"},{"name":"a","type":["null","double"]},{"name":"b","type":["string","long","null"]},
              {"name":"v","type":{"type":"array","items":["null","float"]}},{"name":"m","type":{"type":"map","values":["null","int"]}},
              {"name":"e","type":["null",{"type":"record","name":"E","fields":[{"name":"x","type":["long","null"]},{"name":"on","type":"boolean"}]}]}]}
            """;
        registry.Add("/schemas/ids/1", new { schema = Schema });
        var inner = (Avro.RecordSchema)((Avro.UnionSchema)((Avro.RecordSchema)Avro.Schema.Parse(Schema))["e"].Schema)[1];

        AssertProperty(Registered(), record =>
        {
            object? Value(string path, object value) => record.Field<object?>(path, value, null);
            var engine = new GenericRecord(inner);
            engine.Add("x", Value("e.x", record.Random.NextInt64()));
            engine.Add("on", true);
            return RegistryStub.Frame(1, AvroSamples.Write(
                Schema,
                record.Random.NextInt64(),
                Value("a", record.Random.NextDouble()),
                Value("b", record.Pick<object>("Köln", -9999L)),
                Enumerable.Range(
                    0, record.Random.Next(4)).Select(index => Value($"v[{index}]", record.Random.NextSingle())).ToArray(),
                new Dictionary<string, object?> { ["left"] = Value("m.left", 300), ["right"] = Value("m.right", -1) },
                engine));
        });
    }

    [Fact]
    public void An_Avro_block_that_states_its_size_gets_its_new_size_and_a_change_event_keeps_its_past()
    {
        const string Schema = """
            {"type":"record","name":"Envelope","fields":[
              {"name":"before","type":["null",{"type":"record","name":"Row","fields":[{"name":"v","type":{"type":"array","items":["null","int"]}}]}]},
              {"name":"after","type":["null","Row"]},{"name":"op","type":"string"}]}
            """;
        registry.Add("/schemas/ids/1", new { schema = Schema });
        byte[] row = [2, 3, 8, 2, 10, 2, 12, 0];

        var blanked = Blank(Registered(), RegistryStub.Frame(1, [.. row, .. row, 2, (byte)'u']), "v[0]");

        Assert.Equal(RegistryStub.Frame(1, [.. row, 2, 3, 6, 0, 2, 12, 0, 2, (byte)'u']), blanked);
    }

    [Fact]
    public void In_Protobuf_only_the_named_fields_go()
    {
        RegisterProtobuf();

        AssertProperty(Registered(), record =>
        {
            byte[] Number(string path, int number) =>
                record.Field<byte[]>(path, Entry(number, record.Random.NextInt64()), []);
            byte[] Part(string path) => [.. Number($"{path}.x", 1), .. Entry(2, Encoding.UTF8.GetBytes(new string('n', record.Random.Next(110, 130))))];
            byte[][] entries =
            [
                Entry(1, 7), Number(
                    "a", 2), record.Field<byte[]>("flow", Entry(3, Entry(1, 5)), []), Entry(4, Part("e")), Entry(99, 1),
                Entry(5, Part("parts[0]")), Entry(5, Part("parts[1]")),
                record.Field<byte[]>("m.left", Entry(6, [.. Entry(1, "left"u8.ToArray()), .. Entry(2, 3)]), []),
            ];
            return RegistryStub.Frame(1, [0, .. entries.SelectMany(entry => entry)]);
        });
    }

    [Fact]
    public async Task In_Parquet_only_the_named_values_become_null()
    {
        using var duck = new DuckDb();
        string[] paths = ["a", "price", "name", "e.x", "v[0]", "v[1]"];
        var random = new Random(1);
        var faulty = Enumerable.Range(0, 2500).Select(_ => paths.Where(_ => random.Next(20) == 0).ToArray()).ToList();
        byte[] Table(bool isBlanked)
        {
            string Value(string path, string value) => isBlanked
                ? $"if(i in ({string.Join(',', faulty.Index().Where(row => row.Item.Contains(path)).Select(row => row.Index))}), null, {value})"
                : value;
            return duck.Write(
                $"select i, {Value("a", "i / 7")} a, {Value("price", "(i / 100)::decimal(20, 4)")} price, {Value("name", "'n' || i")} \"name\", "
                + $"{{'x': {Value("e.x", "i * 2")}, 'y': nullif(i % 3, 0)}} e, [{Value("v[0]", "i")}, {Value("v[1]", "-i")}, null] v from range(2500) t(i)",
                ", row_group_size 2048");
        }

        var table = await TestFile.ReadAsync(Table(isBlanked: false));
        using var file = table.File;
        using var output = new MemoryStream();
        var (writer, blanker) = (file.NewWriter(output, keepsFiller: true), BlankerOf(file.Format));
        foreach (var (record, fields) in table.Records.Zip(faulty))
        {
            writer.WriteBlanked(record, fields is [] ? new([], []) : Blank(blanker, record, fields)!);
        }

        writer.Complete();

        Assert.Equal(duck.Rows(Table(isBlanked: true)), duck.Rows(output.ToArray()));
        Assert.Equal(duck.Schema(Table(isBlanked: false)), duck.Schema(output.ToArray()));
        Assert.Null(Blank(blanker, table.Records[0], "v"));
    }

    [Theory]
    [InlineData("""{"a":1}""", "a")]
    [InlineData("""{"id":7,"a":"{\"b\":1}"}""", "a.b")]
    [InlineData("""{"schema":{"type":"struct","fields":[{"field":"a","type":"int32","optional":false}]},"payload":{"a":1,"id":7}}""", "a")]
    [InlineData("""{"schema":{"type":"struct","fields":[{"field":"a","type":"int32","optional":true,"default":0}]},"payload":{"a":1,"id":7}}""", "a")]
    [InlineData("""{"id":7,"r":[{"v":5},{"v":5}]}""", "r[].v")]
    public void JSON_that_cannot_lose_just_that_field_is_not_blanked(string json, string path) =>
        Assert.Null(
            BlankerOf(new JsonFormat(new())).Blank(Record(Encoding.UTF8.GetBytes(json)), [new Fault(path, 5)], new([], [])));

    [Fact]
    public void A_field_that_would_read_as_zero_or_cannot_be_null_is_not_blanked()
    {
        RegisterProtobuf();
        registry.Add("/schemas/ids/2", new { schema = AvroSamples.Reading });
        var protobuf = RegistryStub.Frame(1, [0, .. Entry(1, 7), .. Entry(2, 8), .. Entry(7, 1), .. Entry(8, 2)]);
        var avro = RegistryStub.Frame(2, AvroSamples.OfReading(21.3f));

        Assert.NotNull(Blank(Registered(), protobuf, "a"));
        Assert.Null(Blank(Registered(), protobuf, "a", "id"));
        Assert.Null(Blank(Registered(), protobuf, "second"));
        Assert.Equal(RegistryStub.Frame(2, AvroSamples.OfReading(null)), Blank(Registered(), avro, "temp"));
        Assert.Null(Blank(Registered(), avro, "temp", "price"));
    }

    private static InputRecord Record(byte[] value) => new(0, null, value);

    private static RecordBlanker BlankerOf(IRecordFormat format) =>
        new(new BoundedReader(format, new()), new RecordChecker([], [], new BoundedReader(format, new())), new FieldRules());

    private static BlankedRecord? Blank(RecordBlanker blanker, InputRecord record, params IEnumerable<string> paths) =>
        blanker.Blank(record, [.. paths.Select(path => new Fault(path, double.NaN))], new FieldChoice([], []));

    private static byte[]? Blank(IRecordFormat format, byte[] value, params IEnumerable<string> paths)
    {
        format.PrepareAsync(new[] { Record(value) }, CancellationToken.None).AsTask().GetAwaiter().GetResult();
        return Blank(BlankerOf(format), Record(value), paths)?.Value;
    }

    private static void AssertProperty(IRecordFormat format, Func<RandomRecord, byte[]> write)
    {
        var tried = 0;
        for (var seed = 0; seed < Seeds; seed++)
        {
            var whole = new RandomRecord(seed, isBlanked: false);
            var original = write(whole);
            if (whole.Faulty.Count > 0)
            {
                Assert.Equal(write(new RandomRecord(seed, isBlanked: true)), Blank(format, original, whole.Faulty));
                tried++;
            }
        }

        Assert.InRange(tried, Seeds / 2, Seeds);
    }

    private static byte[] Entry(int number, long value) =>
        Encode(number, WireFormat.WireType.Varint, output => output.WriteInt64(value));

    private static byte[] Entry(int number, byte[] value) =>
        Encode(number, WireFormat.WireType.LengthDelimited, output => output.WriteBytes(ByteString.CopyFrom(value)));

    private static byte[] Encode(int number, WireFormat.WireType wire, Action<CodedOutputStream> write) =>
        ProtobufSamples.Write(output => write(ProtobufSamples.Tag(output, number, wire)));

    private MessageFormat Registered() =>
        new(new RecordLimits(), new SchemaRegistry(registry.Url, new Dictionary<string, string>(), null));

    private void RegisterProtobuf() => registry.Add("/schemas/ids/1", new
    {
        schemaType = "PROTOBUF",
        schema = """
            syntax = "proto3";
            import "google/protobuf/wrappers.proto";
            message Row {
              int64 id = 1; optional int64 a = 2; google.protobuf.Int64Value flow = 3; Part e = 4; repeated Part parts = 5;
              map<string, int32> m = 6; oneof kind { int32 first = 7; int32 second = 8; }
              message Part { optional int64 x = 1; string name = 2; }
            }
            """,
    });

    /// <summary>The choices of one random record, which are the same whether or not it is blanked.</summary>
    private sealed class RandomRecord(int seed, bool isBlanked)
    {
        public Random Random { get; } = new(seed);

        public List<string> Faulty { get; } = [];

        public T Pick<T>(params T[] options) => options[Random.Next(options.Length)];

        public T Field<T>(string path, T value, T empty)
        {
            var isFaulty = Random.Next(3) == 0;
            Faulty.AddRange(isFaulty ? [path] : []);
            return isFaulty && isBlanked ? empty : value;
        }
    }
}
