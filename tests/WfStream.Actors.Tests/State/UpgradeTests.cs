using System.Text.Json;
using WfStream.Actors.Events;
using WfStream.Actors.State;
using WfStream.Actors.Storage;
using WfStream.Actors.Tests.Simulated;
using WfStream.Solvers.Anchored;
using Xunit.Abstractions;

namespace WfStream.Actors.Tests.State;

/// <summary>
/// baselines-v1.json holds the chunks that release 0.1.0's filter gave for two groups of three fields: a fridge near 0
/// and an oven near 100. Every later release must read it, so never make it anew.
/// </summary>
public sealed class UpgradeTests(ITestOutputHelper output) : PipelineKit(output)
{
    private static readonly Dictionary<string, Dictionary<string, byte[]>> Stored =
        JsonSerializer.Deserialize<Dictionary<string, Dictionary<string, byte[]>>>(
            File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "State", "baselines-v1.json")))!;

    [Fact]
    public async Task The_first_releases_groups_keep_their_baselines_and_its_keys_are_replaced()
    {
        uint fingerprint = StoredFields.Fingerprint(["a", "b", "c"], "key");
        StateEntry[] state = [.. Stored.SelectMany(group => group.Value.Select(chunk =>
            new StateEntry($"baseline/{group.Key}/{chunk.Key}", StateEnvelope.Seal(fingerprint, chunk.Value, version: 1))))];
        var options = Auto(4) with { Judging = new() { Grouping = "key" } };
        double[] hot = [100, 100, 100], cold = [0, 0, 0];
        var records = new[] { Rows.Record(hot, "oven"), Rows.Record(hot, "fridge"), Rows.Record(cold, "fridge"), Rows.Record(hot, "oven") };

        var upgraded = await CleanAsync(options, records, state);
        var again = await CleanAsync(options, records, upgraded.State(state));

        Assert.All([upgraded, again], sink =>
        {
            Assert.Equal([false, true, false, false], sink.Verdicts.Select(verdict => verdict.IsRejected));
            Assert.False(Assert.Single(sink.Events<WindowCleaned>()).WarmingUp);
            Assert.Empty(sink.Events<Degraded>());
        });
        Assert.DoesNotContain(upgraded.State(state), entry => entry.Key.StartsWith("baseline/", StringComparison.Ordinal));
    }

    [Fact]
    public void The_library_restores_the_first_releases_chunks_and_replaces_them()
    {
        var chunks = new Dictionary<string, byte[]>(Stored["oven"]);
        foreach (var (key, bytes) in AnchoredFilter.Restore(3, null, chunks).TakeChanges())
        {
            Assert.True(bytes is null ? chunks.Remove(key) : (chunks[key] = bytes).Length > 0);
        }

        var judgement = AnchoredFilter.Restore(3, null, chunks).Clean(new double[] { 100, 100, 100, 100, 92, 100 });

        Assert.Equal((false, true, false), (judgement.IsRejected(0), judgement.IsRejected(1), judgement.IsWarmingUp));
        Assert.DoesNotContain("b0", chunks.Keys);
    }
}
