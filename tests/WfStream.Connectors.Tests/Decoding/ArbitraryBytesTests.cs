using System.Text;
using WfStream.Actors.Errors;
using WfStream.Connectors.Formats;
using WfStream.Connectors.Formats.Avro;
using WfStream.Connectors.Formats.Binary;
using WfStream.Connectors.Formats.Json;
using WfStream.Connectors.Formats.Messages;
using WfStream.Connectors.Formats.Protobuf;
using WfStream.Connectors.Tests.Files;
using WfStream.Connectors.Tests.Formats;

namespace WfStream.Connectors.Tests.Decoding;

/// <summary>Sound records with seeded damage, which reaches far deeper into a reader than noise alone does.</summary>
public sealed class ArbitraryBytesTests
{
    private static readonly byte[][] Splinters =
        [.. "\" \\ { } [ ] , ; : \n \r \0 - . e999 NaN \\ud800 null /* \"payload\": \"op\":\"c\",".Split(' ').Select(Encoding.UTF8.GetBytes), [0xff, 0xff, 0xff, 0xff, 0x0f]];

    private readonly Random random = new(11);

    [Theory]
    [InlineData("""{"a":1.5,"b":{"c":[1,"2",null,NaN]},"text":"caf\u00e9"}""")]
    [InlineData("""{"op":"u","before":null,"after":"{\"a\":1.5,\"b\":\"\\u00e9\"}"}""")]
    [InlineData("""{"schema":{"fields":[{"field":"a","name":"org.apache.kafka.connect.data.Decimal","parameters":{"scale":"2"}}]},"payload":{"a":"AJY="}}""")]
    [InlineData("""{"a":1.5,"inner":"{\"b\":[2.5,NaN],\"c\":\"[1,\\\"x\\\"]\"}"}""")]
    [InlineData("""{"op":"c","after":{"a":1.5,"b":{"scale":2,"value":"AJY="},"__deleted":"false"}}""")]
    [InlineData("air,host=a\\ b temp=21.5,n=3i,note=\"x \\\"y\",on=t 1750000000000000000")]
    [InlineData("air temp=21.5 1\n# note\nsoil temp=11.5 2\n")]
    [InlineData("\"hall; east\";21,5;7\r\n")]
    public Task Damaged_text_always_ends_as_a_row_or_a_reason(string json) => CheckAsync(Encoding.UTF8.GetBytes(json), schema: null);

    [Fact]
    public async Task A_flat_object_reads_the_same_with_its_short_cut_and_without()
    {
        var sound = """{"a":-10.5e+2, "b" : 0,"c":"7.25","d":true,"e":null,"f":false,"g":0.5}"""u8.ToArray();
        var records = Enumerable.Range(0, 20_000).Select(_ => Damage(sound)).Where(record => record is [(byte)'{', .., (byte)'}']).ToArray();
        var flat = new FlatObject();
        string[] fields = ["a", "b", "c", "d", "e", "f", "g"];

        // A comment sends a record to the general reader.
        var quick = await TestTopic.Judging(fields).DecodeAsync(records);
        var general = await TestTopic.Judging(fields).DecodeAsync([.. records.Select(record => (byte[])[.. "/**/"u8, .. record])]);

        Assert.InRange(records.Count(record => flat.TrySplit(record)), 1000, records.Length - 1000);
        Assert.Equal(general.Reasons, quick.Reasons);
        Assert.Equal(general.Rows, quick.Rows);
    }

    [Fact]
    public Task Damaged_Avro_always_ends_as_a_row_or_a_reason() => CheckAsync(AvroSamples.OfReading(21.3f), AvroSchema.Parse("1", [], AvroSamples.Reading));

    [Fact]
    public Task Damaged_Protobuf_always_ends_as_a_row_or_a_reason() => CheckAsync(ProtobufSamples.Reading, ProtobufSamples.Load(null));

    [Fact]
    public Task Damaged_Protobuf_frames_groups_and_decimals_always_end_as_a_row_or_a_reason()
    {
        var file = ProtoText.Compile(
            """
            syntax = "proto2";
            message Money { optional int64 units = 1; optional int32 nanos = 2; }
            message Scaled { optional int32 scale = 1; optional bytes value = 2; }
            message Row {
              optional int32 a = 1;
              oneof price { Money money = 2; Scaled scaled = 3; }
              repeated group Part = 4 { optional Row row = 5; }
            }
            """,
            []);
        var row = Convert.FromHexString("0805" + "1204080c1005" + "232a071a05080112010f24");
        return CheckAsync([1, .. new byte[16], 2, 4, .. row], ProtobufSchema.Named(file.MessageTypes[2]));
    }

    [Theory]
    [InlineData("Title\nid;note;a\r\n1;\"x;\n\"\"y\";1.234,5\r\n;;\n2;z;7,25\n3;z;8,5\n")]
    [InlineData("a,b\n1.5,2\n2.5,\"3\"\n\n4,5")]
    [InlineData("{\"a\":1.5}\n\n{\"a\":2.5,\"b\":\"x\"}\n{\"a\":3}\n")]
    [InlineData("{\"items\":[{\"a\":1.5,\"b\":\"]\\\"\"},\n{\"a\":2.5},{\"a\":3}]}")]
    [InlineData("{\n\"a\":1.5\n}\n{\n\"a\":2.5\n}\n")]
    [InlineData("# DML\nair,host=a temp=21.5 1\nair temp=22.5,n=\"x\" 2\nair temp=20 3\n")]
    public async Task A_damaged_file_is_refused_in_words_or_read_without_losing_a_byte(string text)
    {
        var read = 0;
        for (var i = 0; i < 500; i++)
        {
            var bytes = Damage(Encoding.UTF8.GetBytes(text));
            try
            {
                var file = await TestFile.ReadAsync(new Trickle(bytes));
                AssertSound(file.Decoded);
                Assert.True(file.File.Description.Contains("array") || file.File.Description.Contains("UTF") || file.Write(_ => true).SequenceEqual(bytes));
                read++;
            }
            catch (StageException refusal)
            {
                Assert.Contains("sample", refusal.Message);
            }
        }

        Assert.InRange(read, 100, 500);
    }

    private static void AssertSound(Decoded decoded) =>
        Assert.All(decoded.Rows.Where((_, row) => decoded.Bypasses[row] is null), row => Assert.True(row.Any(double.IsFinite) && !row.Any(double.IsInfinity)));

    private async Task CheckAsync(byte[] sound, IRecordSchema? schema)
    {
        var topic = new TestTopic(format: new MessageFormat(new RecordLimits(), protobuf: schema));
        await topic.DecodeAsync([.. Enumerable.Repeat(sound, 200)]);
        var damaged = Enumerable.Range(0, 5000).Select(_ => Damage(sound)).ToArray();

        var decoded = await topic.DecodeAsync(damaged);

        AssertSound(decoded);
        Assert.Contains(null, decoded.Reasons);
        Assert.Contains("undecodable", decoded.Reasons);
        Assert.All(damaged.Take(500), record => Assert.NotNull(topic.Decoder.TextOf(new(0, null, record))));
    }

    private byte[] Damage(byte[] bytes)
    {
        for (var blows = random.Next(1, 4); blows > 0; blows--)
        {
            var at = random.Next(bytes.Length + 1);
            var noise = new byte[random.Next(10) == 0 ? 40 : 1];
            random.NextBytes(noise);
            byte[] put = random.Next(3) switch { 0 => [], 1 => noise, _ => Splinters[random.Next(Splinters.Length)] };
            bytes = [.. bytes[..at], .. put, .. bytes[Math.Min(bytes.Length, at + (random.Next(20) == 0 ? bytes.Length : random.Next(3)))..]];
        }

        return bytes;
    }
}
