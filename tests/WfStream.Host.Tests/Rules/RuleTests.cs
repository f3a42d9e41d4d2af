using WfStream.Actors.Events;
using WfStream.Actors.Incidents;
using WfStream.Host.Tests.Clean;
using WfStream.Host.Tests.Wire;

namespace WfStream.Host.Tests.Rules;

public sealed class RuleTests
{
    private const string Config = "--config";

    [Fact]
    public async Task Each_clause_rejects_what_breaks_it_from_the_first_record()
    {
        var run = await Cleaning.AssertOutcomesAsync(
            Config,
            """
            rules:
              p: {min: 0, max: 10, required: true}
              status: {values: [open, NA, 200]}
              serial: {pattern: '^[A-Z]{2}[0-9]$'}
              items[].qty: {type: integer, required: true}
              v: {max: 1}
              at: {type: time, min: 2020-01-01}
              code: {min-length: 2, max-length: 3, required: false}
            checks:
              adds-up: record.total == record.net + record.tax
            """,
            """{"p":10.5} => p.max""",
            """{"p":10,"status":"open","serial":"AB1","items":[{"qty":1}],"v":[0,1],"at":"2024-03-01T12:00:00Z","total":0.3,"net":0.1,"tax":0.2}""",
            """{"p":0,"status":"NA","serial":null,"items":[]}""",
            """{"p":"3","status":200.0}""",
            """{"p":-1} => p.min""",
            """{"p":null} => p.required""",
            """{"p":"NaN"} => p.required""",
            """{"status":"open"} => p.required""",
            """{"p":"high"} => p.type""",
            """{"p":{"bar":3}} => p.type""",
            """{"p":1,"status":"Open"} => status.values""",
            """{"p":1,"serial":"AB1\n"} => serial.pattern""",
            """{"p":1,"items":[{"qty":1},{"qty":1.5}]} => items[].qty.type""",
            """{"p":1,"items":[{"qty":1},{"sku":"x"}]} => items[].qty.required""",
            """{"p":1,"v":[0,2]} => v.max""",
            """{"p":1,"at":"2019-12-31T23:59:59Z"} => at.min""",
            """{"p":1,"code":"abcd"} => code.length""",
            """{"p":1,"total":0.4,"net":0.1,"tax":0.2} => adds-up""",
            """{"p": => undecodable""",
            "null");

        Assert.Equal("p is 10.5, and must be at most 10", run.Why("1").GetProperty("detail").GetString());
        Assert.Contains("The check adds-up (rules.yaml, line 10) could not be evaluated on the record at offset 0: total is empty", run.Result.Error);
        Assert.Equal(16, run.Summary.GetProperty("failedChecks").GetProperty("adds-up").GetInt32());
    }

    [Theory]
    [InlineData("--max-alpha", "0")]
    [InlineData("--alpha", "0")]
    [InlineData("--alpha", "adaptive")]
    public async Task No_cap_and_no_alpha_spares_a_record_that_breaks_a_rule(string flag, string value)
    {
        var lines = Folder.Readings(300, faultFrom: 300);

        var run = await Cleaning.OfAsync(Config, "rules: {site: {values: [s0]}}", lines, flag, value);

        Assert.Equal(
            lines.Skip(1).Select(line => !line.Contains(",s0,")), run.Outcomes.Select(outcome => outcome == "site.values"));
        Assert.Contains("site breaks a rule in 67% of records", run.Result.Error);
        Assert.Equal("site.values", run.Summary.GetProperty("incidents")[0].GetProperty("check").GetString());
    }

    [Fact]
    public async Task A_record_that_breaks_a_rule_is_never_learned()
    {
        // For longer than any other level has held, a test rig sends ten times the flow. Then one such record keeps the rule.
        var random = new Random(1);
        string Row(string mode, double level) =>
            FormattableString.Invariant($"{mode},{level * (1 + (random.NextDouble() / 10)):F2}");
        string[] lines = ["mode,flow", .. Enumerable.Range(0, 4000).Select(row => row is >= 1000 and < 3900 ? Row("test", 470) : Row("run", 40)), Row("run", 470)];

        var run = await Cleaning.OfAsync(Config, "rules: {mode: {values: [run]}}", lines, "--group-by", "none");
        var unruled = await Cleaning.OfAsync(Config, "", [.. lines[..3901], lines[^1]], "--group-by", "none");

        Assert.Equal(Enumerable.Repeat("", 100), run.Outcomes[3900..4000]);
        Assert.NotEqual("", run.Outcomes[^1]);
        Assert.Equal("", unruled.Outcomes[^1]);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("0.01")]
    public async Task A_trusted_value_is_never_blamed_and_the_other_faults_still_are(string alpha)
    {
        var lines = Folder.Readings(3000, faultFrom: 3000);
        (lines[2501], lines[2601], lines[2701]) = ("2500,s1,9999,2.7,0", "2600,s2,9999,-999,1", "2700,s0,99999,2.7,1");

        var trusting =
            await Cleaning.OfAsync(Config, "rules: {flow: {trust: [0, 10000]}}", lines, "--alpha", alpha, "--label", "bad");
        var plain = await Cleaning.OfAsync(Config, "", lines, "--alpha", alpha, "--label", "bad");

        Assert.Equal("flow", plain.Verdicts[2500][5]);
        Assert.Equal(["", "pressure", "flow"], new[] { 2500, 2600, 2700 }.Select(row => trusting.Verdicts[row][5]));
        Assert.Single(trusting.Explanations, why => why.ToString().Contains("\"flow\""));
    }

    [Fact]
    public async Task Blanking_empties_every_faulty_field_and_rejects_what_it_cannot_mend()
    {
        const string Rules = """
            rules: {site: {values: [s0, s1, s2]}, id: {min: 0, required: true}}
            checks: {apart: record.flow != record.id}
            """;
        var lines = Folder.Readings(3000, faultFrom: 3000);
        string[] faulty = ["2500,s1,400.0,-999,1", "2501,x,-9999,2.70,1", "2502,s0,high,low,1", "2503,s1,oops,-999,1", "-1,s2,400,2.7,1", "400,s0,400,2.7,1"];
        faulty.CopyTo(lines, 2501);

        var run = await Cleaning.OfAsync(Config, Rules, lines, "--on-fault", "blank", "--label", "bad", "--group-by", "none");

        Assert.Equal([.. lines[..2501], "2500,s1,400.0,,1", "2501,,,2.70,1", "2502,s0,,,1", "2503,s1,,,1", .. lines[2507..]], run.Kept);
        Assert.Equal([lines[0], .. faulty], run.Rejected);
        Assert.Equal(
            ["blanked pressure", "blanked site;flow", "blanked flow;pressure", "blanked flow;pressure", "rejected id", "rejected flow"],
            run.Verdicts[2500..2506].Select(line => $"{line[2]} {line[5]}"));
        Assert.Equal([3000, 2994, 4, 2], new[] { "records", "kept", "blanked", "rejected" }.Select(name => run.Summary.GetProperty(name).GetInt32()));
    }

    [Fact]
    public async Task In_a_list_of_readings_only_the_faulty_element_is_blanked()
    {
        var random = new Random(1);
        string Batch(string second) => FormattableString.Invariant(
            $$"""{"readings":[{"sensor":"a","value":{{20 + random.NextDouble():F3}} },{"sensor":"b","value":{{second}} }]}""");
        string[] lines = [.. Enumerable.Range(0, 1500).Select(row => Batch(row == 1400 ? "-9999" : FormattableString.Invariant($"{50 + random.NextDouble():F3}")))];

        var run = await Cleaning.OfAsync(Config, "on-fault: blank", lines);

        Assert.Equal(lines.Select(line => line.Replace("-9999", "null")), run.Kept);
    }

    [Fact]
    public async Task Rules_work_where_there_is_nothing_to_learn()
    {
        var run = await Cleaning.OfAsync(Config, "rules: {name: {required: true}}", ["name,city", "Ada,Rome", ",Oslo"], "--alpha", "0.1", "--header", "yes");

        Assert.Equal(["", "name.required"], run.Outcomes);
        Assert.Equal("", run.Verdicts[0][4]);
    }

    [Theory]
    [InlineData("rules:\n  presure: {min: 0}", "rules.yaml, line 2 names 'presure'", "Did you mean 'pressure'?")]
    [InlineData("rules:\n  torque: {min: 0}", "rules.yaml, line 2 names 'torque'", "required: false")]
    [InlineData("checks:\n  fast: record.flo > 0", "fast (rules.yaml, line 2) names 'flo'", "Did you mean 'flow'?")]
    [InlineData("rules:\n  flow: {min: 5, max: 1}", "(rules.yaml, line 2) contradict", "minimum 5 and the maximum 1")]
    [InlineData("rules:\n  flow: {max: 5, values: [1, 9]}", "(rules.yaml, line 2) contradict", "'9'")]
    [InlineData("rules:\n  flow: {max: 5, trust: [6, 9]}", "(rules.yaml, line 2) contradict", "trusted range")]
    [InlineData("rules:\n  flow:\n    maximum: 5", "'maximum' (rules.yaml, line 3)", "Did you mean max?")]
    [InlineData("rules:\n  flow: {min: low}", "'min' (rules.yaml, line 2)", "must be a number")]
    [InlineData("rules:\n  flow: {trust: [9, 1]}", "'trust' (rules.yaml, line 2)", "[0, 300]")]
    [InlineData("rules:\n  flow: 5", "'flow' (rules.yaml, line 2)", "must hold clauses")]
    [InlineData("rules: [flow]", "'rules' (rules.yaml, line 1)", "'key: value'")]
    [InlineData("rules:\n  site: {pattern: '(?=s)'}", "'pattern' (rules.yaml, line 2)", "no bound on its cost")]
    [InlineData("checks:\n\n  fast: record.flow >", "fast (rules.yaml, line 3) does not compile", "ends too soon")]
    [InlineData("checks:\n  fast: ! has(record.flow)", "'fast' (rules.yaml, line 2)", "put it in quotes")]
    [InlineData("checks:\n  spike: record.flow > 0", "'spike' (rules.yaml, line 2)", "own checks")]
    public async Task A_wrong_rule_is_an_error_at_the_start_with_its_line(string settings, string where, string what)
    {
        var run = await Cleaning.OfAsync(Config, settings, Folder.Readings(20, faultFrom: 20));

        Assert.Equal((2, "", 0), (run.Result.ExitCode, run.Result.Output, run.Verdicts.Length));
        Assert.Contains(where, run.Result.Error);
        Assert.Contains(what, run.Result.Error);
    }

    [Theory]
    [InlineData("0.25", 0)]
    [InlineData("25%", 0)]
    [InlineData("24.9%", 1)]
    [InlineData("0", 1)]
    [InlineData("5", 2)]
    public async Task Above_a_share_it_fails_with_its_outputs_written(string share, int exitCode)
    {
        var run = await Cleaning.OfAsync(
            Config, "rules: {id: {min: 5}}", Folder.Readings(20, faultFrom: 20), "--fail-above", share);

        Assert.Equal(exitCode, run.Result.ExitCode);
        Assert.Equal(exitCode == 2 ? 0 : 16, run.Kept.Length);
        Assert.Equal(exitCode != 0, run.Result.Error.Contains("--fail-above"));
        Assert.True(exitCode == 2 || run.Summary.GetProperty("passed").GetBoolean() == (exitCode == 0));
    }

    [Fact]
    public async Task A_topic_goes_from_raw_to_an_enforced_contract()
    {
        using var stream = new TestStream();
        using var folder = new Folder();
        stream.SendReadings(1000, faultEvery: 50, partitions: 1);

        Assert.Equal(0, (await stream.CommandAsync("inspect", "--write-contract", folder["contract.yaml"])).ExitCode);
        var slip = await stream.CommandAsync("run", "--until-end", "--http", "off", "--group", "slip", "--config", folder.Write("slip.yaml", ["rules: {flwo: {required: true}}"]));
        Assert.Equal((2, 0), (slip.ExitCode, stream.Output().Count));
        await stream.RunToEndAsync("--contract", folder["contract.yaml"], "--on-fault", "blank");

        var (clean, rejected) = (stream.Read(stream.Topics.Clean), stream.Read(stream.Topics.Rejected));
        Assert.Equal(stream.Read(stream.Topics.Input).Select(seen => seen.Text.Replace("-999.000", "null")), clean.Select(seen => seen.Text));
        Assert.Equal(Enumerable.Repeat("rule [\"temperature\"]", 20), rejected.Select(seen => $"{seen.Header("wfstream.reason")} {seen.Header("wfstream.blanked")}"));
        Assert.Equal(20, stream.Events<WindowCleaned>().Sum(window => window.Checks?["temperature.min"]));
        var accept = await stream.CommandAsync("accept", Assert.Single(stream.Events<IncidentOpened>()).Incident.Id);
        Assert.Contains("break the rule temperature.min", accept.Error);
    }
}
