using WfStream.Actors.Decoding;
using WfStream.Actors.Incidents;
using WfStream.Actors.Verdicts;

namespace WfStream.Actors.Tests.Incidents;

public class EmptyFieldTests
{
    [Theory]
    [InlineData(10)]
    [InlineData(1000)]
    public void Fields_that_start_to_be_empty_are_one_incident_with_their_cause_and_nothing_to_release(int window)
    {
        var fleet = new Fleet(window);
        fleet.Run(1000);
        fleet.Run(3000, report => report.Text["firmware"] == "2.1", report => report.Values[0] = report.Values[2] = report.Values[report.Offset == 2000 ? 4 : 0] = double.NaN);
        fleet.Run(3000);

        Assert.Single(fleet.Opened);
        var incident = Assert.IsType<IncidentClosed>(fleet.Events[^1]).Incident;
        Assert.Equal(
            "pressure is empty in 24% of records, along with flow; 100% of them have firmware=2.1, against 0% of the rest [empty]",
            incident.Summary);
        Assert.Equal((720, 0, 1000), (incident.Kept, incident.Rejected, incident.FirstOffset));
        Assert.Empty(incident.EarlyOffsets);
        Assert.All(fleet.Verdicts, verdict => Assert.Null(verdict.Incident));
        Assert.DoesNotContain(fleet.Events, news => news.Incident.Critical);
    }

    [Theory]
    [InlineData(0.002)]
    [InlineData(0.03)]
    [InlineData(0.5)]
    [InlineData(1)]
    public void A_field_that_has_always_had_gaps_opens_nothing(double share)
    {
        var fleet = new Fleet();
        fleet.Run(20_000, share, report => report.Values[0] = double.NaN);

        Assert.Empty(fleet.Events);
    }

    [Fact]
    public void A_field_whose_gaps_come_in_clumps_opens_nothing_though_it_starts_without_one()
    {
        var fleet = new Fleet();
        fleet.Run(10_000, report => report.Offset % 300 >= 270, report => report.Values[0] = double.NaN);

        Assert.Empty(fleet.Events);
    }

    [Fact]
    public void Each_metric_has_its_own_gaps()
    {
        var fleet = new Fleet { IsGrouped = true, HasMetrics = true, Devices = 2 };
        fleet.Run(2000, report => report.Device == "dev-0" || report.Offset >= 1900, report => report.Values[0] = double.NaN);

        Assert.Equal(50, Assert.Single(fleet.Opened).Kept);
    }

    [Fact]
    public void A_field_that_is_gone_is_one_incident_across_restarts_until_it_is_accepted()
    {
        var fleet = new Fleet { Restarts = true };
        static void Spoil(Report report) => report.Bypass = new Bypass(false, Reasons.Missing, "flow");
        fleet.Run(4000, report => report.Offset >= 500, Spoil);
        Assert.Equal("flow is empty in 3,500 records in a row [empty]", fleet.Latest.Summary);

        fleet.Acceptances.AddRange(fleet.Latest.Acceptances);
        fleet.Run(3000, report => report.Offset % 1000 >= 500, Spoil);
        Assert.IsType<IncidentClosed>(fleet.Events[^1]);
        Assert.Single(fleet.Opened);
    }
}
