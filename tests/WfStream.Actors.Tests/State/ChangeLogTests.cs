using WfStream.Actors.State;
using WfStream.Actors.Storage;

namespace WfStream.Actors.Tests.State;

public sealed class ChangeLogTests
{
    private readonly Dictionary<string, byte[]> topic = [];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_restart_after_any_window_finds_the_whole_state(int seed)
    {
        var random = new Random(seed);
        var (log, expected) = (new ChangeLog([]), new Dictionary<string, byte[]>());
        for (int window = 0; window < 400; window++)
        {
            Dictionary<string, byte[]?> changes = [];
            for (int left = random.Next(6); left > 0; left--)
            {
                string key = random.GetItems([StateKeys.Fields, StateKeys.Devices + "a", StateKeys.Devices + "b", "c", "d", "e"], 1)[0];
                int size = random.Next(300) == 0 ? 20_000 : random.Next(1, 2000);
                changes[key] = random.Next(4) == 0 ? null : random.GetItems<byte>([0, 1, 2], size);
            }

            Apply(expected, changes.Select(change => new StateEntry(change.Key, change.Value)));
            Apply(topic, log.Store(changes, mayLog: true));

            var found = new Dictionary<string, byte[]>(topic);
            var restored = new ChangeLog(found);
            Assert.Equal(expected, found);
            Assert.False(restored.IsDamaged);
            Assert.Equal(expected.GetValueOrDefault(StateKeys.Fields), topic.GetValueOrDefault(StateKeys.Fields));
            log = random.Next(10) == 0 ? restored : log;
        }
    }

    [Fact]
    public void An_offered_entry_counts_only_until_the_next_is_stored()
    {
        var (log, random) = (new ChangeLog([]), new Random(1));
        for (byte turn = 0; turn < 200; turn++)
        {
            Apply(topic, log.Offer(new Dictionary<string, byte[]?> { ["a"] = [turn, 0], ["brief"] = [turn] })());
            var found = new Dictionary<string, byte[]>(topic);
            Assert.False(new ChangeLog(found).IsDamaged);
            Assert.Equal([turn, 0], found["a"]);

            Apply(topic, log.Store(new Dictionary<string, byte[]?> { ["a"] = [turn, 1] }, mayLog: random.Next(3) > 0));
            found = new Dictionary<string, byte[]>(topic);
            Assert.False(new ChangeLog(found).IsDamaged);
            Assert.Equal(new Dictionary<string, byte[]> { ["a"] = [turn, 1] }, found);
        }
    }

    [Fact]
    public void A_value_that_changes_little_costs_little()
    {
        var (log, value, bytes) = (new ChangeLog([]), new byte[2000], 0L);
        new Random(1).NextBytes(value);
        for (int window = 0; window < 200; window++)
        {
            value[window]++;
            bytes += log.Store(new Dictionary<string, byte[]?> { ["a"] = [.. value] }, mayLog: true).Sum(entry => entry.Value?.Length ?? 0);
        }

        Assert.InRange(bytes, value.Length, 200 * value.Length / 10);
    }

    [Fact]
    public void A_damaged_entry_is_reported_and_the_entries_after_it_never_come_back()
    {
        var log = new ChangeLog([]);
        for (byte window = 0; window < 4; window++)
        {
            Apply(topic, log.Store(new Dictionary<string, byte[]?> { ["a"] = [window] }, mayLog: true));
        }

        topic[ChangeLog.Prefix + 1][^1]++;
        log = new ChangeLog(new(topic));
        Assert.True(log.IsDamaged);
        foreach (string key in new[] { "b", "c", "d" })
        {
            Apply(topic, log.Store(new Dictionary<string, byte[]?> { [key] = [9] }, mayLog: true));
        }

        Assert.False(new ChangeLog(topic).IsDamaged);
        Assert.Equal(new Dictionary<string, byte[]> { ["a"] = [0], ["b"] = [9], ["c"] = [9], ["d"] = [9] }, topic);
    }

    private static void Apply(Dictionary<string, byte[]> values, IEnumerable<StateEntry> changes)
    {
        foreach (var (key, value) in changes)
        {
            values.Remove(key);
            if (value is not null)
            {
                values[key] = value;
            }
        }
    }
}
