using System.Text;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using WfStream.Actors.Events;
using WfStream.Actors.Publishing;
using WfStream.Actors.Sinks;
using WfStream.Actors.Sources;
using WfStream.Actors.Tests.Incidents;
using WfStream.Actors.Verdicts;
using WfStream.Actors.Windows;

namespace WfStream.Actors.Tests.Events;

public class EventJsonTests
{
    private static readonly DateTimeOffset Noon = new(2030, 1, 2, 12, 0, 0, TimeSpan.Zero);

    private static readonly Verdict[] Verdicts =
        [new(false, 0.4), new(true, 9, Reasons.Far), new(false, 0, Reasons.Tombstone), new(false, 7, Reasons.Accepted)];

    [Fact]
    public void A_window_is_a_cloud_event_with_its_counts()
    {
        var window = WindowOf(4);
        var cleaned = new CleanedWindow(window, Verdicts, [WindowCleaned.Of(window, Verdicts) with { DistanceBefore = double.NaN }], []);

        Assert.Equal(
            """
            {"specversion":"1.0","type":"wfstream.window.cleaned.v1","id":"sensors-2-10-13/window.cleaned/0","source":"/wfstream/sensors",
            "time":"2030-01-02T12:00:00Z","subject":"sensors-2-10","datacontenttype":"application/json","instance":"a","partition":2,"window":"sensors-2-10",
            "data":{"window":"sensors-2-10","partition":2,"firstOffset":10,"lastOffset":13,"closedBy":"record-time","records":4,"kept":3,"rejected":1,
            "unjudged":1,"reasons":{"far":1,"tombstone":1,"accepted":1},"bytes":12,"distanceBefore":null,"steps":0,"warmingUp":false,"regimeChange":false,
            "shadow":false,"decodeMs":0,"solveMs":0,"lag":86}}
            """.ReplaceLineEndings(""),
            Encoding.UTF8.GetString(EventJson.Write(Assert.Single(EventEnvelope.Of(cleaned, "a")))));
    }

    [Fact]
    public void A_window_that_is_read_again_repeats_its_ids_only_if_it_has_the_same_records()
    {
        static string Id(int records, string instance) =>
            EventEnvelope.Of(new CleanedWindow(WindowOf(records), Verdicts, [new Degraded("x", "y")], []), instance).Single().Id;

        Assert.Equal(Id(4, "a"), Id(4, "b"));
        Assert.NotEqual(Id(4, "a"), Id(3, "a"));
    }

    [Fact]
    public void Every_type_reads_back_as_it_was_written()
    {
        Assert.Equal(EventTypes.ByType.Keys.Order(), Examples().Select(EventTypes.TypeOf).Distinct().Order());
        Assert.All(Examples(), data =>
        {
            byte[] written = EventJson.Write(EventEnvelope.Of(data, "a file/é.csv", "a", Noon));
            var read = EventJson.Read(written)!;
            Assert.Equal(("a file/é.csv", data.Describe()), (read.Topic, read.Data.Describe()));
            Assert.Equal(written, EventJson.Write(read));
        });
    }

    [Fact]
    public void Fields_from_a_later_version_are_ignored_and_its_types_are_skipped()
    {
        var json = JsonNode.Parse(EventJson.Write(EventEnvelope.Of(new Degraded("x", "y"), "t", "a", Noon)))!;
        (json["later"], json["data"]!["later"]) = (1, new JsonArray());
        Assert.Equal(new Degraded("x", "y"), Read(json)!.Data);

        json["type"] = "wfstream.degraded.v2";
        Assert.Null(Read(json));
    }

    [Theory]
    [InlineData("")]
    [InlineData("hello")]
    [InlineData("[1]")]
    [InlineData("""{"type":7}""")]
    [InlineData("""{"type":"wfstream.degraded.v1","id":"1","source":"/wfstream/t","time":"2030-01-02T12:00:00Z","data":{}}""")]
    [InlineData("""{"type":"wfstream.degraded.v1","id":"1","source":"/wfstream/t","time":"soon","data":{"cause":"x","message":"y"}}""")]
    [InlineData("""{"type":"wfstream.regime.changed.v1","id":"1","source":"/wfstream/t","time":"2030-01-02T12:00:00Z","data":{"offset":1,"fields":[null]}}""")]
    public void A_message_that_is_no_event_is_skipped(string message) => Assert.Null(EventJson.Read(Encoding.UTF8.GetBytes(message)));

    [Fact]
    public void An_explanation_has_null_for_what_is_not_a_number_and_survives_broken_text()
    {
        var explanation = new Explanation([new FieldBlame("p\ud800\u001b", double.NaN, 2.1, double.PositiveInfinity, 2 / 3.0)], "g", "d");

        Assert.Equal(
            """
            {"version":1,"reason":"far","score":4.5,"incident":"k7m2x9qd","group":"g","detail":"d",
            "fields":[{"field":"p\uFFFD\u001B","value":null,"usualLow":2.1,"usualHigh":null,"share":0.667}]}
            """.ReplaceLineEndings(""),
            Encoding.UTF8.GetString(ExplanationJson.Write(new Verdict(true, 4.5, Reasons.Far, explanation, "k7m2x9qd"))));
    }

    [Fact]
    public void A_regime_change_names_what_moved_and_without_values_only_the_fields()
    {
        var change = new RegimeChanged(40, [new FieldMove("flow", 400, 520.5), new FieldMove("speed", 1, 1)], "dev-1", BaselineFrozen: true);

        Assert.Equal(
            "Regime change in group dev-1 at offset 40: flow moved from 400 to 521 and speed moved. The baseline is frozen and does not learn this.",
            change.Describe());
        Assert.StartsWith("Regime change at offset 40: flow moved and speed moved.", change.WithoutValues().Describe());
    }

    [Fact]
    public void A_regime_change_has_an_id_to_reject_it_by_that_differs_only_by_place_and_after_a_rewind()
    {
        var change = new RegimeChanged(11, []).FoundIn(WindowOf(4));
        var rewound = WindowOf(4) with { Lease = new PartitionLease { Partition = new("sensors", 2), Batches = WindowOf(4).Lease.Batches, Rewinds = 1 } };

        Assert.Matches("^[a-z][a-z0-9]{7}$", change.Id);
        Assert.Equal(change.Id, change.FoundIn(WindowOf(3)).Id);
        Assert.NotEqual(change.Id, change.FoundIn(rewound).Id);
        Assert.NotEqual(change.Id, new RegimeChanged(12, []).FoundIn(WindowOf(4)).Id);
        Assert.EndsWith($"wfstream reject {change.Id}", change.WithoutValues().Describe());
    }

    [Fact]
    public void An_explanation_and_its_window_name_the_check()
    {
        var verdict = new Verdict(true, 9, Reasons.FlatLine, new Explanation([], Detail: "d") { Check = "flat-line", IsMarked = true });

        Assert.Equal(
            """{"version":1,"reason":"flat-line","score":9,"check":"flat-line","marked":true,"detail":"d","fields":[]}""",
            Encoding.UTF8.GetString(ExplanationJson.Write(verdict)));
        Assert.Equal(KeyValuePair.Create("flat-line", 2), Assert.Single(WindowCleaned.Of(WindowOf(4), [verdict, verdict, .. Verdicts[..2]]).Checks!));
    }

    private static EventEnvelope? Read(JsonNode json) => EventJson.Read(Encoding.UTF8.GetBytes(json.ToJsonString()));

    private static List<StreamEvent> Examples()
    {
        var fleet = new Fleet();
        fleet.Run(5000, report => report.Offset < 2000 && report.Device == "dev-1", Fleet.ErrorCode);
        fleet.Run(2000, report => report.Mark("wrong-unit", Fleet.Pressure, 1000 * report.Values[Fleet.Pressure]));
        return
        [
            .. fleet.Events,
            WindowCleaned.Of(WindowOf(4), Verdicts),
            new RegimeChanged(40, [new FieldMove("flow", 400, 520)]),
            new FieldsChosen(["flow"], [new("id", false, "a counter")]),
            new FieldChanged("vanished", "flow", "flow has vanished"),
            new Degraded(DegradedCauses.WorkerLost, "A worker went silent."),
            new Lifecycle(LifecyclePhase.Assigned, "a", [2, 0]),
        ];
    }

    private static Window WindowOf(int records) => new(
        new PartitionLease { Partition = new PartitionId("sensors", 2), Batches = Channel.CreateBounded<RecordBatch>(1).Reader },
        1,
        Enumerable.Range(10, records).Select(offset => new InputRecord(offset, [1], new byte[2])).ToArray(),
        WindowClose.RecordTime,
        Noon,
        EndOffset: 100);
}
