using System.Text.Json.Nodes;
using WfStream.Actors.Events;
using WfStream.Actors.Incidents;
using WfStream.Actors.Publishing;
using WfStream.Actors.Windows;
using WfStream.Host.Dashboard;

namespace WfStream.Host.Tests.Dashboard;

public class DashboardModelTests
{
    private static readonly DateTimeOffset Start = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private DashboardModel model = new(new DashboardSubject("t"));

    [Fact]
    public void A_window_that_is_published_twice_counts_once()
    {
        var envelope = EventEnvelope.Of(Window(0, lag: 0), "t", "a", Start);
        model.Add(envelope);
        model.Add(envelope);

        Assert.Equal(100, (long)Snapshot(0)["records"]!);
    }

    [Fact]
    public void The_parts_of_a_joined_window_count_once_whether_they_or_its_event_come_first()
    {
        var (previews, part) = (new Previews(), Window(0, lag: 0) with { Measures = new(100, [new("level", 7, Empty: 1)]) });

        Assert.True(previews.Add(part) && previews.Add(part));
        var rest = previews.RestOf(part.Join(part).Join(part));

        Assert.Equal((part.Records, part.Rejected), (rest.Records, rest.Rejected));
        Assert.Equal(part.Measures.Fields, rest.Measures!.Fields);
        Assert.False(previews.Add(part));
    }

    [Fact]
    public void The_list_of_topics_tells_of_a_whole_fault_and_not_of_one_partition_s_part()
    {
        var summary = new TopicSummary("t");
        foreach (int partition in new[] { 0, 1 })
        {
            var part = Incident($"part{partition}", 0) with { Fault = "whole", Partition = partition, Check = "error-code" };
            summary.Add(EventEnvelope.Of(new IncidentOpened(part), "t", "a", Start));
        }

        Assert.Matches(@"of 2 partitions[^\[]*$", summary.Line(Start, problem: null).WorstIncident);
    }

    [Fact]
    public void Lag_is_summed_over_partitions_whatever_order_their_events_are_read_in()
    {
        Add(Window(0, lag: 10), 0);
        Add(Window(0, lag: 1), 2);
        Add(Window(1, lag: 500), 1);

        Assert.Equal([10, 510, 501], Points(Snapshot(3), "lag"));
    }

    [Fact]
    public void An_instance_whose_clock_is_far_ahead_does_not_push_the_present_off_the_charts()
    {
        Add(Window(0, lag: 1), 0);
        Add(Window(1, lag: 2), 86_400);

        Assert.Equal([1], Points(Snapshot(0), "lag"));
    }

    [Fact]
    public void Days_of_events_leave_a_bounded_model_that_still_has_its_open_incident_and_its_warning()
    {
        Add(new IncidentOpened(Incident("lasting", 0)), 0);
        Add(new RegimeChanged(1, []), 0);
        for (int second = 0; second < 200_000; second += 10)
        {
            Add(Window(second % 3, lag: 0), second);
            Add(second % 200 == 0 ? new IncidentClosed(Incident($"i{second}", second)) : new Lifecycle(LifecyclePhase.Assigned, "a"), second);
        }

        var snapshot = Snapshot(200_000);
        Assert.Equal([60, 360, 360], Enumerable.Range(0, 3).Select(range => Points(Snapshot(200_000, range), "records").Length));
        Assert.Equal((200, 801), (snapshot["incidents"]!.AsArray().Count, (int)snapshot["forgottenIncidents"]!));
        Assert.Equal("lasting", (string?)snapshot["incidents"]!.AsArray().Single(entry => (bool)entry!["open"]!)!["incident"]!["id"]);
        Assert.Equal((101, "regime.changed"), (snapshot["notices"]!.AsArray().Count, (string?)snapshot["notices"]![0]!["type"]));
    }

    [Fact]
    public void A_report_covers_the_whole_file_however_long()
    {
        model = new DashboardModel(new DashboardSubject("f.csv", IsFile: true));
        for (int i = 0; i < 5000; i++)
        {
            Add(Window(0, lag: 0), 0);
        }

        double[] records = Points(Snapshot(0), "records");
        Assert.InRange(records.Length, 200, 400);
        Assert.Equal(500_000, records.Sum());
    }

    [Fact]
    public void An_incident_that_closes_after_a_restart_keeps_its_earlier_evidence_and_gives_it_only_when_asked()
    {
        Add(new IncidentOpened(Incident("a", 0) with { Samples = [new RecordSample(7, "far", 3, [], "text")] }), 0);
        Add(new IncidentClosed(Incident("a", 1)), 1);

        Assert.Null(Snapshot(1)["incidents"]![0]!["incident"]!["samples"]);
        Assert.Equal("text", (string?)Snapshot(1, incident: "a")["incidents"]![0]!["incident"]!["samples"]![0]!["text"]);
    }

    [Fact]
    public void A_page_starts_with_the_evidence_of_the_newest_open_incident()
    {
        Add(new IncidentOpened(Incident("older", 0)), 0);
        Add(new IncidentOpened(Incident("newer", 1) with { FirstSeen = Start.AddSeconds(1) }), 1);
        Add(new IncidentClosed(Incident("closed", 2) with { FirstSeen = Start.AddSeconds(2) }), 2);

        Assert.Equal("newer", (string?)JsonNode.Parse(model.FirstSnapshot(Start).Span)!["evidenceOf"]);
    }

    private static double[] Points(JsonNode snapshot, string name) => [.. snapshot["timeline"]!["points"]!.AsArray().Select(point => (double)point![name]!)];

    private static WindowCleaned Window(int partition, long lag) => new()
    {
        Window = "w",
        Partition = partition,
        FirstOffset = 0,
        LastOffset = 99,
        ClosedBy = WindowClose.Count,
        Records = 100,
        Kept = 100,
        Rejected = 0,
        Reasons = new Dictionary<string, int>(),
        Lag = lag,
    };

    private static Incident Incident(string id, int second) => new()
    {
        Id = id,
        Kind = IncidentKinds.Stuck,
        Summary = "",
        Reason = "far",
        Partition = 0,
        FirstOffset = 0,
        LastOffset = 9,
        EarlyOffsets = [],
        FirstSeen = Start,
        LastSeen = Start.AddSeconds(second),
        Rejected = 5,
        Records = 10,
        Acceptances = [],
    };

    private void Add(StreamEvent data, int second) => model.Add(EventEnvelope.Of(data, "t", "a", Start.AddSeconds(second)));

    private JsonNode Snapshot(int second, int range = 0, string? incident = null) => JsonNode.Parse(model.Snapshot(Start.AddSeconds(second), range, incident).Span)!;
}
