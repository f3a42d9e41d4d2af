using WfStream.Actors.Errors;
using WfStream.Actors.Events;
using WfStream.Actors.Incidents;
using WfStream.Actors.Sources;
using WfStream.Actors.Storage;
using WfStream.Actors.Tests.Simulated;
using Xunit.Abstractions;

namespace WfStream.Actors.Tests.State;

public sealed class StateTests(ITestOutputHelper output) : PipelineKit(output)
{
    private static readonly InputRecord[] Before = Rows.Normal(2000, seed: 1).Concat(Rows.Normal(500, seed: 2).WithErrorCodes()).Records();
    private static readonly InputRecord[] After = Rows.Normal(500, seed: 3).WithErrorCodes().Records();

    [Fact]
    public async Task A_new_owner_goes_on_with_the_same_verdicts_and_the_same_incident()
    {
        var unbroken = await CleanAsync(Auto(500), [.. Before, .. After]);
        var first = await CleanAsync(Auto(500), Before);

        var second = await CleanAsync(Auto(500), After, first.State());

        Assert.Equal(unbroken.Verdicts[^500..].Select(Outcome), second.Verdicts.Select(Outcome));
        Assert.False(Assert.Single(second.Events<WindowCleaned>()).WarmingUp);
        Assert.Empty(second.Events<IncidentOpened>());

        static (bool, string?) Outcome(Verdicts.Verdict verdict) => (verdict.IsRejected, verdict.Incident);
    }

    [Fact]
    public async Task The_decoder_gets_the_stored_choice_of_fields_back()
    {
        var state = (await CleanAsync(Auto(500), After)).State();
        IReadOnlyList<string>? stored = null;

        await CleanAsync(Auto(500), [], state, (partition, choice) =>
        {
            stored = choice?.Names;
            return Rows.Decoders()(partition, choice);
        });

        Assert.Equal(["a", "b", "c"], stored);
    }

    [Fact]
    public async Task Damage_to_any_entry_gives_an_event_and_state_that_is_sound_again()
    {
        var state = (await CleanAsync(Auto(500), Before)).State();
        foreach (var (key, value) in state)
        {
            byte[] flipped = [.. value!];
            flipped[flipped.Length / 2] ^= 1;
            foreach (byte[] damaged in new[] { flipped, StateEnvelope.Seal(StateEnvelope.Open(value)!.Fingerprint, [1, 2, 3]) })
            {
                StateEntry[] found = [.. state.Where(entry => entry.Key != key), new(key, damaged)];

                var sink = await CleanAsync(Auto(500), After, found);

                Assert.Equal(DegradedCauses.StateCorrupt, Assert.Single(sink.Events<Degraded>()).Cause);
                Assert.Empty((await CleanAsync(Auto(500), After, sink.State(found))).Events<Degraded>());
            }
        }
    }

    [Fact]
    public async Task State_for_other_fields_gives_an_event_and_a_cold_start()
    {
        var state = (await CleanAsync(Auto(500), Before)).State();

        var sink = await CleanAsync(Auto(500), After, state, Rows.Decoders(names: "a,b,other"));

        Assert.Equal(DegradedCauses.StateForOtherFields, Assert.Single(sink.Events<Degraded>()).Cause);
        Assert.True(Assert.Single(sink.Events<WindowCleaned>()).WarmingUp);
    }

    [Fact]
    public async Task State_from_a_newer_release_is_refused_before_anything_is_written()
    {
        var (source, sink) = (new MemorySource(), new MemorySink());
        await source.Grant(state: [new("anything", StateEnvelope.Seal(0, [], version: 3))]).WriteAsync(After);

        var refusal = await Assert.ThrowsAsync<StageException>(() => Start(Auto(500), source, sink));

        Assert.Contains("has format 3", refusal.Message);
        Assert.Empty(sink.Windows);
    }

    [Fact]
    public async Task At_a_thousand_fields_every_entry_fits_a_message_and_a_window_changes_few()
    {
        string names = string.Join(',', Enumerable.Range(0, 1000).Select(i => $"embedding[{i}]"));

        var sink = await CleanAsync(Auto(1000), Rows.Normal(3010, seed: 1, fields: 1000).Records(), decoders: Rows.Decoders(names: names));

        Assert.All(sink.Windows.SelectMany(window => window.StateChanges), change => Assert.InRange(change.Value?.Length ?? 0, 0, StateEntry.MaxBytes));
        Assert.InRange(sink.Windows[^1].StateChanges.Sum(change => change.Value?.Length ?? 0), 1, sink.State().Sum(entry => entry.Value!.Length) / 5);
    }

    [Fact]
    public void The_checksum_is_CRC32C() => Assert.Equal(0xE3069283, StateEnvelope.Checksum("123456789"u8));
}
