using Confluent.Kafka;
using WfStream.Actors.Errors;
using WfStream.Actors.Sources;
using WfStream.Actors.Verdicts;
using WfStream.Connectors.Formats;
using WfStream.Connectors.Formats.Messages;
using WfStream.Connectors.Formats.Protobuf;
using WfStream.Connectors.Formats.Registry;
using static WfStream.Connectors.Tests.Formats.RegistryStub;

namespace WfStream.Connectors.Tests.Formats;

public sealed class RegisteredProtobufTests : IDisposable
{
    private const string Plant = """
        syntax = "proto3";
        message Reading { int32 temp = 1; }
        message Battery { map<string, int32> cells = 2; int32 volts = 1; message Spare { int32 count = 1; } }
        """;

    private readonly RegistryStub registry = new();

    public void Dispose() => registry.Dispose();

    [Theory]
    [InlineData("import \"confluent/type/decimal.proto\";", "confluent.type.Decimal", "0a02ff6a10091802", "x=-1.5 x.value:Part='0xff6a' x.precision:Part=9 x.scale:Part=2")]
    [InlineData("message V { int32 scale = 1; bytes value = 2; }", "repeated V", "080112010f", "x[0]=1.5 x[0].scale:Part=1 x[0].value:Part='0x0f'")]
    [InlineData("import \"google/type/money.proto\";", "google.type.Money", "0a0145100c1880cab5ee01", "x=12.5 x.currency_code='E' x.units:Part=12 x.nanos:Part=500000000")]
    [InlineData("import \"google/protobuf/duration.proto\";", "google.protobuf.Duration", "1080cab5ee01", "x=0.5 x.seconds:Part=0 x.nanos:Part=500000000")]
    [InlineData("import \"protobuf-net/bcl.proto\";", ".bcl.Decimal", "080f1803", "x=-1.5 x.lo:Part=15 x.hi:Part=0 x.signScale:Part=3")]
    [InlineData("import \"google/type/date.proto\";", "google.type.Date", "08e90f1001181f", "x:Date='2025-01-31' x.year:Part=2025 x.month:Part=1 x.day:Part=31")]
    [InlineData("import \"google/protobuf/timestamp.proto\";", "google.protobuf.Timestamp", "08011080cab5ee01", "x:Timestamp='1970-01-01T00:00:01.5Z'")]
    public async Task A_value_that_is_stored_in_parts_is_put_together(string preamble, string type, string hex, string values)
    {
        var inner = Convert.FromHexString(hex);
        Register($$"""syntax = "proto3"; message Row { {{type}} x = 1; } {{preamble}}""");

        Assert.Equal([values], await Visits.OfAsync(Format(), Frame(1, [0, 0x0a, (byte)inner.Length, .. inner])));
    }

    [Fact]
    public async Task The_options_of_Connect_s_converter_say_what_a_field_is()
    {
        Register("""
            syntax = "proto3";
            package shop.orders;
            import "confluent/meta.proto";
            message Value {
              option (confluent.message_meta) = { doc: "A row" };
              int32 due = 1 [(confluent.field_meta) = {
                params: [ { key: "connect.version", value: "1" }, { value: "io.debezium.time.Date", key: "connect.name" } ],
                tags: [ "PII" ]
              }];
              Mode mode = 2;
              enum Mode { IDLE = 0; }
            }
            """);

        Assert.Equal(["due:Date=5 mode:Enum='IDLE'"], await Visits.OfAsync(Format(), Frame(1, [0, 8, 5])));
    }

    [Theory]
    [InlineData("""syntax = "proto3"; message R { optional int32 a = 1; optional int32 b = 2; reserved 9 to max; }""", "a=5 b=null")]
    [InlineData("""edition = "2023"; message R { int32 a = 1; int32 b = 2 [features.field_presence = IMPLICIT]; }""", "a=5 b=0")]
    [InlineData("""message R { required int32 a = 1 [default = 3]; extensions 9 to 20; } service S { rpc Get(R) returns (R); }""", "a=5")]
    [InlineData("""syntax = "proto3"; message R { int32 a = 1 [(unknown.rule).max = 9]; }""", "a=5")]
    [InlineData("""syntax = "proto3"; import "buf/validate/validate.proto"; message R { int32 a = 1 [(buf.validate.field).int32.gt = 0]; }""", "a=5")]
    [InlineData("""syntax = "proto3"; message R { int32 a = 1 [(confluent.field_meta).tags = "PII"]; }""", "a=5")]
    [InlineData("""
        syntax = "proto3";
        message R {
          int32 a = 1;
          repeated MEntry m = 2;
          message MEntry { option map_entry = true; string key = 1; int32 value = 2; }
        }
        """, "a=5")]
    public async Task What_does_not_bear_on_the_wire_format_does_not_stop_the_stage(string text, string values)
    {
        Register(text);

        Assert.Equal([values], await Visits.OfAsync(Format(), Frame(1, [0, 8, 5])));
    }

    [Fact]
    public async Task References_are_followed_through_each_other()
    {
        static object[] To(string name) => [new { name = $"plant/{name}.proto", subject = name, version = 1 }];
        void Add(string name, string text, object[] references) => registry.Add(
            $"/subjects/{name}/versions/1", new { subject = name, version = 1, id = 9, schemaType = "PROTOBUF", schema = text, references });
        Add("shaft", """syntax = "proto3"; package parts; message Shaft { int32 rpm = 1; }""", []);
        Add("engine", """syntax = "proto3"; import "plant/shaft.proto"; message Engine { parts.Shaft shaft = 1; }""", To("shaft"));
        Register("""syntax = "proto3"; import "plant/engine.proto"; message Pump { Engine engine = 1; }""", To("engine"));

        Assert.Equal(["engine.shaft.rpm=7"], await Visits.OfAsync(Format(), Frame(1, [0, 0x0a, 4, 0x0a, 2, 8, 7])));
    }

    [Fact]
    public async Task Message_indexes_pick_each_record_s_type()
    {
        Register(Plant);
        byte[][] records = [Frame(1, [0, 8, 21]), Frame(1, [2, 2, 8, 3]), Frame(1, [4, 2, 0, 8, 1]), Frame(1, [2, 18, 8, 21]), Frame(1, [4])];
        var named = new MessageFormat(new RecordLimits(), protobuf: ProtobufSchema.Named(ProtoText.Compile(Plant, []).MessageTypes[0]));

        Assert.Equal(
            ["@type:Enum='Reading' temp=21", "@type:Enum='Battery' volts=3", "@type:Enum='Spare' count=1", Reasons.Undecodable, Reasons.Undecodable],
            await Visits.OfAsync(Format(), records));
        Assert.Equal(["temp=21", "Battery.volts=3", "Spare.count=1", "temp=21", Reasons.Undecodable], await Visits.OfAsync(named, records));
    }

    [Theory]
    [InlineData("0a0408011801" + "0a0410021802", "part.a=1 part.b=2 part.list[0]=1 part.list[1]=2 left=null right=null extra=null")]
    [InlineData("0a020801" + "0a020805", "part.a=5 part.b=null left=null right=null extra=null")]
    [InlineData("12020801" + "1807", "part=null left=null right=7 extra=null")]
    [InlineData("12020801" + "1807" + "12021002", "part=null left.a=null left.b=2 right=null extra=null")]
    [InlineData("23280924" + "4b4b08014c4c", "part=null left=null right=null extra.c=9")]
    [InlineData("232809", Reasons.Undecodable)]
    public async Task Repeats_merge_a_oneof_keeps_its_last_member_and_groups_are_read(string hex, string values)
    {
        Register("""
            syntax = "proto2";
            message Row {
              optional Part part = 1;
              oneof side { Part left = 2; int32 right = 3; }
              optional group Extra = 4 { optional int32 c = 5; }
            }
            message Part { optional int32 a = 1; optional int32 b = 2; repeated int32 list = 3; }
            """);

        Assert.Equal([values], await Visits.OfAsync(Format(), Frame(1, [0, .. Convert.FromHexString(hex)])));
    }

    [Fact]
    public async Task A_schema_s_GUID_may_come_in_a_header_or_a_prefix()
    {
        static byte[] Key(int last) => [1, .. Convert.FromHexString($"00112233445566778899aabbccddee0{last}")];
        static InputRecord WithHeader(byte[] header, byte[] value) => new(0, null, value, Origin: new Headers { { "__value_schema_id", header } });
        const string Guids = "/schemas/guids/00112233-4455-6677-8899-aabbccddee0";
        registry.Add(Guids + 1, new { schema = """{"type":"record","name":"R","fields":[{"name":"a","type":"int"}]}""" });
        registry.Add(Guids + 2, new { schemaType = "PROTOBUF", schema = Plant });
        registry.Add(Guids + 3, new { schemaType = "JSON", schema = "{}" });

        var read = await Visits.OfAsync(
            Format(),
            WithHeader(Key(1), [0]),
            new(0, null, (byte[])[.. Key(1), 4]),
            WithHeader([.. Key(2), 2, 2], [8, 3]),
            new(0, null, (byte[])[.. Key(2), 0, 8, 3]),
            WithHeader(Key(3), """{"a":1}"""u8.ToArray()),
            WithHeader(Key(4), [0]));

        Assert.Equal(["a=0", "a=2", "@type:Enum='Battery' volts=3", "@type:Enum='Reading' temp=3", "a=1", Reasons.Undecodable], read);
    }

    [Fact]
    public async Task A_schema_that_does_not_compile_stops_the_stage_with_its_line()
    {
        Register("syntax = \"proto3\";\nmessage Row { Lost x = 1; }");

        var error = await Assert.ThrowsAsync<StageException>(() => Visits.OfAsync(Format(), Frame(1, [0])));

        Assert.Matches(@"Schema 1 .* cannot be read as Protobuf: .*Lost.*\(line 2\)", error.Message);
    }

    private void Register(string text, object[]? references = null) =>
        registry.Add("/schemas/ids/1", new { schemaType = "PROTOBUF", schema = text, references = references ?? [] });

    private MessageFormat Format() => new(new RecordLimits(), new SchemaRegistry(registry.Url, new Dictionary<string, string>()));
}
