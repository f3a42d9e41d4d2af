using WfStream.Actors.Decoding;
using WfStream.Actors.Incidents;
using WfStream.Actors.Publishing;
using WfStream.Actors.Verdicts;

namespace WfStream.Actors.Tests.Incidents;

public class IncidentTrackerTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(50)]
    [InlineData(1000)]
    public void A_fault_is_one_incident_that_opens_grows_and_closes_and_holds_every_record(int window)
    {
        var fleet = new Fleet(window);
        fleet.Run(1000);
        fleet.Run(5000, 0.12, Fleet.ErrorCode);
        fleet.Run(3000);

        Assert.Equal([typeof(IncidentOpened), typeof(IncidentUpdated), typeof(IncidentClosed)], fleet.Events.Select(news => news.GetType()).Distinct());
        var incident = Assert.Single(fleet.Events.OfType<IncidentClosed>()).Incident;
        int[] rejected = [.. Enumerable.Range(0, fleet.Verdicts.Count).Where(offset => fleet.Verdicts[offset].IsRejected)];
        Assert.Equal(rejected, Enumerable.Range(0, fleet.Verdicts.Count).Where(offset => incident.Holds(0, offset, fleet.Verdicts[offset].Incident)));
        Assert.Equal((rejected.Length, rejected[0], rejected[^1]), (incident.Rejected, incident.FirstOffset, incident.LastOffset));
        Assert.Equal(incident.Id, Assert.Single(fleet.Opened).Id);
        Assert.InRange(fleet.Events.Count, 3, 12);
    }

    [Fact]
    public void An_early_record_is_known_by_its_offset_in_its_own_partition_only()
    {
        var fleet = new Fleet(window: 5);
        fleet.Run(100, report => report.Offset % 10 == 0, Fleet.ErrorCode);

        Assert.Equal([0, 10, 20], fleet.Latest.EarlyOffsets);
        Assert.True(fleet.Latest.Holds(0, 10, null));
        Assert.False(fleet.Latest.Holds(1, 10, null));
        Assert.False(fleet.Latest.Holds(0, 10, "another"));
    }

    [Theory]
    [InlineData(5)]
    [InlineData(1000)]
    public void The_strays_of_a_healthy_stream_open_nothing_and_cost_no_state_or_parsing(int window)
    {
        var fleet = new Fleet(window);
        fleet.Run(60_000, 0.002, report => report.Shift(fleet.Random.Next(5), fleet.Chance(0.5) ? 4 : -4));
        fleet.Run(1000, report => report.Offset % 500 == 0, Fleet.ErrorCode);

        Assert.Empty(fleet.Events);
        Assert.All(fleet.Verdicts, verdict => Assert.Null(verdict.Incident));
        Assert.Null(fleet.Tracker.SaveIfChanged());
        Assert.Equal(0, fleet.TextReads);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(1000)]
    public void A_rare_fault_does_not_flap(int window)
    {
        var fleet = new Fleet(window);
        fleet.Run(40_000, 0.004, Fleet.ErrorCode);

        Assert.Single(fleet.Opened);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(1000)]
    public void Spikes_in_every_field_are_one_incident_which_closes_though_strays_go_on(int window)
    {
        var fleet = new Fleet(window);
        fleet.Run(5000, 0.1, report => fleet.Spike(report));
        fleet.Run(5000, 0.001, report => fleet.Spike(report));

        Assert.Single(fleet.Opened);
        Assert.IsType<IncidentClosed>(fleet.Events[^1]);
        Assert.Equal(Fleet.Fields.Order(), fleet.Latest.OtherFields!.Append(fleet.Latest.Field).Order());
    }

    [Theory]
    [InlineData(5)]
    [InlineData(1000)]
    public void Faults_that_overlap_stay_apart_even_in_one_field(int window)
    {
        var fleet = new Fleet(window);
        fleet.Run(2000, 0.03, report => fleet.Spike(report));
        fleet.Run(4000, report =>
        {
            Action? fault = fleet.Random.Next(100) switch
            {
                < 3 => () => fleet.Spike(report),
                < 13 => () => Fleet.ErrorCode(report),
                < 23 => () => report.Set(Fleet.Pressure, report.Values[Fleet.Pressure] * 1000),
                < 28 => () => report.Bypass = new Bypass(true, Reasons.Undecodable),
                _ => null,
            };
            fault?.Invoke();
        });

        var incidents = fleet.Tracker.CloseAll().Select(news => ((IncidentClosed)news).Incident).ToDictionary(incident => incident.Kind);
        Assert.Equal(["malformed", "scaled", "spikes", "stuck"], incidents.Keys.Order());
        Assert.Equal(4, fleet.Opened.Count());
        Assert.InRange(incidents["scaled"].Values!.Low, 1500, 2500);
        Assert.InRange(incidents["scaled"].Rejected, 340, 460);
        Assert.InRange(incidents["stuck"].Rejected, 340, 460);
    }

    [Fact]
    public void A_fault_that_keeps_coming_back_stays_open_from_its_third_burst_until_it_really_ends()
    {
        var fleet = new Fleet();
        fleet.Run(40_000, report => report.Offset % 4000 < 150, Fleet.ErrorCode);
        fleet.Run(10_000);

        Assert.Equal([150, 150, 1200], fleet.Events.OfType<IncidentClosed>().Select(news => news.Incident.Rejected));
    }

    [Fact]
    public void A_cluster_that_strays_hid_at_first_stays_one_incident_once_it_shows()
    {
        var fleet = new Fleet();
        fleet.Run(4000, report => report.Offset is 10 or 20 or 30 or 40, report => report.Shift(Fleet.Temperature, -report.Offset));
        fleet.Run(1000, report => report.Offset % 100 == 0, report => report.Shift(Fleet.Temperature, 7));
        fleet.Run(3000, 0.05, report => report.Shift(Fleet.Temperature, 7));

        Assert.Single(fleet.Opened);
        Assert.Equal(IncidentKinds.Shifted, fleet.Latest.Kind);
    }

    [Fact]
    public void Two_fields_that_fail_together_are_one_incident_whichever_takes_the_blame()
    {
        var fleet = new Fleet();
        fleet.Run(3000, 0.1, report =>
        {
            int first = fleet.Random.Next(2);
            report.Set(first, 0);
            report.Set(1 - first, 0);
        });

        Assert.Single(fleet.Opened);
        Assert.All(fleet.Verdicts.Where(verdict => verdict.IsRejected), verdict => Assert.Contains(fleet.Latest.Acceptances, each => each.Covers(verdict.Explanation!)));
    }

    [Fact]
    public void A_given_alpha_opens_an_incident_for_a_fault_but_not_for_the_tails_that_it_always_trims()
    {
        var fleet = new Fleet();
        void Trim(Report report)
        {
            report.Reason = Reasons.Trimmed;
            report.Blamed.AddRange(Enumerable.Range(0, 5).Where(column => report.Values[column] > Fleet.Means[column] + (2.2 * Fleet.Deviations[column])));
        }

        fleet.Run(10_000, Trim);
        Assert.Empty(fleet.Events);

        fleet.Run(2000, report => (fleet.Chance(0.05) ? Fleet.ErrorCode + Trim : Trim)(report));
        Assert.Equal(IncidentKinds.Stuck, Assert.Single(fleet.Opened).Kind);
    }

    [Fact]
    public void Accepting_spikes_on_both_sides_accepts_nothing_between_or_far_beyond_them()
    {
        var fleet = new Fleet();
        fleet.Run(2000, 0.05, report => fleet.Spike(report, Fleet.Temperature));

        bool Accepts(double value) => fleet.Latest.Acceptances.Any(each => each.Covers(new Explanation([new FieldBlame("temperature", value, 16, 26, 1)])));
        Assert.All(fleet.Verdicts.Where(verdict => verdict.IsRejected), verdict => Assert.True(Accepts(verdict.Explanation!.Fields[0].Value)));
        Assert.All([21.0, -999, 200], value => Assert.False(Accepts(value)));
    }

    [Theory]
    [InlineData(1, "dev-0")]
    [InlineData(3, null)]
    public void An_acceptance_is_for_one_group_only_if_the_incident_is(int devices, string? group)
    {
        var fleet = new Fleet { IsGrouped = true };
        fleet.Run(1000, report => report.Offset % 50 < devices, Fleet.ErrorCode);

        Assert.Equal(new Acceptance(fleet.Latest.Id, "pressure", -999, -999, group), Assert.Single(fleet.Latest.Acceptances));
    }

    [Fact]
    public void Ids_are_short_differ_between_partitions_and_spells_and_repeat_on_a_replay()
    {
        static string[] Ids(int partition)
        {
            var fleet = new Fleet(window: 100, partition: partition);
            fleet.Run(3000, report => report.Offset % 1000 < 20, Fleet.ErrorCode);
            return [.. fleet.Opened.Select(incident => incident.Id)];
        }

        string[] ids = [.. Enumerable.Range(0, 8).SelectMany(Ids)];
        Assert.Equal(24, ids.Distinct().Count());
        Assert.All(ids, id => Assert.Matches("^[a-z][a-z0-9]{7}$", id));
        Assert.Equal(ids[..3], Ids(0));
    }

    [Fact]
    public void Whatever_the_values_and_restarts_each_incident_counts_exactly_the_records_that_it_holds()
    {
        double[] awkward = [0, -0.0, 1, 3, double.Epsilon, 1e-300, 1e17, double.MaxValue, double.MinValue, double.NaN];
        for (int seed = 0; seed < 100; seed++)
        {
            var fleet = new Fleet(window: new[] { 1, 7, 100 }[seed % 3], seed) { IsGrouped = seed % 2 == 0 };
            double Awkward() => awkward[fleet.Random.Next(awkward.Length)];
            for (int spell = 0; spell < 5; spell++)
            {
                var (column, value, noise, usual) = (fleet.Random.Next(3), Awkward(), Awkward(), (Awkward(), Awkward()));
                fleet.Run(100, fleet.Random.Next(4) / 3.0, report =>
                {
                    report.Usual = spell % 2 == 0 ? (Math.Min(usual.Item1, usual.Item2), Math.Max(usual.Item1, usual.Item2)) : null;
                    report.Check = seed % 4 < 2 ? null : CheckNames.Meanings.Keys.ElementAt((spell + fleet.Random.Next(2)) % 6);
                    (report.IsMarked, report.Time) = (report.Check is not null && fleet.Chance(0.7), Awkward());
                    report.Set(column, fleet.Chance(0.1) ? Awkward() : (value / 2) + (noise / 2 * fleet.Random.NextDouble()));
                });
                fleet.Tracker = fleet.Chance(0.5) && fleet.Tracker.SaveIfChanged() is { } stored ? new IncidentTracker(new("sensors", 0), stored: stored) : fleet.Tracker;
            }

            List<IncidentEvent> events = [.. fleet.Events, .. fleet.Tracker.CloseAll().Cast<IncidentEvent>()];
            var closed = events.OfType<IncidentClosed>().Select(news => news.Incident).ToList();
            Assert.Equal(fleet.Opened.Select(incident => incident.Id).Order(), closed.Select(incident => incident.Id).Order());
            Assert.All(closed, incident => Assert.Equal(incident.Rejected, fleet.Verdicts.Where((verdict, offset) => incident.Holds(0, offset, verdict.Incident)).Count()));
            Assert.All(events, news => Assert.NotNull(EventJson.Read(EventJson.Write(EventEnvelope.Of(news, "t", "i", default)))));
            Assert.All(events, news => Assert.DoesNotMatch("NaN|Infinity|∞", news.Describe()));
        }
    }

    [Fact]
    public void Many_faults_of_huge_records_and_values_give_bounded_events_and_state()
    {
        var fleet = new Fleet { IsGrouped = true };
        string huge = new('語', 10_000);
        byte[] bytes = System.Text.Encoding.UTF8.GetBytes("{" + huge);
        fleet.Run(3000, 0.5, report =>
        {
            (report.Device, report.Text["firmware"], report.Bytes) = (report.Device + huge, huge, bytes);
            report.Set(fleet.Random.Next(5), double.MaxValue / 20 * fleet.Random.Next(-20, 21));
        });

        Assert.Equal(OpenIncidents.Most, fleet.Opened.Count());
        Assert.All(fleet.Verdicts, verdict => Assert.Equal(verdict.IsRejected, verdict.Incident is not null));
        Assert.All(fleet.Events, news => Assert.InRange(EventJson.Write(EventEnvelope.Of(news, "t", "i", default)).Length, 1, 64_000));
        Assert.InRange(fleet.Tracker.SaveIfChanged()!.Length, 1, 200_000);
    }
}
