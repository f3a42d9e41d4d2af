using System.Text.Json;
using WfStream.Actors.Verdicts;
using WfStream.Connectors.Formats;
using WfStream.Connectors.Formats.Messages;
using WfStream.Connectors.Tests.Decoding;
using WfStream.Connectors.Tests.Files;

namespace WfStream.Connectors.Tests.Formats;

public sealed class JsonShapeTests
{
    private const string Decimal = """ "type":"bytes","name":"org.apache.kafka.connect.data.Decimal","parameters":{"scale":"2"} """;
    private const string Variable = """ "type":"struct","name":"io.debezium.data.VariableScaleDecimal" """;

    [Theory]
    [InlineData("""{"qos":1,"payload":"{\"temp\":21.5,\"note\":\"a\\nb\",\"gap\":NaN}"}""", "qos=1 payload.temp=21.5 payload.note='a\nb' payload.gap='NaN'")]
    [InlineData("""{"v":"[1, 2]","w":3}""", "v[0]=1 v[1]=2 w=3")]
    [InlineData("""{"a":"{\"b\":\"{\\\"c\\\":1}\",\"d\":2}","e":3}""", "a.b.c=1 a.d=2 e=3")]
    [InlineData("\"{\\\"temp\\\":21.5}\"", "temp=21.5")]
    [InlineData("""{"schema":{"type":"string"},"payload":"{\"temp\":21.5}"}""", "temp=21.5")]
    [InlineData("""{"a":"{\"b\":1,oops}","c":"[object Object]","d":"[1] and [2]"}""", "a='{\"b\":1,oops}' c='[object Object]' d='[1] and [2]'")]
    public async Task JSON_in_a_string_is_opened_and_other_text_stays_text(string json, string values) => Assert.Equal(values, await ReadAsync(json));

    [Fact]
    public async Task JSON_in_a_string_stays_text_past_a_limit()
    {
        var deep = new string('[', 65) + new string(']', 65);
        var wide = JsonSerializer.Serialize(new int[10_001]);
        var wrapped = Enumerable.Range(0, 5).Aggregate("[1]", (inner, _) => JsonSerializer.Serialize(new { a = inner }));

        Assert.Equal($"a='{deep}' b='{wide}'", await ReadAsync($$"""{"a":"{{deep}}","b":"{{wide}}"}"""));
        Assert.Equal("a.a.a.a.a='[1]'", await ReadAsync(wrapped));
    }

    [Theory]
    [InlineData(Decimal, "\"/2o=\"", "x=-1.5")]
    [InlineData(Decimal, "1.5", "x=1.5")]
    [InlineData("\"type\":\"array\",\"items\":{" + Decimal + "}", """["AJY=",null]""", "x[0]=1.5 x[1]=null")]
    [InlineData("\"keys\":{\"type\":\"string\"},\"values\":{" + Decimal + "}", """{"EUR":"AJY="}""", "x.EUR=1.5")]
    [InlineData("\"keys\":{\"type\":\"int32\"},\"values\":{" + Decimal + "}", """[[7,"AJY="]]""", "x[0][0]=7 x[0][1]=1.5")]
    [InlineData(Variable, """{"scale":3,"value":"AJY="}""", "x=0.15 x.scale:Part=3 x.value:Part='AJY='")]
    [InlineData("\"items\":{" + Variable + "}", """[{"value":"AJY=","scale":-1}]""", "x[0]=1500 x[0].value:Part='AJY=' x[0].scale:Part=-1")]
    [InlineData(""" "type":"int32","name":"io.debezium.time.Date" """, "20250", "x:Date=20250")]
    [InlineData(""" "type":"int64","name":"io.debezium.time.MicroTime" """, "5", "x:TimeOfDay=5")]
    [InlineData(""" "type":"int64","name":"org.apache.kafka.connect.data.Timestamp" """, "5", "x:Timestamp=5")]
    [InlineData(""" "type":"bytes" """, "\"1234\"", "x:Bytes='1234'")]
    public async Task A_Connect_schema_says_what_a_value_is_in_a_row_and_in_a_change_event(string type, string value, string values)
    {
        var row = $$"""  "fields":[{"field":"x",{{type}}}]  """;

        Assert.Equal(values, await ReadAsync($$"""{"schema":{ {{row}} },"payload":{"x":{{value}} } }"""));
        Assert.Equal(values, await ReadAsync($$"""{"schema":{"fields":[{"field":"after",{{row}} }]},"payload":{"op":"c","after":{"x":{{value}} } } }"""));
    }

    [Fact]
    public async Task A_variable_scale_needs_no_schema_in_a_change_event_but_is_not_guessed_elsewhere()
    {
        Assert.StartsWith("x=1.5 ", await ReadAsync("""{"op":"c","after":{"x":{"scale":2,"value":"AJY="}}}"""));
        Assert.StartsWith("x=1.5 ", await ReadAsync("""{"x":{"scale":2,"value":"AJY="},"__deleted":"false"}"""));
        Assert.Equal("x.scale=5 x.value='high'", await ReadAsync("""{"x":{"scale":5,"value":"high"}}"""));
    }

    [Fact]
    public async Task A_stored_choice_of_a_decimal_s_part_is_still_judged()
    {
        var decoded = await TestTopic.Judging("qty", "x.scale").DecodeAsync("""{"op":"c","after":{"qty":3,"x":{"scale":2,"value":"AJY="}}}""");

        Assert.Equal<double[]>([3, 2], decoded.Rows[0]);
    }

    [Theory]
    [InlineData("""{"a":0,"__deleted":"true"}""", Reasons.Tombstone)]
    [InlineData("""{"__deleted":true,"a":{"b":0}}""", Reasons.Tombstone)]
    [InlineData("""{"schema":{},"payload":{"a":0,"__op":"d"}}""", Reasons.Tombstone)]
    [InlineData("""{"iodebeziumop":"d","data":{"after":null}}""", Reasons.Tombstone)]
    [InlineData("""{"__deleted":"false","__op":"u"}""", "__deleted='false' __op='u'")]
    [InlineData("""{"a":{"__deleted":true}}""", "a.__deleted=1")]
    [InlineData("""{"__deleted":true,"a":""", Reasons.Undecodable)]
    public async Task A_flattened_delete_is_a_tombstone(string json, string outcome) => Assert.Equal(outcome, await ReadAsync(json));

    [Fact]
    public async Task A_flattened_delete_is_a_tombstone_in_a_table_too() =>
        Assert.Equal([null, Reasons.Tombstone], (await TestFile.ReadAsync("a,__deleted\n1.5,false\n0,true\n")).Decoded.Reasons);

    private static async Task<string> ReadAsync(string json) => (await Visits.OfAsync(new MessageFormat(new RecordLimits()), json))[0];
}
