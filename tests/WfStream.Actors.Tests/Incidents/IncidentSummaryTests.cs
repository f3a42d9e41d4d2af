using System.Text;
using WfStream.Actors.Decoding;
using WfStream.Actors.Events;
using WfStream.Actors.Incidents;
using WfStream.Actors.Publishing;
using WfStream.Actors.Verdicts;

namespace WfStream.Actors.Tests.Incidents;

public class IncidentSummaryTests
{
    private const string Number = @"-?[\d.]+";

    public static TheoryData<string, string> Sentences => new()
    {
        { "error code", @"^pressure is -999 in 10% of records \(usually 2\.1 to 3\.4\)$" },
        { "frozen", @"^pressure is stuck at 2\.71 in 10% of records \(usually 2\.1 to 3\.4\)$" },
        { "all frozen", @"^pressure is stuck at 2\.71 in 10% of records \(usually 2\.1 to 3\.4\), along with temperature and flow$" },
        { "times 1000", $@"^pressure looks 1,000 times too large in 10% of records: {Number} to {Number} \(usually 2\.1 to 3\.4\)$" },
        { "over 100", "^pressure looks 100 times too small in 10% of records" },
        { "psi", "^pressure looks about 1[45] times too large in 10% of records" },
        { "fahrenheit", "^temperature looks like °F instead of °C in 10% of records" },
        { "low", $@"^temperature is too low in 10% of records: {Number} to {Number} \(usually 15\.8 to 26\.2\)$" },
        { "far too high", "^pressure is too high in 10% of records" },
        { "spikes", $"^pressure spikes down to {Number} and up to {Number} in 10% of records" },
        { "spikes everywhere", @"^\w+, \w+, \w+, \w+ and 1 more have scattered spikes in 10% of records$" },
        { "misfit", "^pressure does not fit the other fields in 10% of records" },
        { "crowd", @"^pressure crowds into 2\.7\d* to 2\.7\d* in 10% of records" },
        { "garbage", @"^10% of records cannot be decoded: not JSON$" },
        { "text", "^flow is not a number in 10% of records$" },
    };

    [Theory]
    [MemberData(nameof(Sentences))]
    public void Each_kind_of_fault_reads_naturally(string fault, string sentence)
    {
        var fleet = new Fleet();

        // Exactly one in ten, spread evenly over the devices.
        fleet.Run(4000, report => (report.Offset + (report.Offset / 50)) % 10 == 0, fault switch
        {
            "error code" => Fleet.ErrorCode,
            "frozen" => report => report.Set(Fleet.Pressure, 2.71),
            "all frozen" => Freeze,
            "times 1000" => report => report.Set(Fleet.Pressure, report.Values[Fleet.Pressure] * 1000),
            "over 100" => report => report.Set(Fleet.Pressure, report.Values[Fleet.Pressure] / 100),
            "psi" => report => report.Set(Fleet.Pressure, report.Values[Fleet.Pressure] * 14.5),
            "fahrenheit" => report => report.Set(Fleet.Temperature, (report.Values[Fleet.Temperature] * 1.8) + 32),
            "low" => report => report.Shift(Fleet.Temperature, -6),
            "far too high" => report => report.Shift(Fleet.Pressure, 99),
            "spikes" => report => fleet.Spike(report, Fleet.Pressure),
            "spikes everywhere" => report => fleet.Spike(report),
            "misfit" => report => report.Shift(Fleet.Pressure, 0),
            "crowd" => new Action<Report>(report => report.Reason = Reasons.Crowd) + (report => report.Set(Fleet.Pressure, 2.71 + (fleet.Random.NextDouble() / 50))),
            "garbage" => report => report.Bypass = new Bypass(true, Reasons.Undecodable, Detail: "not JSON"),
            _ => report => report.Bypass = new Bypass(true, Reasons.NotANumber, "flow"),
        });

        Assert.Single(fleet.Opened);
        Assert.Matches(sentence, fleet.Latest.Summary);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(1000)]
    public void The_text_field_that_the_records_share_is_named_with_both_shares(int window)
    {
        var fleet = new Fleet(window);
        fleet.Run(6000, report => fleet.Chance(report.Text["firmware"] == "2.1" ? 0.485 : 0.005), Fleet.ErrorCode);

        Assert.Matches(@"^pressure is -999 in 1\d% of records \(usually 2\.1 to 3\.4\); 9\d% of them have firmware=2\.1, against \d+% of the rest$", fleet.Latest.Summary);
        Assert.Equal(0.14, fleet.Latest.Cause!.RestShare, 0.06);
    }

    [Theory]
    [InlineData(false, 1, "100% of them have the key dev-0, against 0% of the rest")]
    [InlineData(false, 2, "100% of them have the key dev-0 or dev-1, against 0% of the rest")]
    [InlineData(true, 1, "100% of them are in group dev-0, against 0% of the rest")]
    public void Broken_devices_are_named_and_not_the_firmware_that_they_happen_to_have(bool isGrouped, int devices, string cause)
    {
        var fleet = new Fleet { IsGrouped = isGrouped };
        fleet.Run(2000, report => report.Offset % 50 < devices, Fleet.ErrorCode);

        Assert.EndsWith(cause, fleet.Latest.Summary);
    }

    [Theory]
    [InlineData("text", "sent")]
    [InlineData("time", null)]
    public void A_time_is_no_cause_however_it_is_written(string role, string? cause)
    {
        var fleet = new Fleet { Notes = [new("sent", Chosen: false, Why: "") { Role = role }] };
        fleet.Run(1000, report => (report.Text["sent"] = $"{1_893_456_000 + (report.Offset / 100)}") == "1893456005", Fleet.ErrorCode);

        Assert.Equal(cause, fleet.Latest.Cause?.Field);
    }

    [Fact]
    public void A_device_s_healthy_records_from_before_its_fault_do_not_count_among_the_rest()
    {
        var fleet = new Fleet();
        fleet.Run(1000, report => report.Offset >= 600 && report.Offset % 50 < 2, Fleet.ErrorCode);

        Assert.EndsWith("dev-0 or dev-1, against 0% of the rest", fleet.Latest.Summary);
    }

    [Fact]
    public void No_cause_is_named_where_there_is_none()
    {
        for (int seed = 0; seed < 100; seed++)
        {
            var fleet = new Fleet(window: seed % 2 == 0 ? 5 : 100, seed);
            fleet.Run(500, 0.08, Fleet.ErrorCode);

            Assert.NotEmpty(fleet.Events);
            Assert.All(fleet.Events, news => Assert.Null(news.Incident.Cause));
        }
    }

    [Fact]
    public void A_burst_is_not_put_down_to_its_timestamp()
    {
        var fleet = new Fleet();
        fleet.Run(1000, report => report.Offset / 100 == 3, Fleet.ErrorCode);

        Assert.Equal("pressure is -999 in 100 records in a row (usually 2.1 to 3.4)", fleet.Latest.Summary);
    }

    [Fact]
    public void The_histogram_breaks_its_axis_so_that_an_error_code_does_not_squeeze_the_healthy_values()
    {
        var fleet = new Fleet();
        fleet.Run(1000, report => report.Offset < 100, Fleet.ErrorCode);

        Assert.Equal(
            [(0, 0, 100), (500, 900, 0)],
            fleet.Latest.Histogram!.Segments.Select(segment => (segment.Baseline.Sum(), segment.Kept.Sum(), segment.Rejected.Sum())));
        Assert.All(fleet.Latest.Scatter!.Rejected, point => Assert.Equal(-999, point[1]));
        Assert.All(fleet.Latest.Samples!, sample => Assert.Contains("pressure=-999", sample.Text));
    }

    [Fact]
    public void Without_values_an_event_names_fields_but_no_value_key_or_group()
    {
        var fleet = new Fleet { IsGrouped = true };
        fleet.Run(1000, report => report.Device == "dev-7", report => report.Set(Fleet.Pressure, 7777.125 + fleet.Random.Next(5000)));
        string Json(StreamEvent news) => Encoding.UTF8.GetString(EventJson.Write(EventEnvelope.Of(news, "t", "i", default)));
        var bare = (IncidentEvent)fleet.Events[0].WithoutValues();

        Assert.All(["dev-7", ".125", "site-2"], secret => Assert.Contains(secret, Json(fleet.Events[0])));
        Assert.All(["dev-7", ".125", "site-2"], secret => Assert.DoesNotContain(secret, Json(bare)));
        Assert.Equal("pressure looks about 4,200 times too large in 2.1% of records; 100% of them share their group, against 0% of the rest", bare.Incident.Summary);
        Assert.NotEmpty(bare.Incident.Acceptances);
    }

    private static void Freeze(Report report)
    {
        report.Set(Fleet.Pressure, 2.71);
        (report.Values[1], report.Values[2]) = (20.5, 391.2);
    }
}
