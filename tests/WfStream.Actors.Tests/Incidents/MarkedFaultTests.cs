using System.Text;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Incidents;
using WfStream.Actors.Publishing;
using WfStream.Actors.Verdicts;
using static WfStream.Actors.Incidents.CheckNames;

namespace WfStream.Actors.Tests.Incidents;

public class MarkedFaultTests
{
    private const int Start = 2997;

    public static TheoryData<string, int, int, bool> LastingFaults => new()
    {
        { ErrorCode, 1000, 1, false },
        { ErrorCode, 10, 1000, true },
        { WrongUnit, 10, 1, true },
        { WrongUnit, 1000, 1000, false },
        { FlatLine, 10, 1, false },
        { FlatLine, 1000, 3, true },
        { FlatLine, 10, 1000, false },
        { GrossRange, 1000, 3, false },
    };

    [Theory]
    [MemberData(nameof(LastingFaults))]
    public void A_fault_in_every_record_is_one_critical_incident_that_holds_them_all_until_it_is_accepted(
        string check, int window, int devices, bool restarts)
    {
        var fleet = new Fleet(window) { IsGrouped = devices > 1, Devices = devices, Restarts = restarts };
        void Spoil(Report report) => report.Mark(check, Fleet.Pressure, check switch
        {
            ErrorCode => -9999,
            WrongUnit => 1000 * Seasonal(report),
            FlatLine => 2.5 + (report.Offset % devices / 2000.0),
            _ => 500 + Seasonal(report),
        });

        fleet.Run(4000, report => report.Offset >= Start, Spoil);
        var told = fleet.Latest;
        fleet.Acceptances.AddRange(told.Acceptances);
        fleet.Run(8000, Spoil);

        Assert.True(told.Critical);
        Assert.Equal((told.Id, check), (Assert.Single(fleet.Opened).Id, told.Check));
        var closed = Assert.IsType<IncidentClosed>(fleet.Events[^1]).Incident;
        Assert.Equal(Enumerable.Range(Start, 4000 - Start), fleet.Held(closed));
        Assert.Equal((4000 - Start, false), (closed.Rejected, closed.Critical));
        Assert.DoesNotContain(fleet.Verdicts[4000..], verdict => verdict.IsRejected);
    }

    [Theory]
    [InlineData(10, false)]
    [InlineData(1000, true)]
    public void One_broken_device_among_thousands_is_one_incident_that_turns_critical_and_closes_when_it_is_mended(int window, bool restarts)
    {
        var fleet = new Fleet(window) { IsGrouped = true, Devices = 2000, Restarts = restarts };
        fleet.Run(80_000, report => report.Device == "dev-7", report => report.Mark(ErrorCode, Fleet.Pressure, -9999));
        Assert.True(fleet.Latest.Critical);
        Assert.Equal(Enumerable.Range(0, 40).Select(round => 7 + (2000 * round)), fleet.Held(fleet.Latest));

        fleet.Run(52_000);
        Assert.DoesNotContain(fleet.Events, news => news is IncidentClosed);
        fleet.Run(4000);
        Assert.IsType<IncidentClosed>(fleet.Events[^1]);
        Assert.Single(fleet.Opened);
    }

    [Fact]
    public void The_incident_of_a_device_that_is_gone_closes_in_the_end()
    {
        var fleet = new Fleet { IsGrouped = true };
        fleet.Run(1000, report => report.Offset < 100, report =>
        {
            report.Device = "gone";
            report.Mark(ErrorCode, Fleet.Pressure, -9999);
        });
        fleet.Run(99_000);
        Assert.True(fleet.Latest.Critical);

        fleet.Run(12_000);
        Assert.IsType<IncidentClosed>(fleet.Events[^1]);
    }

    [Fact]
    public void A_long_fault_outlasts_its_pauses_and_is_critical_only_between_them()
    {
        var fleet = new Fleet(window: 10);
        fleet.Run(9000, report => report.Offset % 3000 < 2750, report => report.Mark(FlatLine, Fleet.Pressure, 0));

        Assert.Single(fleet.Opened);
        Assert.Equal(3, fleet.Events.Count(news => news.Level == LogLevel.Error));
        Assert.All(fleet.Events.Where(news => news.Level == LogLevel.Error), news => Assert.Contains("CRITICAL", news.Describe()));
        Assert.False(Assert.IsType<IncidentUpdated>(fleet.Events[^1]).Incident.Critical);
    }

    [Theory]
    [InlineData(0.15, true)]
    [InlineData(1, false)]
    public void A_fault_that_is_sparse_or_has_no_mark_is_not_critical(double share, bool isMarked)
    {
        var fleet = new Fleet { IsGrouped = true };
        fleet.Run(10_000, share, report =>
        {
            report.Mark(CheckNames.Fleet, Fleet.Pressure, 9);
            report.IsMarked = isMarked;
        });

        Assert.Single(fleet.Opened);
        Assert.DoesNotContain(fleet.Events, news => news.Incident.Critical);
    }

    [Theory]
    [InlineData(2, 10, true)]
    [InlineData(30, 10, true)]
    [InlineData(30, 10, false)]
    [InlineData(30, 1000, true)]
    [InlineData(30, 1000, false)]
    public void Records_that_were_rejected_before_their_fault_showed_its_mark_are_of_the_same_incident(int unmarked, int window, bool isConstant)
    {
        var fleet = new Fleet(window);
        fleet.Run(4000, report => report.Offset >= Start, report =>
        {
            report.Mark(GrossRange, Fleet.Pressure, isConstant ? 14 : 30 * report.Values[Fleet.Pressure]);
            report.IsMarked = report.Offset >= Start + unmarked;
        });

        Assert.Single(fleet.Opened);
        Assert.Equal(Enumerable.Range(Start, 4000 - Start), fleet.Held(fleet.Latest));
        Assert.Equal(Start, fleet.Latest.FirstOffset);
    }

    [Fact]
    public void A_fault_that_several_checks_fire_on_is_one_incident_under_the_most_telling_and_another_fault_stays_apart()
    {
        var fleet = new Fleet(window: 10);
        fleet.Run(3000, report => report.Offset >= 1000, report =>
        {
            double value = 100 * Math.Round(10 * report.Values[Fleet.Pressure]);
            string check = report.Offset switch
            {
                < 1002 => Spike,
                < 1012 => Impossible,
                _ => value == 2700 ? ErrorCode : value > 3100 ? Impossible : WrongUnit,
            };
            bool isCode = report.Offset % 100 == 99;
            report.Mark(isCode ? ErrorCode : check, Fleet.Pressure, isCode ? -9999 : value);
            report.IsMarked = report.Check != Spike;
        });

        var closed = fleet.Tracker.CloseAll().Select(news => ((IncidentClosed)news).Incident).ToList();
        Assert.Equal([(WrongUnit, 1980), (ErrorCode, 20)], closed.Select(incident => (incident.Check, fleet.Held(incident).Count())));
        fleet.Acceptances.AddRange(closed[0].Acceptances);
        Assert.All(fleet.Held(closed[0]), offset => Assert.True(fleet.Accepts(fleet.Verdicts[offset].Explanation!)));
    }

    [Fact]
    public void A_blip_long_before_an_outage_is_not_its_start()
    {
        var fleet = new Fleet();
        fleet.Run(4000, report => report.Offset is 700 or >= 3500, report => report.Mark(ErrorCode, Fleet.Pressure, -9999));

        Assert.Equal(Enumerable.Range(3500, 500), fleet.Held(fleet.Latest));
    }

    [Fact]
    public void Accepting_spikes_within_the_usual_range_does_not_accept_a_flat_line_there()
    {
        var fleet = new Fleet();
        fleet.Run(2000, 0.05, report =>
        {
            report.Shift(Fleet.Pressure, 0);
            report.Check = Spike;
        });
        fleet.Acceptances.AddRange(fleet.Latest.Acceptances);
        var why = new Explanation([new FieldBlame("pressure", 2.7, 2.1, 3.4, 1)]);

        Assert.Equal((true, false), (fleet.Accepts(why with { Check = Spike }), fleet.Accepts(why with { Check = FlatLine })));
    }

    [Fact]
    public void A_frozen_device_is_one_incident_whichever_field_takes_the_blame_and_one_acceptance_covers_them_all()
    {
        var fleet = new Fleet { IsGrouped = true };
        fleet.Run(5000, report => report.Device == "dev-3", report =>
        {
            foreach (int column in Enumerable.Range(report.Offset / 50, 5).Select(turn => turn % 5))
            {
                report.Mark(FlatLine, column, Fleet.Means[column]);
            }
        });

        Assert.Single(fleet.Opened);
        Assert.Equal(
            Fleet.Fields.Zip(Fleet.Means, (field, mean) => new Acceptance(fleet.Latest.Id, field, mean, mean, "dev-3")),
            fleet.Latest.Acceptances);
    }

    [Fact]
    public void Copies_of_a_record_that_turn_out_to_be_a_frozen_device_are_one_incident_though_the_blame_moves()
    {
        var fleet = new Fleet(window: 100) { IsGrouped = true, Devices = 5 };
        fleet.Run(1000, report => report.Device == "dev-3", report =>
        {
            bool isDiagnosed = report.Offset >= 200;
            foreach (int column in isDiagnosed ? [0, 1, 2] : new[] { 2 })
            {
                report.Mark(isDiagnosed ? FlatLine : Stuck, column, Fleet.Means[column]);
            }

            report.IsMarked = isDiagnosed;
        });

        Assert.Single(fleet.Opened);
        Assert.Equal((FlatLine, 200), (fleet.Latest.Check, fleet.Held(fleet.Latest).Count()));
    }

    [Fact]
    public void Faults_of_two_metrics_in_one_field_stay_apart()
    {
        var fleet = new Fleet { IsGrouped = true, HasMetrics = true, Devices = 4 };
        fleet.Run(1000, report => report.Offset % 4 < 2, report => report.Mark(ErrorCode, Fleet.Pressure, -9999));

        Assert.Equal(["dev-0", "dev-1"], fleet.Opened.Select(incident => Assert.Single(incident.Acceptances).Group));
    }

    [Theory]
    [InlineData(WrongUnit, WrongUnit, 1200, true)]
    [InlineData(WrongUnit, WrongUnit, 4500, true)]
    [InlineData(WrongUnit, WrongUnit, 2_750_000, false)]
    [InlineData(WrongUnit, WrongUnit, 27.5, false)]
    [InlineData(WrongUnit, Impossible, 4500, true)]
    [InlineData(WrongUnit, ErrorCode, -999, false)]
    [InlineData(WrongUnit, ErrorCode, 9999, false)]
    [InlineData(WrongUnit, Spike, 3, false)]
    [InlineData(FlatLine, FlatLine, 3.3, true)]
    [InlineData(FlatLine, Spike, 2.5105, false)]
    [InlineData(CheckNames.Fleet, CheckNames.Fleet, 9, true)]
    [InlineData(CheckNames.Fleet, ErrorCode, -9999, false)]
    public void Accepting_a_fault_accepts_where_it_may_wander_and_leaves_the_other_checks_on(string fault, string check, double value, bool isAccepted)
    {
        var fleet = new Fleet { IsGrouped = true };
        fleet.Run(2000, report => report.Offset >= 1000, report => report.Mark(fault, Fleet.Pressure, fault switch
        {
            WrongUnit => 1000 * (2.75 + (fleet.Random.NextDouble() / 100)),
            FlatLine => 2.5 + (report.Offset % 50 / 2000.0),
            _ => report.Values[Fleet.Pressure] + 1,
        }));
        fleet.Acceptances.AddRange(fleet.Latest.Acceptances);

        Assert.Equal(isAccepted, fleet.Accepts(new Explanation([new FieldBlame("pressure", value, 2.1, 3.4, 1)], "dev-1") { Check = check }));
    }

    [Theory]
    [InlineData(ErrorCode, -9999, "pressure is -9999 in 500 records in a row (usually 2.1 to 3.4) [error-code]")]
    [InlineData(FlatLine, 0, "pressure is stuck at 0 in 500 records in a row (usually 2.1 to 3.4) [flat-line]")]
    [InlineData(WrongUnit, 2750, "pressure looks 1,000 times too large in 500 records in a row: 2750 (usually 2.1 to 3.4) [wrong-unit]")]
    [InlineData(CheckNames.Fleet, 3, "pressure has left its fleet in 500 records in a row [fleet]")]
    public void An_incident_names_its_check_and_quotes_it_unless_values_are_hidden(string check, double value, string summary)
    {
        var fleet = new Fleet();
        fleet.Run(1000, report =>
        {
            report.Values[Fleet.Pressure] = 2.75;
            if (report.Offset >= 500)
            {
                report.Mark(check, Fleet.Pressure, value);
            }
        });
        string hidden = Encoding.UTF8.GetString(EventJson.Write(EventEnvelope.Of(fleet.Events[0].WithoutValues(), "t", "i", default)));

        Assert.Equal(summary, fleet.Latest.Summary);
        Assert.Contains($"{summary}. secret of 999. CRITICAL", fleet.Events[0].Describe());
        Assert.Contains($"[{check}]", hidden);
        Assert.All(["secret", "2.75", "2030", "series\""], text => Assert.DoesNotContain(text, hidden));
    }

    [Fact]
    public void Wrong_times_are_an_incident_at_the_time_that_the_stream_had_reached_and_can_be_accepted()
    {
        var fleet = new Fleet(window: 10);
        void Spoil(Report report) => (report.BlamedText, report.Check, report.IsMarked, report.Time) = ("at", AbsurdTime, true, double.NaN);
        fleet.Run(1000, report => report.Offset > 600 && report.Offset % 5 == 1, Spoil);
        fleet.Acceptances.AddRange(fleet.Latest.Acceptances);
        fleet.Run(10, Spoil);

        var incident = Assert.IsType<IncidentClosed>(fleet.Events[^1]).Incident;
        Assert.Equal(("invalid", "at is absurd for the stream in 20% of records"), (incident.Kind, incident.Summary.Split([';', '['])[0].Trim()));
        Assert.Equal(new DateTimeOffset(2030, 1, 1, 10, 0, 0, TimeSpan.Zero), incident.FirstRecordTime);
        Assert.Equal(80, fleet.Held(incident).Count());
    }

    [Fact]
    public void The_state_and_events_of_a_fault_in_thousands_of_series_stay_small()
    {
        var fleet = new Fleet { IsGrouped = true, Devices = 5000 };
        fleet.Run(30_000, report => report.Mark(FlatLine, Fleet.Pressure, 2.5 + (report.Offset % 5000 / 1e4)));

        Assert.InRange(fleet.Tracker.SaveIfChanged()!.Length, 1, 4000);
        Assert.InRange(fleet.Events.Count, 1, 12);
        Assert.InRange(fleet.TextReads, 1, 600);
    }

    /// <summary>It is near 2.75 when the fault starts, and later goes beyond both ends of the usual range.</summary>
    private static double Seasonal(Report report) => 2.75 + Math.Sin((report.Offset - Start) / 1500.0);
}
