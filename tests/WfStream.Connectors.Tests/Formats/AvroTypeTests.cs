using WfStream.Connectors.Formats;
using WfStream.Connectors.Formats.Avro;
using WfStream.Connectors.Formats.Messages;

namespace WfStream.Connectors.Tests.Formats;

public sealed class AvroTypeTests
{
    private const string Variable = """
        {"type":"record","name":"VariableScaleDecimal","namespace":"io.debezium.data",
         "fields":[{"name":"scale","type":"int"},{"name":"value","type":"bytes"}]}
        """;

    [Theory]
    [InlineData("""{"type":"fixed","name":"F","size":2,"logicalType":"decimal","precision":4,"scale":2}""", "ff6a", "x=-1.5")]
    [InlineData("""{"type":{"type":"fixed","name":"F","size":2},"logicalType":"decimal","precision":4}""", "0096", "x=150")]
    [InlineData("""{"type":"array","items":{"type":"bytes","logicalType":"decimal","precision":4,"scale":1}}""", "02020f00", "x[0]=1.5")]
    [InlineData("""{"type":"bytes","logicalType":"big-decimal"}""", "06020f02", "x=1.5")]
    [InlineData("""{"type":"bytes","connect.name":"org.apache.kafka.connect.data.Decimal","connect.parameters":{"scale":"-2"}}""", "020f", "x=1500")]
    [InlineData("[\"null\"," + Variable + "]", "0202020f", "x=1.5 x.scale:Part=1 x.value:Part='0x0f'")]
    [InlineData("{\"type\":\"map\",\"values\":" + Variable + "}", "02026102020f00", "x.a=1.5 x.a.scale:Part=1 x.a.value:Part='0x0f'")]
    [InlineData("""{"type":"int","logicalType":"date"}""", "02", "x:Date='1970-01-02T00:00:00Z'")]
    [InlineData("""{"type":"int","logicalType":"time-millis"}""", "d00f", "x:TimeOfDay='00:00:01'")]
    [InlineData("""["null",{"type":"long","logicalType":"timestamp-nanos"}]""", "02d00f", "x:Timestamp='1970-01-01T00:00:00.000001Z'")]
    [InlineData("""{"type":"int","connect.name":"io.debezium.time.Date"}""", "02", "x:Date=1")]
    [InlineData("""{"type":"enum","name":"E","symbols":["OFF","ON"]}""", "02", "x:Enum='ON'")]
    [InlineData("""{"type":"fixed","name":"U","size":16,"logicalType":"uuid"}""", "00112233445566778899aabbccddeeff", "x:Uuid='00112233-4455-6677-8899-aabbccddeeff'")]
    public async Task A_logical_type_is_read_for_what_it_is(string type, string hex, string values) => Assert.Equal(values, await ReadAsync(type, hex));

    [Theory]
    [InlineData("""{"type":"string","logicalType":"varchar","maxLength":9}""", "0261", "x='a'")]
    [InlineData("""{"type":"string","logicalType":"timestamp-millis"}""", "0261", "x='a'")]
    [InlineData("""{"type":"int","logicalType":"timestamp-millis"}""", "0a", "x=5")]
    [InlineData("""{"type":"long","logicalType":"date"}""", "0a", "x=5")]
    [InlineData("""{"type":"long","logicalType":7}""", "0a", "x=5")]
    [InlineData("""{"type":"double","logicalType":"decimal","precision":8,"scale":2}""", "000000000000f83f", "x=1.5")]
    [InlineData("""{"type":"bytes","logicalType":"decimal","precision":2,"scale":4}""", "0201", "x:Bytes='0x01'")]
    [InlineData("""{"type":"bytes","logicalType":"decimal"}""", "0201", "x:Bytes='0x01'")]
    [InlineData("""{"type":"fixed","name":"U","size":1,"logicalType":"uuid"}""", "01", "x:Bytes='0x01'")]
    [InlineData("""{"type":"array","items":"int","logicalType":"map"}""", "020a00", "x[0]=5")]
    [InlineData("""{"type":"record","name":"P","logicalType":"point","fields":[{"name":"y","type":"int"}]}""", "0a", "x.y=5")]
    public async Task An_unknown_or_misplaced_logical_type_is_read_as_its_base_type(string type, string hex, string values) =>
        Assert.Equal(values, await ReadAsync(type, hex));

    [Fact]
    public async Task Names_are_found_in_their_namespace_and_a_record_may_hold_itself()
    {
        const string Type = """
            {"type":"record","name":"Node","namespace":"a","fields":[
              {"name":"own","type":{"type":"enum","name":"E","symbols":["OWN"]}},
              {"name":"other","type":{"type":"enum","name":"b.E","symbols":["OTHER"]}},
              {"name":"again","type":"E"},
              {"name":"next","type":["null","b.E","Node"]}]}
            """;

        Assert.EndsWith("x.next.again:Enum='OWN' x.next.next='OTHER'", await ReadAsync(Type, "00000004" + "0000000200"));
    }

    [Fact]
    public void A_damaged_schema_is_read_or_refused_in_words()
    {
        var random = new Random(3);
        string[] splinters = ["", "null", "7", "[]", "{}", "\"x\"", "\"record\"", "\"fixed\"", "1e99", "[[\"int\"]]"];
        var values = System.Text.RegularExpressions.Regex.Matches(AvroSamples.Reading, """(?<=:)("[^"]*"|\d+)""");

        var errors = Enumerable.Range(0, 400).Select(_ => values[random.Next(values.Count)]).Select(value => Record.Exception(() =>
            AvroSchema.Parse("1", [], AvroSamples.Reading.Remove(value.Index, value.Length).Insert(value.Index, splinters[random.Next(splinters.Length)]))));

        Assert.Equal([null, nameof(InvalidDataException)], errors.Select(error => error?.GetType().Name).Distinct().Order());
    }

    private static async Task<string> ReadAsync(string type, string hex)
    {
        var schema = AvroSchema.Parse("1", [], $$"""{"type":"record","name":"R","fields":[{"name":"x","type":{{type}} }]}""");
        var record = RegistryStub.Frame(1, Convert.FromHexString(hex));
        return (await Visits.OfAsync(new MessageFormat(new RecordLimits(), protobuf: schema), record))[0];
    }
}
