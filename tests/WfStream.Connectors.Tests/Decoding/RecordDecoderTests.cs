using WfStream.Actors.Errors;
using WfStream.Actors.Sources;
using WfStream.Actors.Verdicts;
using WfStream.Connectors.Decoding;
using WfStream.Connectors.Fields;
using WfStream.Connectors.Formats;
using WfStream.Connectors.Formats.Messages;

namespace WfStream.Connectors.Tests.Decoding;

public sealed class RecordDecoderTests
{
    private readonly Random random = new(3);

    private double Next => Math.Round(random.NextDouble(), 3);

    [Fact]
    public async Task On_a_quiet_topic_the_choice_is_provisional_and_sheds_a_counter_once_it_shows()
    {
        var topic = new TestTopic();
        List<Decoded> windows = [];
        for (var i = 0; i < RecordSample.Enough; i++)
        {
            windows.Add(await topic.DecodeAsync($$"""{"beat":{{i}},"a":{{Next}}}"""));
        }

        Assert.Equal(
            [("a,beat", true), ("a", true), ("a", false)],
            windows.Select(window => window.Fields).Distinct().Select(fields => (string.Join(',', fields.Names), fields.IsProvisional)));
    }

    [Fact]
    public async Task Partitions_share_the_first_settled_choice_and_report_a_change_once()
    {
        var decoders = new RecordDecoders(new MessageFormat(new RecordLimits()), new DecoderOptions());
        TestTopic first = new(decoders), second = new(decoders);

        var chosen = await first.DecodeAsync(300, _ => $$"""{"a":{{Next}}}""");
        var adopted = await second.DecodeAsync("""{"a":1,"b":2}""");

        Assert.Same(chosen.Fields, adopted.Fields);
        Assert.Equal("b", Assert.Single(adopted.Notices).Field);
        Assert.Empty((await first.DecodeAsync("""{"a":1,"b":2}""")).Notices);
    }

    [Fact]
    public async Task A_stored_choice_stands_until_the_settings_change()
    {
        const string Record = """{"a":1.5,"b":2.5,"c":3.5}""";
        var stored = (await new TestTopic(new FieldRules { Ignore = ["c"] }).DecodeAsync(300, _ => Record)).Fields;

        Assert.Same(stored, (await new TestTopic(new FieldRules { Ignore = ["c"] }, stored).DecodeAsync("""{"z":1}""")).Fields);
        Assert.Equal(["a", "b", "c"], (await new TestTopic(new FieldRules(), stored).DecodeAsync(Record)).Fields.Names);
        Assert.Equal(["b"], (await new TestTopic(new FieldRules { Ignore = ["a", "c"] }, stored).DecodeAsync(Record)).Fields.Names);
        Assert.Equal(["c"], (await new TestTopic(new FieldRules { Fields = ["c"] }, stored).DecodeAsync(Record)).Fields.Names);
    }

    [Fact]
    public async Task A_field_that_appears_vanishes_or_changes_type_is_reported_once()
    {
        var topic = new TestTopic();
        await topic.DecodeAsync(300, _ => $$"""{"a":{{Next}},"gone":{{Next}},"turns":{{Next}}}""");

        List<Decoded> later = [];
        for (var i = 0; i < 10; i++)
        {
            later.Add(await topic.DecodeAsync(100, _ => $$"""{"a":{{Next}},"turns":"{{Next}}","fresh":[{{Next}},{{Next}}]}"""));
        }

        Assert.Equal(
            [("appeared", "fresh"), ("retyped", "turns"), ("vanished", "gone")],
            later.SelectMany(window => window.Notices).Select(notice => (notice.Change, notice.Field)).Order());
        Assert.Equal(["a", "gone", "turns"], later[^1].Fields.Names);
        Assert.All(later[^1].Bypasses, Assert.Null);
    }

    [Fact]
    public async Task A_field_that_is_often_empty_has_not_vanished()
    {
        var topic = new TestTopic();
        for (var window = 0; window < 30; window++)
        {
            Assert.Empty((await topic.DecodeAsync(300, i => $$"""{"a":{{Next}},"rain":{{(random.Next(40) == 0 ? "1.5" : "null")}}}""")).Notices);
        }
    }

    [Theory]
    [InlineData("""{"a":0.5,"b":null}""", """{"a":0.5,"b":1.5}""")]
    [InlineData("""{"a":0.5}""", """{"b":1.5}""")]
    public async Task A_late_field_joins_if_it_was_empty_or_is_all_that_records_have(string early, string late)
    {
        var topic = new TestTopic();
        Assert.Equal(["a"], (await topic.DecodeAsync(300, _ => early)).Fields.Names);
        await topic.DecodeAsync(300, _ => late);

        var decoded = await topic.DecodeAsync(late);

        Assert.Equal(["a", "b"], decoded.Fields.Names);
        Assert.Equal(1.5, decoded.Rows[0][1]);
    }

    [Fact]
    public async Task A_topic_in_another_format_stops_the_stage()
    {
        var error = await Assert.ThrowsAsync<StageException>(() => new TestTopic().DecodeAsync(50, _ => "\0\0\0\0\u0001\u0002avro"));

        Assert.Contains("--schema-registry", error.Message);
    }

    [Fact]
    public async Task Broken_records_do_not_stop_a_topic_that_is_new_and_quiet_or_has_decoded_before()
    {
        var topic = new TestTopic();

        Assert.Equal([Reasons.Undecodable], (await topic.DecodeAsync("oops")).Reasons);
        Assert.Equal([null], (await topic.DecodeAsync("""{"a":1.5}""")).Reasons);
        Assert.All((await topic.DecodeAsync(500, _ => "oops")).Reasons, reason => Assert.Equal(Reasons.Undecodable, reason));
    }

    [Fact]
    public async Task Tombstones_alone_prove_nothing_about_the_format()
    {
        var decoded = await Decoded.OfAsync(new TestTopic().Decoder, [.. Enumerable.Repeat(new InputRecord(0, [1], default, IsTombstone: true), 500)]);

        Assert.All(decoded.Bypasses, bypass => Assert.True(bypass is { Reject: false, Reason: Reasons.Tombstone }));
    }

    [Fact]
    public async Task A_mistyped_field_stops_the_stage_with_a_suggestion()
    {
        var topic = new TestTopic(new FieldRules { Fields = ["flow", "presure"] });

        var error = await Assert.ThrowsAsync<SettingException>(() => topic.DecodeAsync(20, _ => """{"flow":1,"pressure":2}"""));

        Assert.Contains("Did you mean 'pressure'?", error.Message);
    }

    [Fact]
    public async Task Decoding_a_window_allocates_nothing_for_each_value()
    {
        var topic = new TestTopic(new FieldRules { GroupBy = "device" });
        var records = Enumerable.Range(0, 1000).Select(i => TestTopic.Record($$$"""{"device":"d{{{i % 9}}}","a":{{{Next}}},"b":"{{{Next}}}","c":{"d":NaN,"e":[1.5,true]}}""")).ToArray();

        // The least of a few, as the first fills the shared pool, and other tests may take from it.
        long least = long.MaxValue;
        for (int trial = 0; trial < 8; trial++)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            (await topic.Decoder.DecodeAsync(records, default)).Dispose();
            least = Math.Min(least, GC.GetAllocatedBytesForCurrentThread() - before);
        }

        // The window's own arrays take 16 bytes a record, and the smallest object would add 24.
        Assert.InRange(least, 0, 30 * records.Length);
    }
}
