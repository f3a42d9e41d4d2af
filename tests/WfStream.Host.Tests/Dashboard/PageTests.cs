using System.Text;
using Microsoft.Playwright;
using WfStream.Actors.Events;
using WfStream.Actors.Incidents;
using WfStream.Actors.Publishing;
using WfStream.Host.Tests.Commands;
using WfStream.Host.Tests.Wire;

namespace WfStream.Host.Tests.Dashboard;

[Collection(nameof(CleanedTopic))]
public sealed class PageTests(CleanedTopic topic, Browser browser) : IClassFixture<Browser>, IDisposable
{
    private readonly string report = Path.Combine(Path.GetTempPath(), $"wfstream-{Guid.NewGuid()}.html");

    [SkippableFact]
    public async Task Watch_explains_an_incident_with_charts_samples_and_commands_and_shows_record_text_as_text()
    {
        await using var watcher = Watch(CleanedTopic.Name);
        var page = await OpenAsync(watcher);

        await ExpectTheErrorCodeAsync(page);
        Assert.Matches(@"^wfstream accept \w{8} --brokers \S+ --input pumps$", await page.Locator(".command code").First.InnerTextAsync());
        await Seen(page, ".banner", "voltage moved from");
        Assert.Empty(browser.Complaints);
        await watcher.TerminateAsync();
    }

    /// <summary>The events have stated times, since a real run's depend on the machine's speed.</summary>
    [SkippableFact]
    public async Task The_charts_show_what_the_windows_said_and_a_rate_once_they_span_some_time()
    {
        var real = topic.Read("pumps.events").Select(message => EventJson.Read(message.Value)!.Data).OfType<WindowCleaned>().Last();
        var start = DateTimeOffset.UtcNow.AddDays(-1);
        byte[] At(int second, int lag) => EventJson.Write(
            EventEnvelope.Of(real with { Records = 3000, Rejected = 60, DistanceBefore = 0.5, DistanceAfter = 0.25, Lag = lag }, "timed", "a", start.AddSeconds(second)));
        await using var watcher = Watch("timed");
        var page = await OpenAsync(watcher);

        topic.Produce("timed.events", [At(0, lag: 700)]);
        await Seen(page, "#lag strong", "700");
        Assert.Equal(["Rejected", "Distance from baseline", "Lag"], await DrawnAsync());

        topic.Produce("timed.events", [At(4, lag: 90)]);
        await Seen(page, "#lag strong", "90");
        Assert.Equal(["Throughput", "Rejected", "Distance from baseline", "Lag"], await DrawnAsync());
        Assert.Equal(["0", "2%", "0.5", "90"], await page.Locator(".trend strong").AllInnerTextsAsync());

        // A silent stream's headline is 0, so the rate is read from the chart.
        var chart = page.Locator("#throughput svg");
        await chart.HoverAsync(new() { Position = new() { X = await chart.EvaluateAsync<float>("svg => svg.clientWidth - 4"), Y = 40 } });
        await Seen(page, "#throughput strong", "750");
        Assert.Empty(browser.Complaints);

        Task<string[]> DrawnAsync() => page.EvaluateAsync<string[]>("[...document.querySelectorAll('.trend:has(path.line) h2')].map(title => title.firstChild.data)");
    }

    [SkippableFact]
    public async Task The_page_waits_for_events_then_updates_by_itself_joins_partitions_and_says_when_its_server_is_gone()
    {
        var opened = topic.Read("pumps.events").Select(message => EventJson.Read(message.Value)!.Data).OfType<IncidentOpened>().First().Incident;
        byte[] OnPartition(int partition, string id) =>
            EventJson.Write(EventEnvelope.Of(new IncidentOpened(opened with { Id = id, Partition = partition }), "later", "a", DateTimeOffset.UtcNow));
        await using var watcher = Watch("later");
        var page = await OpenAsync(watcher);
        await Seen(page, "#detail", "Waiting for the first window");

        topic.Produce("later.events", ["no event"u8.ToArray(), OnPartition(0, "aaa"), OnPartition(1, "bbb"), OnPartition(2, "x; echo")]);
        await Seen(page, ".fault.open", "3 partitions");
        await Seen(page, ".command", "wfstream release aaa bbb --brokers");
        Assert.Empty(browser.Complaints);

        await watcher.TerminateAsync();
        await Seen(page, "#status", "Disconnected");
    }

    [SkippableFact]
    public async Task The_list_of_topics_fits_a_phone_and_leads_to_a_fault_that_is_joined_over_its_partitions()
    {
        var real = topic.Read("pumps.events").Select(message => EventJson.Read(message.Value)!.Data).OfType<IncidentOpened>().First();
        byte[] OnPartition(int partition) => EventJson.Write(EventEnvelope.Of(
            new IncidentOpened(real.Incident with { Id = $"part{partition}", Fault = "whole", Partition = partition, Critical = false }),
            "tanks",
            "a",
            DateTimeOffset.UtcNow));
        topic.Produce("tanks.events", [OnPartition(0), OnPartition(1)]);
        topic.Produce("calm.events", ["no event"u8.ToArray()]);
        await using var watcher = Watch("calm,tanks");
        var page = await browser.OpenAsync((await watcher.FindAsync("Dashboard: (.+)")).Trim(), width: 390);

        await Seen(page, "#topics tbody tr:first-child .state", "Incident");
        await Seen(page, "#topics tbody tr:last-child", "calm");
        Assert.True(await page.Locator("#topics").EvaluateAsync<bool>("list => list.scrollWidth <= list.clientWidth"));

        await page.GetByText("tanks").ClickAsync();
        await Seen(page, ".fault.open .meta", "2 partitions");
        await Seen(page, ".command", "wfstream release whole --brokers");
        await Seen(page, "#name", "All topics / tanks");
        Assert.Empty(browser.Complaints);
    }

    [SkippableFact]
    public async Task A_critical_incident_has_a_banner_its_check_and_its_series_by_time_until_it_closes()
    {
        var real = topic.Read("pumps.events").Select(message => EventJson.Read(message.Value)!.Data).OfType<IncidentOpened>().First().Incident;
        const int Day = 86_400, NewYear = 1_893_456_000;
        var points = Enumerable.Range(-2, 100).Select(day => new SeriesPoint(day + 2, NewYear + (day * Day), day < 0 ? [12.3, 14] : null, day < 0 ? null : [-9999]));
        var critical = real with
        {
            Critical = true,
            Check = "error-code",
            Detail = "<b>temp is -9999",
            Series = new SeriesChart([.. points], Before: 2, [new(-9999, -9999), new(12.3, 14)], "river"),
        };
        byte[] Message(StreamEvent news) => EventJson.Write(EventEnvelope.Of(news, "grave", "a", DateTimeOffset.UtcNow));
        await using var watcher = Watch("grave");
        var page = await OpenAsync(watcher);

        topic.Produce("grave.events", [Message(new IncidentOpened(critical))]);
        await Seen(page, ".banner.critical", "accept and release it");
        await Seen(page, ".finding", "<b>temp is -9999");
        await Seen(page, ".series figcaption", "of river by record time");
        Assert.Matches(@"^-9999,.*\b13,.*\d Feb,", string.Join(',', await page.Locator(".series text").AllTextContentsAsync()));
        Assert.Equal(98, await page.Locator(".mark.rejected").CountAsync());
        Assert.InRange((await page.Locator(".band.kept").BoundingBoxAsync())!.Width, 50, 200);

        topic.Produce("grave.events", [Message(new IncidentClosed(critical with { Critical = false }))]);
        await Seen(page, ".tags", "Was critical");
        Assert.Equal(0, await page.Locator(".banner.critical").CountAsync());
        Assert.Empty(browser.Complaints);
    }

    [SkippableFact]
    public async Task A_report_has_the_same_views_in_one_file_and_fits_a_phone()
    {
        await CleanAsync(FaultyPumps.Records());
        var page = await browser.OpenAsync(new Uri(report).AbsoluteUri, width: 390);

        await ExpectTheErrorCodeAsync(page);
        await page.Locator(".fault", new() { HasText = "cannot be decoded" }).ClickAsync();
        await Seen(page, ".samples", "<b>not JSON");
        Assert.Equal(390, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        Assert.Empty(browser.Complaints);
    }

    [SkippableFact]
    public async Task With_values_hidden_a_report_names_the_fields_and_holds_nothing_of_the_records()
    {
        await CleanAsync(FaultyPumps.Records(), "--hide-values");
        Assert.All(["onerror", "not JSON\""], text => Assert.DoesNotContain(text, File.ReadAllText(report)));
        var page = await browser.OpenAsync(new Uri(report).AbsoluteUri);

        await Seen(page, "#detail", "pressure is stuck at one value in 10% of records; 100% of them share their firmware");
        await Seen(page, "#detail", "Sample values are turned off");
        Assert.Empty(browser.Complaints);
    }

    [SkippableFact]
    public async Task The_overview_puts_the_faulty_one_of_200_fields_first_and_fits_a_narrow_screen()
    {
        var random = new Random(1);
        string Value(int row, int field) =>
            field == 150 && row % 10 == 0 ? "70" : field == 150 && row % 10 < 3 ? "null" : $"{random.Next(10, 20)}";
        var records = Enumerable.Range(0, 300)
            .Select(row => $"{{{string.Join(',', Enumerable.Range(0, 200).Select(field => $"\"load_{field}\":{Value(row, field)}"))}}}");
        using var folder = new Clean.Folder();
        await CleanAsync(records, "--alpha", "0", "--window", "100", "--config", folder.Write("rules.yaml", ["rules: {load_150: {max: 50}}"]));
        var page = await browser.OpenAsync(new Uri(report).AbsoluteUri, width: 375);
        var rows = page.Locator("#overview tbody tr");

        await Seen(page, "#overview .more", "Show all 200 fields");
        Assert.Equal(["load_150", "number", "≤ 50", "10 to 19", "20%", "10%", ""], await rows.First.Locator("td").AllTextContentsAsync());
        await page.Locator("#overview .more").ClickAsync();
        Assert.Equal(200, await rows.Locator("svg").CountAsync());
        Assert.Equal(375, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        await page.Locator("#filter").FillAsync("load_19");
        Assert.Equal(11, await rows.CountAsync());
        Assert.Empty(browser.Complaints);
    }

    [SkippableTheory]
    [InlineData(0, "No records")]
    [InlineData(2000, "No incidents")]
    public async Task A_report_with_nothing_to_show_says_so(int records, string text)
    {
        await CleanAsync(FaultyPumps.Records().Take(records));
        var page = await browser.OpenAsync(new Uri(report).AbsoluteUri);

        await Seen(page, "#detail", text);
        Assert.Empty(browser.Complaints);
    }

    public void Dispose() => File.Delete(report);

    private static Task Seen(IPage page, string selector, string text) => page.Locator(selector, new() { HasText = text }).First.WaitForAsync();

    private static async Task ExpectTheErrorCodeAsync(IPage page)
    {
        await page.Locator(".fault", new() { HasText = "pressure is -999" }).ClickAsync();
        await Seen(page, "#detail h2", "100% of them have firmware=</script><img src=x onerror=alert(1)>");
        await Seen(page, ".samples", "pressure is -999 usually 2.");
        foreach (string mark in new[] { ".bar.baseline", ".bar.kept", ".bar.rejected", ".dot.kept", ".dot.rejected", ".band.kept", ".mark.rejected" })
        {
            await page.Locator(mark).First.WaitForAsync();
        }

        Assert.Equal(0, await page.Locator("img").CountAsync());
    }

    private ToolTask Watch(string input) => new(["watch", .. topic.Flags[..^1], input, "--http", "0"]);

    private async Task<IPage> OpenAsync(ToolTask watcher)
    {
        string line = await watcher.FindAsync("(.+)");
        Assert.StartsWith("Dashboard: http://127.0.0.1:", line);
        return await browser.OpenAsync(line["Dashboard: ".Length..]);
    }

    private async Task CleanAsync(IEnumerable<string> records, params string[] flags)
    {
        var tool = new Tool { Input = Encoding.UTF8.GetBytes(string.Join('\n', records)) };
        var result = await tool.RunAsync(["clean", "-", "--format", "json", "--report", report, .. flags]);
        Assert.True(result.ExitCode == 0, result.Error);
    }
}
