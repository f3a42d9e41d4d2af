using System.Globalization;
using System.Text;
using WfStream.Actors.Decoding;
using WfStream.Actors.Errors;
using WfStream.Actors.State;
using WfStream.Connectors.Fields;
using WfStream.Connectors.Tests.Decoding;

namespace WfStream.Connectors.Tests.Fields;

public sealed class SeriesTests
{
    private const long Start = 1_750_000_000;

    private static readonly FieldRules Default = CheckedTopic.Default;
    private static readonly string[] Names = ["ash", "birch", "cedar", "elm", "fir"];

    private readonly Random random = new(5);
    private readonly double[] walks = [10, 20, 30, 40, 50];

    private double Noise => Math.Round(random.NextDouble(), 3);

    [Theory]
    [InlineData("a clock for each", "field tree")]
    [InlineData("a curve for each", "field tree")]
    [InlineData("thousands of devices", "field deviceId")]
    [InlineData("one device so far", "field sensor")]
    [InlineData("one site so far", "field site")]
    [InlineData("numbered devices", "field sensor")]
    [InlineData("devices in sites", "field device")]
    [InlineData("name and value", "field host,metric")]
    [InlineData("two unknown names", "field left,right")]
    [InlineData("tags", "field tags.host,name")]
    [InlineData("labels", "field labels.cpu,labels.le,labels.__name__")]
    [InlineData("rows with no header", "field column2")]
    [InlineData("a shuffled table", null)]
    [InlineData("orders", null)]
    [InlineData("clicks", null)]
    [InlineData("a log", null)]
    [InlineData("modes of one machine", null)]
    public async Task Series_are_found_whatever_the_window(string stream, string? grouping)
    {
        foreach (var window in new[] { 10, 1000 })
        {
            var topic = new TestTopic(Default);
            Decoded? last = null;
            foreach (var records in Enumerable.Range(0, 1000).Select(i => Record(stream, i)).Chunk(window))
            {
                last = await topic.DecodeAsync(records);
            }

            Assert.Equal(grouping, last!.Fields.Grouping);
            Assert.Equal(grouping is null, last.Groups is null);
        }
    }

    [Theory]
    [InlineData("k", 5, "key")]
    [InlineData("meter-", 5000, "key")]
    [InlineData("k", 5000, null)]
    public async Task The_message_key_can_name_the_series(string prefix, int keys, string? grouping)
    {
        var records = Enumerable.Range(0, 500).Select(i =>
            TestTopic.Record($$"""{"a":{{Walk(i % 5)}}}""") with { Key = Encoding.UTF8.GetBytes(prefix + (i % keys)) });

        var decoded = await Decoded.OfAsync(new TestTopic(Default).Decoder, [.. records]);

        Assert.Equal(grouping, decoded.Fields.Grouping);
        Assert.Equal(grouping is null ? null : prefix + 1, decoded.Groups?[1]);
    }

    [Theory]
    [InlineData(true, "field hull")]
    [InlineData(false, null)]
    public async Task A_fleet_too_large_for_the_first_sample_is_found_when_its_devices_come_back(bool isFleet, string? grouping)
    {
        var topic = new TestTopic(Default);
        List<string?> groupings = [];
        foreach (var window in Enumerable.Range(0, 20_000).Chunk(500))
        {
            var decoded = await topic.DecodeAsync(window.Select(i =>
                $$"""{"hull":"x{{(isFleet ? i % 2000 : random.Next(2000))}}","ref":"r{{i}}","ts":{{Start + (i / 100)}},"a":{{Noise}}}"""));
            groupings.Add(decoded.Fields.Grouping);
        }

        Assert.Equal((null, grouping), (groupings[0], groupings[^1]));
    }

    [Fact]
    public async Task A_choice_is_stored_with_its_series_and_gives_way_to_the_settings()
    {
        var found = (await new TestTopic(Default).DecodeAsync(300, i => Record("name and value", i))).Fields;
        var stored = StoredFields.Read(StoredFields.Write(found))!;
        const string Next = """{"host":"h1","metric":"fir","value":1.5}""";

        Assert.Equal((found.Grouping, "metric", new TimeField("ts", 1) { IsJudged = true }), (stored.Grouping, stored.Metric, stored.Time));
        Assert.Equal(["h1/fir"], (await new TestTopic(Default, stored).DecodeAsync(Next)).Groups!);
        Assert.Equal(["fir/h1"], (await new TestTopic(new FieldRules { GroupBy = "metric,host" }, stored).DecodeAsync(Next)).Groups!);
        Assert.Null((await new TestTopic(new FieldRules(), stored).DecodeAsync(Next)).Groups);
    }

    [Fact]
    public async Task A_choice_from_before_series_were_found_stays_one_series()
    {
        var decoded = await new TestTopic(Default, TestTopic.Choice("a")).DecodeAsync(300, i => Record("devices in sites", i));

        Assert.Null(decoded.Groups);
    }

    [Fact]
    public async Task A_column_whose_name_has_a_comma_is_one_field()
    {
        var topic = new TestTopic(new FieldRules { GroupBy = "site, name" });

        Assert.Equal("mill", (await topic.DecodeAsync(300, _ => $$"""{"site, name":"mill","a":{{Noise}}}""")).Groups![0]);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("dev")]
    public async Task A_mistyped_group_is_refused_before_any_window_is_judged_by_it(string? before)
    {
        const string Reading = """{"dev":"d1","a":1.5}""";
        var stored = (await new TestTopic(new FieldRules { GroupBy = before }).DecodeAsync(300, _ => Reading)).Fields;
        var topic = new TestTopic(new FieldRules { GroupBy = "dve" }, stored);

        Assert.Empty((await topic.DecodeAsync("null")).Fields.Names);
        var error = await Assert.ThrowsAsync<SettingException>(() => topic.DecodeAsync(Reading));
        Assert.Contains("--group-by names 'dve'", error.Message);
    }

    [Theory]
    [InlineData("2025-03-04T05:06:07Z", "2025-03-04T05:06:07Z")]
    [InlineData("2025-03-04T05:06:07.25+02:00", "2025-03-04T03:06:07.25Z")]
    [InlineData("2025-03-04 05:06:07,5 -0130", "2025-03-04T06:36:07.5Z")]
    [InlineData("2025-03-04 05:06 UTC", "2025-03-04T05:06:00Z")]
    [InlineData("2025/3/4", "2025-03-04T00:00:00Z")]
    [InlineData("20250304T050607Z", "2025-03-04T05:06:07Z")]
    [InlineData("4.3.2025 5:06", "2025-03-04T05:06:00Z")]
    [InlineData("3/4/2025 12:06:07 AM", "2025-03-04T00:06:07Z")]
    [InlineData("14/3/25 5:06 pm", "2025-03-14T17:06:00Z")]
    [InlineData("04/Mar/2025:05:06:07 +0100", "2025-03-04T04:06:07Z")]
    [InlineData("Tue, 04 Mar 2025 05:06:07 GMT", "2025-03-04T05:06:07Z")]
    [InlineData("March 4, 2025 05:06", "2025-03-04T05:06:00Z")]
    [InlineData("1741064767250", "2025-03-04T05:06:07.25Z")]
    [InlineData("20250304050607", "2025-03-04T05:06:07Z")]
    [InlineData("Tue Mar  4 05:06:07 UTC 2025", "2025-03-04T05:06:07Z")]
    [InlineData("Mar  4 05:06:07", null)]
    [InlineData("2025-02-30", null)]
    [InlineData("10.1.20.3", null)]
    [InlineData("2025-03-04-north", null)]
    public void Times_are_read_in_their_usual_spellings(string text, string? expected)
    {
        var seconds = expected is null ? double.NaN : DateTimeOffset.Parse(expected, CultureInfo.InvariantCulture).ToUnixTimeMilliseconds() / 1e3;

        Assert.Equal(seconds, TimeText.Read(new TimeField("at"), ValueKind.Text, Encoding.UTF8.GetBytes(text)));
    }

    [Fact]
    public void No_bytes_make_the_reader_of_times_throw_or_leave_the_calendar()
    {
        var alphabet = "0011223456789--//..::,, TZ+MarTuePM\u00ff"u8.ToArray();
        for (var i = 0; i < 100_000; i++)
        {
            var text = "2025-03-04T05:06:07.25+02:00"u8[..random.Next(29)].ToArray();
            for (var changes = random.Next(6); changes > 0 && text.Length > 0; changes--)
            {
                text[random.Next(text.Length)] = i % 2 == 0 ? alphabet[random.Next(alphabet.Length)] : (byte)random.Next(256);
            }

            Assert.False(Math.Abs(TimeText.Read(text, isDayFirst: i % 3 == 0)) > 2.6e11);
        }
    }

    [Fact]
    public async Task The_record_s_own_time_is_told_from_other_times_and_its_day_from_its_month()
    {
        var decoded = await new TestTopic(Default).DecodeAsync(300, i =>
            $$"""{"born":"19{{random.Next(50, 99)}}-01-01","seen":"{{1 + (i / 100):00}}/02/2025 10:{{i % 100 / 2:00}}","a":{{Noise}}}""");

        Assert.Equal(new TimeField("seen", IsDayFirst: true) { IsJudged = true }, decoded.Fields.Time);
    }

    private double Walk(int series) => walks[series] = Math.Round(walks[series] + Noise - 0.5, 3);

    private string Record(string stream, int i)
    {
        var any = random.Next(5);
        return stream switch
        {
            "a clock for each" => $$"""{"tree":"{{Names[i % 5]}}","ts":{{Start + (i / 5 * 60)}},"a":{{Noise}}}""",
            "a curve for each" => $$"""{"tree":"{{Names[any]}}","side":"{{Names[random.Next(2)]}}","a":{{Walk(any)}}}""",
            "thousands of devices" => $$"""{"deviceId":"d{{i}}","event_id":"e{{i}}","a":{{Noise}}}""",
            "one device so far" => $$"""{"sensor":"north","status":"ok","a":{{Noise}}}""",
            "one site so far" => $$"""{"site":"north","status":"ok","ts":{{Start + i}},"a":{{Noise}}}""",
            "numbered devices" => $$"""{"sensor":{{i % 5}},"a":{{Walk(i % 5)}}}""",
            "devices in sites" => $$"""{"device":"d{{any}}","site":"s{{any / 2}}","a":{{any + Noise}}}""",
            "name and value" => $$"""{"host":"h{{i % 3}}","metric":"{{Names[any]}}","value":{{any + Noise}},"ts":{{Start + i}}}""",
            "two unknown names" => $$"""{"left":"{{Names[i % 3]}}","right":"{{Names[i / 3 % 4]}}","a":{{Noise}},"ts":{{Start + (i / 12)}}}""",
            "tags" => $$$"""{"name":"{{{Names[any]}}}","tags":{"host":"h{{{i % 3}}}"},"fields":{"{{{Names[any]}}}":{{{Noise}}}}}""",
            "labels" => $$$"""{"value":"{{{Noise}}}","labels":{"__name__":"{{{Names[any]}}}","cpu":"{{{i % 3}}}","le":"0.{{{1 + (i % 2)}}}"}}""",
            "rows with no header" => $$"""{"column1":"s{{random.Next(4)}}","column2":"{{Names[any]}}","column3":{{any + Noise}}}""",
            "a shuffled table" => $$"""{"id":{{i}},"species":"{{Names[any]}}","city":"{{Names[any]}}","a":{{any + Noise}},"b":{{Noise - any}}}""",
            "orders" => $$"""{"order_id":{{i}},"sku":"p{{any}}","price":{{any}}.5,"total":{{any + Noise}},"ts":{{Start + i}}}""",
            "clicks" => $$"""{"user":"u{{i}}","device":"{{Names[any]}}","load_ms":{{Noise}},"ts":{{Start + i}}}""",
            "a log" => $$"""{"level":"{{Names[any]}}","path":"/v1/{{any}}","took":{{any + Noise}},"ts":{{Start + (i / 7)}}}""",
            _ => $$"""{"mode":"{{Names[i / 40 % 2]}}","pump":"{{(i / 70 % 2 == 0 ? "on" : "off")}}","a":{{Walk(0)}},"ts":{{Start + i}}}""",
        };
    }
}
