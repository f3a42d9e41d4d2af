using System.Collections.Concurrent;
using System.Globalization;
using WfStream.Actors.Events;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Tests.Kafka.Simulated;
using Xunit.Abstractions;

namespace WfStream.Connectors.Tests.Kafka;

public sealed class SimulationTests(ITestOutputHelper output) : QuietKit
{
    /// <summary>A simulation mostly waits for its own clock.</summary>
    private const int SideBySide = 4;

    [Fact]
    public async Task Through_crashes_zombies_and_rebalances_every_record_appears_exactly_once_and_in_order()
    {
        int seeds = Math.Max(200, int.Parse(Environment.GetEnvironmentVariable("WFSTREAM_TEST_SEEDS") ?? "0", CultureInfo.InvariantCulture));

        var outcomes = await SimulateAsync(seeds, Delivery.ExactlyOnce);

        AssertNoFindings(outcomes);
        var struck = outcomes.SelectMany(outcome => outcome.Struck).ToList();
        output.WriteLine($"{outcomes.Count} seeds, {struck.Count} faults: {string.Join(", ", struck.CountBy(each => each.Fault).Select(each => $"{each.Value} {each.Key}"))}");
        Assert.Equal(seeds, outcomes.Count);
        Assert.InRange(outcomes.Count(outcome => outcome.Copies > 0), seeds / 4, seeds / 2);
        Assert.All(Enum.GetValues<Step>(), step => Assert.Contains((step, Fault.Crash), struck));
        Assert.All(Enum.GetValues<Fault>(), fault => Assert.Contains(struck, each => each.Fault == fault));
        Assert.Contains((Step.AfterCommit, Fault.Fatal), struck);
        Assert.Contains(outcomes, outcome => outcome.Shared.IsSupersetOf(["digest", "log", "fault"]));
        Assert.Contains(outcomes, outcome => outcome.Shared.IsSupersetOf(["joined", "handed over"]));
        Assert.Contains(outcomes, outcome => outcome.Causes.Contains(DegradedCauses.WorkerLost));
        Assert.Contains(outcomes, outcome => outcome.Causes.Contains(DegradedCauses.OffsetsExpired));
    }

    [Fact]
    public async Task At_least_once_repeats_records_with_their_source_and_loses_none()
    {
        var outcomes = await SimulateAsync(28, Delivery.AtLeastOnce);

        AssertNoFindings(outcomes);
        Assert.Contains(outcomes, outcome => outcome.Repeats > 0);
    }

    [Theory]
    [InlineData(Flaw.OffsetsCommitOutsideTheTransaction, "lost")]
    [InlineData(Flaw.ZombiesAreNotFenced, "repeated")]
    [InlineData(Flaw.StateIsReadOnlyToTheFirstOpenTransaction, "miscounted")]
    public async Task The_simulation_catches_a_flaw(Flaw flaw, string finding)
    {
        bool IsCaught(Outcome outcome) => outcome.Findings.Exists(each => each.StartsWith(finding, StringComparison.Ordinal));

        var outcomes = await SimulateAsync(2000, Delivery.ExactlyOnce, flaw, until: IsCaught);

        output.WriteLine($"Caught within {outcomes.Count} seeds.");
        Assert.Contains(outcomes, IsCaught);
    }

    private static void AssertNoFindings(List<Outcome> outcomes)
    {
        if (outcomes.Find(outcome => outcome.Findings.Count > 0) is { } bad)
        {
            Assert.Fail($"Seed {bad.Seed}, with {string.Join(", ", bad.Struck)}:\n{string.Join('\n', bad.Findings.Take(10))}");
        }
    }

    private async Task<List<Outcome>> SimulateAsync(int seeds, Delivery delivery, Flaw flaw = Flaw.None, Func<Outcome, bool>? until = null)
    {
        var waiting = new ConcurrentQueue<int>(Enumerable.Range(0, seeds));
        var outcomes = new ConcurrentQueue<Outcome>();
        await Task.WhenAll(Enumerable.Range(0, SideBySide).Select(_ => Crew.OnThread(() =>
        {
            while (waiting.TryDequeue(out int seed))
            {
                var outcome = Simulate(seed, delivery, flaw);
                outcomes.Enqueue(outcome);
                if (until?.Invoke(outcome) ?? outcome.Findings.Count > 0)
                {
                    waiting.Clear();
                }
            }
        })));
        return [.. outcomes];
    }

    private Outcome Simulate(int seed, Delivery delivery, Flaw flaw)
    {
        var simulation =
            new Simulation(Sys, seed, delivery, flaw) { Blanks = delivery == Delivery.ExactlyOnce && seed % 3 == 1 };
        if (Record.Exception(simulation.Run) is { } failure)
        {
            return new Outcome(seed, simulation.Cluster.Faults.Struck, [failure.ToString()]);
        }

        var audit = new Audit(simulation.Cluster.Log, simulation.Options);
        return new Outcome(seed, simulation.Cluster.Faults.Struck, [.. audit.Findings()], audit.Repeats)
        {
            Shared = [.. audit.Shared()],
            Causes = [.. audit.Events.OfType<Degraded>().Select(news => news.Cause)],
            Copies = audit.Copies,
        };
    }

    private sealed record Outcome(int Seed, List<(Step Step, Fault Fault)> Struck, List<string> Findings, int Repeats = 0)
    {
        public HashSet<string> Causes { get; init; } = [];

        public HashSet<string> Shared { get; init; } = [];

        /// <summary>How many blanked copies reached the clean topic.</summary>
        public int Copies { get; init; }
    }
}
