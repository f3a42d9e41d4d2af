using WfStream.Actors.Incidents;
using WfStream.Actors.Publishing;
using WfStream.Actors.Sources;
using WfStream.Actors.Verdicts;

namespace WfStream.Actors.Tests.Incidents;

public class IncidentStateTests
{
    /// <summary>Written by version 0.1. Every later version must read it.</summary>
    private const string Released =
        "AQhwYjMzNzQ1YgEDZmFyAQhwcmVzc3VyZQAAAAAAOI/AAAAAAAAAAAAAAAAAAAAAAAOpAoCA1r3f/t/PCP0BL4CA1r3f/t/PCAYGgIDWvd/+388IAAAAAAAA"
        + "AAAYQAAABgAAAAAAOI/AzczMzMzMAEAzMzMzMzMLQAAAAAAAOI/AzczMzMzMAEAzMzMzMzMLQAAAAAAAOI/AzczMzMzMAEAzMzMzMzMLQAAAAAAAOI/AzczM"
        + "zMzMAEAzMzMzMzMLQAAAAAAAOI/AzczMzMzMAEAzMzMzMzMLQAAAAAAAOI/AzczMzMzMAEAzMzMzMzMLQAEIcHJlc3N1cmX/BgAAAAAAOI/AAAAAAAA4j8DM"
        + "zMzMzMz0PwEFZGV2LTMBBWdyb3VwAAAAAAAA8D8AAAAAAAAAAAABBWRldi0z";

    private static readonly PartitionId Partition = new("sensors", 0);

    [Fact]
    public void A_restart_in_mid_incident_changes_no_stamp_count_or_summary()
    {
        static Fleet Run(bool restarts)
        {
            var fleet = new Fleet(window: 500);
            for (int i = 0; i < 12; i++)
            {
                fleet.Run(500, report => i < 6 && report.Device == "dev-3", report => report.Shift(Fleet.Temperature, 9));
                fleet.Tracker = restarts && fleet.Tracker.SaveIfChanged() is { } stored ? new IncidentTracker(Partition, stored: stored) : fleet.Tracker;
            }

            return fleet;
        }

        var (steady, restarted) = (Run(restarts: false), Run(restarts: true));
        Assert.IsType<IncidentClosed>(restarted.Events[^1]);
        Assert.Equal(steady.Verdicts.Select(verdict => verdict.Incident), restarted.Verdicts.Select(verdict => verdict.Incident));
        Assert.Equal(steady.Events.Select(news => news.Describe()), restarted.Events.Select(news => news.Describe()));
        Assert.Equal(steady.Latest.Acceptances, restarted.Latest.Acceptances);
    }

    [Fact]
    public void State_is_offered_once_for_each_change_and_a_closed_incident_leaves_it()
    {
        var fleet = new Fleet();
        fleet.Run(1000, 0.1, Fleet.ErrorCode);
        Assert.NotNull(fleet.Tracker.SaveIfChanged());
        Assert.Null(fleet.Tracker.SaveIfChanged());

        fleet.Run(2000);
        Assert.Empty(new IncidentTracker(Partition, stored: fleet.Tracker.SaveIfChanged()!).CloseAll());
        fleet.Run(1000);
        Assert.Null(fleet.Tracker.SaveIfChanged());
    }

    [Fact]
    public void The_released_layout_still_reads()
    {
        var tracker = new IncidentTracker(Partition, stored: Convert.FromBase64String(Released));

        var incident = Assert.IsType<IncidentClosed>(Assert.Single(tracker.CloseAll())).Incident;
        Assert.Equal("pressure is -999 in 2.4% of records (usually 2.1 to 3.4); 100% of them are in group dev-3, against 0% of the rest", incident.Summary);
        Assert.Equal((6, 3, 253), (incident.Rejected, incident.FirstOffset, incident.LastOffset));
    }

    [Fact]
    public void State_that_is_cut_short_or_too_long_is_refused()
    {
        byte[] stored = Convert.FromBase64String(Released);

        Assert.All(Enumerable.Range(0, stored.Length), length => Assert.Throws<InvalidDataException>(() => new IncidentTracker(Partition, stored: stored[..length])));
        Assert.Throws<InvalidDataException>(() => new IncidentTracker(Partition, stored: [.. stored, 0]));
    }

    [Fact]
    public void A_released_incident_goes_on_with_its_id_when_its_records_gain_a_mark()
    {
        var fleet = new Fleet { IsGrouped = true, Tracker = new IncidentTracker(Partition, stored: Convert.FromBase64String(Released)) };
        fleet.Run(3000, report => report.Device == "dev-3", report => report.Mark(CheckNames.ErrorCode, Fleet.Pressure, -999));

        Assert.Empty(fleet.Opened);
        Assert.Equal(("pb33745b", CheckNames.ErrorCode, true), (fleet.Latest.Id, fleet.Latest.Check, fleet.Latest.Critical));
        Assert.Equal(6 + 60, Assert.IsType<IncidentClosed>(Assert.Single(fleet.Tracker.CloseAll())).Incident.Rejected);
        Assert.Equal(new Acceptance("pb33745b", "pressure", -999, -999, "dev-3"), Assert.Single(fleet.Latest.Acceptances));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Damaged_state_is_refused_or_else_works(int version)
    {
        static void Spoil(Report report) => report.Mark(report.Offset == 7 ? CheckNames.FlatLine : CheckNames.WrongUnit, report.Offset == 7 ? 1 : 0, 2000);

        var earlier = new Fleet(window: 10) { IsGrouped = true, Devices = 2 };
        earlier.Run(10, report => report.Offset > 3, Spoil);
        byte[] sound = version == 1 ? Convert.FromBase64String(Released) : earlier.Tracker.SaveIfChanged()!;
        var random = new Random(1);
        int refused = 0;
        for (int trial = 0; trial < 1000; trial++)
        {
            byte[] stored = [.. sound];
            stored[random.Next(stored.Length)] = (byte)random.Next(256);
            var fleet = new Fleet(window: 10) { IsGrouped = true, Devices = 2 };
            try
            {
                fleet.Tracker = new IncidentTracker(Partition, stored: stored);
            }
            catch (InvalidDataException)
            {
                refused++;
                continue;
            }

            fleet.Run(10, 0.5, version == 1 ? Fleet.ErrorCode : Spoil);
            Assert.All(fleet.Tracker.CloseAll(), news => Assert.NotNull(EventJson.Read(EventJson.Write(EventEnvelope.Of(news, "t", "i", default)))));
        }

        Assert.InRange(refused, 50, 950);
    }
}
